"""Works on the root, has the tree searched, and writes the proof of the bound that they reach.

The proof is written last, because only then is it known which cuts it needs.
"""

from contextlib import suppress
from functools import partial

from certify.engines.common.cubes import Divide, Forest
from certify.engines.common.run import Run, Stopped
from certify.engines.common.sink import MemorySink
from certify.engines.common.writer import StepWriter
from certify.engines.linear.integer.cubes import IntegerCubeSolver
from certify.engines.linear.integer.cut_proofs import write_cut
from certify.engines.linear.integer.cuts import Cuts
from certify.engines.linear.integer.node import Node
from certify.engines.linear.integer.program import Program
from certify.engines.linear.integer.root import Root
from certify.engines.linear.integer.tree import Cube
from formats.values.weight import HARD, Weight


def prove(run: Run, divide: Divide) -> None:
    run.poll()
    node, root_steps = Node(run, Program(run)), MemorySink()
    node.proof = StepWriter(root_steps if run.proof.enabled else None)
    node.proof.rename(run.proof.names)
    cuts, closed = Cuts(node), False
    root = Root(node, cuts)
    with suppress(Stopped):
        closed = root.closes()
    node.proof.flush()
    run.statistics["cuts"] = len(cuts.kept)
    finish = partial(
        _finish, node, cuts, root_steps.getvalue(), node.proof.version, set(node.cited)
    )
    if closed:
        return finish(None)
    solver = IntegerCubeSolver.at(node, root.heuristics)
    with divide(run, solver, Cube(node.dual.for_cube(), [], cuts.spare_number)) as forest:
        finish(forest)


def _finish(
    node: Node, cuts: Cuts, root_steps: bytes, version: int, cited: set[int], forest: Forest | None
) -> None:
    run, proof = node.run, node.run.proof
    open_cubes: list[Cube] = forest.open_cubes() if forest else []
    bound: Weight = min((cube.dual.bound for cube in open_cubes), default=HARD)
    run.statistics["iterations"] = node.iterations
    if bound <= run.lower:
        return
    if proof.enabled:
        cited.update(number for cube in open_cubes for number in cube.dual.terms[::2])
        node.proof, done = proof, 0
        node.program.write_definitions(proof)
        if bound is not HARD and bound < run.top:
            proof.top(bound)
        proof.assume()
        node.program.write_coarse_rows(proof)
        if (top := min(bound, run.top)) is not HARD:
            node.objective.write_cutoff_row(proof, top, partial(node.program.terms, proof))
        # A cut relies on the bounds that the root had fixed by the time it was found.
        for place in cuts.needed(cited | (forest.cited if forest else set())):
            proof.splice(root_steps[done : cuts.offsets[place]], version)
            index = node.program.own_rows + place
            write_cut(proof, node.program, cuts.kept[place], index, cuts.spare_number)
            done = cuts.offsets[place]
        proof.splice(root_steps[done:], version)
        if forest:
            forest.write(lambda cube: node.write(cube.dual))
        proof.close(0)
    run.raise_lower(bound)
