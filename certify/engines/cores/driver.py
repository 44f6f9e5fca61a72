"""Sets the solvers up, and optimises the formula's independent parts one at a time."""

from collections import Counter
from contextlib import ExitStack, closing, suppress
from dataclasses import dataclass, field
from functools import cached_property, partial
from typing import TYPE_CHECKING

from certify.engines.common.order import OrderEncoding
from certify.engines.common.run import Run, Stopped
from certify.engines.cores.clauses import Clauses
from certify.engines.cores.components import Components
from certify.engines.cores.contract import complaint
from certify.engines.cores.encoding import Encoding
from certify.engines.cores.finder import Finder
from certify.engines.cores.incumbent import Incumbent
from certify.engines.cores.objective import Objective
from certify.engines.cores.polishing import Polisher
from certify.engines.cores.scout import Scout
from certify.engines.cores.search import Search
from certify.engines.cores.steps import Steps
from formats.values.weight import HARD, Weight

if TYPE_CHECKING:
    from certify.engines.cores.prover import Prover

CAREFUL_ATOMS = 20_000


def prove(run: Run) -> None:
    """Returns when the run is finished or should stop."""
    run.statistics = counts = Counter[str]()
    with suppress(Stopped), ExitStack() as stack:
        run.poll()
        engine = Engine(run, counts, stack)
        with suppress(Stopped):
            engine.work()
        engine.best.publish()
        counts["SAT calls"] = engine.scout.calls
        counts["lemmas written"] += engine.scout.transcript.written
    run.statistics = +counts


@dataclass
class Part:
    atoms: list[int]
    places: list[int]  # of its soft literals, in the encoding's list
    search: Search
    cost: Weight = HARD
    sum_atoms: list[int] = field(default_factory=list)


class Engine:
    def __init__(self, run: Run, counts: Counter[str], stack: ExitStack) -> None:
        self.run = run
        self.counts = counts
        self.stack = stack
        self.focused: Part | None = None
        self.clauses = Clauses()
        self.encoding = Encoding(OrderEncoding(run.formula, run.poll), self.clauses)
        self.steps = Steps(run.proof, self.encoding, len(run.formula) + 1)
        run.poll()
        self.scout = Scout(self.clauses, self.steps, run.proof.enabled, run.poll)
        self.best = Incumbent(run, self.encoding, self.scout)
        trouble = complaint()
        run.notes += [trouble] if trouble else []
        unlogged = partial(Scout, self.clauses, self.steps, False, run.poll)
        polisher = Polisher(self.scout, self.best, unlogged)
        ask_prover = None if trouble else self._ask_prover
        self.finder = Finder(self.scout, ask_prover, self.best, polisher, counts)
        stack.callback(vars(self).clear)  # ends the circle through the finder, and so maps no log

    def work(self) -> None:
        softs, groups = self.encoding.softs, Components(self.clauses).groups() or [[]]
        self.scout.prefer([literal for literal, _, _ in softs])
        self.best.begin(list(range(1, self.clauses.atom_count() + 1)), list(range(len(softs))))
        if self.run.model is None and (core := self.finder.find()) is not None:
            self._search([], []).pay(core)
        self.best.publish()
        parts = [
            Part(atoms, places, self._search(atoms, places))
            for atoms, places in zip(groups, self.encoding.softs_by_group(groups), strict=True)
            if places
        ]
        self.counts["parts"] += len(parts) * (len(groups) > 1)
        # Hardening needs the whole gap to be small, so all parts take their heavy strata first.
        while parts:
            parts = [part for part in parts if self._descend(part)]
            self.best.publish()

    def _descend(self, part: Part) -> bool:
        """Whether the part is still open after its next stratum."""
        known_atoms = self.clauses.atom_count()
        if part is not self.focused:
            self.focused = part
            self.scout.focus(part.atoms + part.sum_atoms)
            self.best.begin(part.atoms, part.places, part.cost)
        part.search.descend()
        part.cost = self.best.cost
        part.sum_atoms += range(known_atoms + 1, self.clauses.atom_count() + 1)
        return part.search.is_open()

    def _search(self, atoms: list[int], places: list[int]) -> Search:
        softs = [self.encoding.softs[place] for place in places]
        objective = Objective(self.run, self.clauses, softs, self.steps)
        careful = len(atoms) <= min(CAREFUL_ATOMS, 2 * len(softs)) and self._counts_atoms(softs)
        return Search(self.run, objective, self.finder, careful)

    def _counts_atoms(self, softs: list[tuple[int, int, int]]) -> bool:
        """Whether they are units of one weight, as in a search for a minimum model."""
        own_atoms = self.encoding.order.atoms
        return all(abs(atom) <= own_atoms and weight == softs[0][1] for atom, weight, _ in softs)

    @cached_property
    def prover(self) -> "Prover":
        """Made for the first hard question, since most formulas ask none."""
        from certify.engines.cores.lemmas import Lemmas
        from certify.engines.cores.prover import Prover

        lemmas = Lemmas(self.steps, self.run.poll) if self.run.proof.enabled else None
        return self.stack.enter_context(closing(Prover(self.clauses, self.run.poll, lemmas)))

    def _ask_prover(self, assumptions: list[int], conflicts: int) -> tuple[bool, list[int]] | None:
        """Whether they have a model; and that, or a core, which becomes a clause. None if open."""
        prover = self.prover
        satisfiable = prover.solve(assumptions, conflicts)
        if satisfiable is not False:
            return (True, prover.model()) if satisfiable else None
        core = prover.core(assumptions)
        clause, number = [-literal for literal in core], 0
        if prover.lemmas is not None:
            before = prover.lemmas.written
            prover.justify()
            number = self.steps.learn_clause(clause)
            self.counts["lemmas written"] += prover.lemmas.written - before
        if not core:
            self.run.raise_lower(self.run.top)
            raise Stopped
        self.clauses.add(clause, number)
        return False, core
