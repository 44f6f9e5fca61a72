"""Works on the root, has the tree searched, and writes the proof of the bound that they reach.

The proof is written last, because only then is it known which cuts it needs.
"""

from contextlib import suppress

from certify.engines.common.cubes import Divide, Forest
from certify.engines.common.run import Run, Stopped
from certify.engines.linear.integer.cubes import IntegerCubeSolver
from certify.engines.linear.integer.cut_proofs import write_cut
from certify.engines.linear.integer.program import Program
from certify.engines.linear.integer.root import Root
from certify.engines.linear.integer.tree import Cube
from formats.values.weight import HARD, Weight


def prove(run: Run, divide: Divide) -> None:
    run.poll()
    root = Root(run, Program(run))
    closed = False
    with suppress(Stopped):
        closed = root.closes()
    run.statistics["cuts"] = len(root.cuts.known)
    if closed:
        return _finish(root, None)
    solver = IntegerCubeSolver.at(root.node, root.heuristics)
    cube = Cube(root.node.dual, [], root.derived.next_number)
    with divide(run, solver, cube) as forest:
        _finish(root, forest)


def _finish(root: Root, forest: Forest | None) -> None:
    node, run, proof = root.node, root.node.run, root.node.run.proof
    open_cubes: list[Cube] = forest.open_cubes() if forest else []
    bound: Weight = min((cube.dual.bound for cube in open_cubes), default=HARD)
    run.statistics["iterations"] = node.iterations
    if bound <= run.lower:
        return
    if proof.enabled:
        cited = root.cited | (forest.cited if forest else set())
        cited.update(number for cube in open_cubes for number in cube.dual.terms[::2])
        node.proof, top = proof, min(bound, run.top)
        node.program.write_definitions(proof)
        if top is not HARD and top < run.top:
            proof.top(top)
        proof.assume()
        node.program.write_coarse_rows(proof)
        if top is not HARD and (number := node.objective.cutoff_number):
            write_cut(node, node.objective.cutoff_row(top), number, 0)
        root.derived.write(cited)
        if forest:
            forest.write(lambda cube: node.write(cube.dual))
        proof.close(0)
    run.raise_lower(bound)
