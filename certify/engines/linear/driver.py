"""Works on the root, has the tree searched, and writes the proof of the bound that they reach.

The proof is written last, because only then is it known which cuts it needs.
"""

from contextlib import suppress
from functools import partial

from certify.engines.common.cubes import Divide, Forest
from certify.engines.common.order import OrderEncoding
from certify.engines.common.run import EngineError, Run, Stopped
from certify.engines.common.sink import MemorySink
from certify.engines.common.vector import Vector
from certify.engines.common.work import SECOND
from certify.engines.common.writer import StepWriter
from certify.engines.linear.counts import Counts
from certify.engines.linear.cubes import LinearCubeSolver
from certify.engines.linear.program import Program
from certify.engines.linear.relaxation import Relaxation
from certify.engines.linear.root import Root
from certify.engines.linear.simplex import one_thread
from certify.engines.linear.tree import Cube
from formats.values.weight import HARD, Weight

# In a trial, the work units after which the root's bound is judged even if it is still rising.
TRIAL_WORK = SECOND
LITERAL_WORK = 300  # work units for each literal of the formula, when the program is set up
# A trial ends if the root's bound is below this fraction of the best model's cost. Both are counted
# from the lower bound that the run began with.
STRONG = 0.6
# A trial also ends if another engine's bound has closed more than 1 / OUTRUN of the gap between the
# root's bound and the best model's cost.
OUTRUN = 3


@one_thread()
def prove(run: Run, divide: Divide, trial: bool = False) -> None:
    """With `trial`, it gives up where the relaxation is weak."""
    run.poll()
    program = Program(OrderEncoding(run.formula, run.poll))
    node, counts, root_steps = Relaxation(run, program), Counts(program), MemorySink()
    run.spend(LITERAL_WORK * len(run.formula.signed))
    node.proof = StepWriter(root_steps if run.proof.enabled else None)
    node.proof.rename(run.proof.names)
    appraise = partial(_appraise, node, run.work) if trial else lambda settled: None
    closed = False
    with suppress(Stopped):
        closed = Root(node, counts, appraise).closes()
    node.proof.flush()
    run.statistics["cuts"] = len(counts.parts)
    finish = partial(
        _finish, node, counts, root_steps.getvalue(), node.proof.version, set(node.cited)
    )
    if closed:
        return finish(None)
    with divide(run, LinearCubeSolver.at(node), Cube(node.dual, [], counts.spare_number)) as forest:
        finish(forest)


def _appraise(node: Relaxation, started: int, settled: bool) -> None:
    """Raises EngineError if the root's bound is too weak for a trial to go on."""
    run, bound = node.run, node.dual.bound - node.lower
    if not settled and run.work < started + TRIAL_WORK:
        return
    known = run.rivals_bound if run.cost is HARD else run.cost
    if known is HARD or run.rivals_bound is HARD:
        return
    if 100 * bound < int(100 * STRONG) * (known - node.lower):
        raise EngineError("the linear relaxation is weak")
    lead = run.rivals_bound - node.dual.bound
    if lead > 0 and OUTRUN * lead > known - node.dual.bound:
        raise EngineError("another engine's bound is far better")


def _finish(
    node: Relaxation,
    counts: Counts,
    root_steps: bytes,
    root_version: int,
    cited: set[int],
    forest: Forest | None,
) -> None:
    """Writes the proof: the cited cuts, the root's steps, then the tree's.

    After a stop, it proves the least bound among the cubes that are still open.
    """
    run, proof = node.run, node.run.proof
    open_cubes: list[Cube] = forest.open_cubes() if forest else []
    bound: Weight = min((cube.dual.bound for cube in open_cubes), default=HARD)
    run.statistics["iterations"] = node.simplex.iterations
    if bound <= run.lower:
        return
    if proof.enabled:
        for cube in open_cubes:
            cited.update(-name for name, _ in cube.dual.terms or () if name < 0)
        node.proof = proof
        node.program.write_relaxations(proof)
        bounds = counts.write(proof, cited | (forest.cited if forest else set()))
        if bound is not HARD and bound < run.top:
            proof.top(bound)
        proof.assume()
        proof.fix(Vector(bounds))
        proof.splice(root_steps, root_version)
        if forest:
            forest.write(lambda cube: node.write(cube.dual.terms))
        proof.close(0)
    run.raise_lower(bound)
