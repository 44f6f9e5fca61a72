"""Runs the search, whole or in cubes, and proves a lower bound if it is stopped."""

from certify.engines.common.cubes import Divide
from certify.engines.common.run import Run
from certify.engines.search.cubes import SearchCubeSolver
from certify.engines.search.inference import DEFAULT_INFERENCE, INFERENCES
from certify.engines.search.searching import Search
from formats.values.weight import HARD


def prove(run: Run, inference: str = DEFAULT_INFERENCE, divide: Divide | None = None) -> None:
    if run.finished:
        return
    search = Search(run, INFERENCES[inference])
    search.find_first_model()
    if _refute_in_cubes(search, divide) if divide else search.refute(run.should_stop):
        run.raise_lower(HARD)
    else:
        search.salvage_lower_bound()


def _refute_in_cubes(search: Search, divide: Divide) -> bool:
    run = search.run
    solver = SearchCubeSolver(run.formula, search.inference, list(run.proof.names))
    with divide(run, solver, search.tree.store.snapshot()) as forest:
        if forest.open_cubes():
            return False
        run.proof.assume()
        forest.write(lambda cube: None)
        run.proof.close(0)
    return True
