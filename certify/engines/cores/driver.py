"""Sets the solvers up, and optimises the formula's independent components one at a time."""

import random
from collections import Counter
from contextlib import ExitStack, closing, suppress
from functools import cached_property, partial
from operator import itemgetter

from certify.engines.common.order import OrderEncoding
from certify.engines.common.run import Run, Stopped
from certify.engines.cores.clauses import Clauses
from certify.engines.cores.components import Components
from certify.engines.cores.encoding import Encoding
from certify.engines.cores.finder import Finder
from certify.engines.cores.incumbent import Incumbent
from certify.engines.cores.internal_solver import InternalSolver
from certify.engines.cores.meter import Meter
from certify.engines.cores.objective import Objective
from certify.engines.cores.polishing import Polisher
from certify.engines.cores.row_incumbent import RowIncumbent
from certify.engines.cores.rows import RowEncoding
from certify.engines.cores.search import Search
from certify.engines.cores.shortfalls import Shortfalls
from certify.engines.cores.steps import Steps
from formats.quick_typing import TYPE_CHECKING
from formats.values.weight import HARD, Weight

if TYPE_CHECKING:
    from certify.engines.cores.cadical import Cadical

# The fewest and the most atoms that a component may have for a careful search (see `Search`). A
# smaller one has too few cores for the care to pay.
FEWEST_CAREFUL_ATOMS = 1000
CAREFUL_ATOMS = 20_000
# The cost of setting up one internal solver, on the work clock, for each literal of the formula.
LITERAL_WORK = 200
# The cost of setting up the engine, on the work clock, for each soft literal.
SOFT_WORK = 1000
TERM_WORK = 500  # The cost of reading the rows, on the work clock, for each term.
ROWS_PER_POLL = 1000  # How many rows are encoded between two checks for a stop.


def prove(run: Run) -> None:
    """Returns when the run is finished or should stop."""
    run.statistics = counts = Counter[str]()
    with suppress(Stopped), ExitStack() as stack:
        run.poll()
        engine = Engine(run, counts, stack)
        with suppress(Stopped):
            engine.work()
        engine.best.publish()
        counts["SAT calls"] = engine.internal.calls
        counts["lemmas written"] += engine.internal.trimmer.written
    run.statistics = +counts


class Component:
    """An independent part of the formula, and the state of its search."""

    def __init__(self, atoms: list[int], places: list[int]) -> None:
        self.atoms = atoms
        self.places = places  # The indexes of its soft literals in `Encoding.softs`.
        self.search: Search | None = None  # It is made on the first visit.
        self.cost: Weight = HARD
        self.sum_atoms: list[int] = []  # The totalizer outputs made for it.


class Engine:
    """Owns the solvers, the encoding and the proof steps that all components share."""

    def __init__(self, run: Run, counts: Counter[str], stack: ExitStack) -> None:
        self.run = run
        self.counts = counts
        self.stack = stack
        self.focused: Component | None = None
        self.clauses = Clauses()
        self.encoding = Encoding(OrderEncoding(run.formula, run.poll), self.clauses)
        self.steps = Steps(run.proof, self.encoding, run.formula.entries + 1)
        self.shortfalls = self._encode_rows() if run.formula.rows else None
        run.poll()
        self.meter = Meter(run)
        # Lemmas are recorded even with no certificate, since a full record changes the search.
        self.internal = self._new_solver(logged=True)
        run.spend(SOFT_WORK * len(self.encoding.softs))
        self.best = (
            RowIncumbent(run, self.encoding, self.shortfalls, self.internal)
            if self.shortfalls
            else Incumbent(run, self.encoding, self.internal)
        )
        polisher = Polisher(self.internal, self.best, partial(self._new_solver, False), run.seed)
        self.finder = Finder(self.internal, self._call_cadical, self.best, polisher, counts)
        stack.callback(self.meter.solvers.clear)
        # Breaks the reference cycle through the finder, so that CaDiCaL's log is unmapped at once.
        stack.callback(vars(self).clear)

    def _encode_rows(self) -> Shortfalls:
        formula, rows = self.run.formula, RowEncoding(self.run, self.encoding)
        soft_rows = sum(each.weight is not HARD for each in formula.rows)
        shortfalls = Shortfalls(rows, self.steps, soft_rows)
        for number, (row, weight, _) in enumerate(formula.rows, len(formula) + 1):
            if weight is HARD:
                rows.add(number, rows.normalised(row))
            elif weight:
                shortfalls.add(number, row, weight)
            if number % ROWS_PER_POLL == 0:
                self.run.poll()
        self.run.spend(TERM_WORK * (formula.size + 4 * len(formula.rows)))
        rows.start()
        return shortfalls

    def _new_solver(self, logged: bool) -> InternalSolver:
        polls = self.meter.poll, self.run.poll_while_writing
        self.run.spend(LITERAL_WORK * self.run.formula.size)
        return self.meter.watch(InternalSolver(self.clauses, self.steps, logged, *polls))

    def work(self) -> None:
        self.internal.prefer(list(map(itemgetter(0), self.encoding.softs)))
        components = self._components()
        if self.run.model is None:
            self._find_first_model(components)
        self.best.publish()
        self.counts["parts"] += sum(bool(each.places) for each in components if len(components) > 1)
        components = [each for each in components if self.shortfalls or (each.places and each.cost)]
        # Hardening needs the whole gap to be small, so every heavy stratum goes first.
        while components:
            components = [component for component in components if self._descend(component)]
            self.best.publish()

    def _components(self) -> list[Component]:
        """A row may gain atoms at any time, so a formula with rows is not divided."""
        groups = [] if self.shortfalls else Components(self.clauses).groups()
        groups = groups or [list(range(1, self.clauses.atom_count() + 1))]
        return list(map(Component, groups, self.encoding.softs_by_group(groups)))

    def _find_first_model(self, components: list[Component]) -> None:
        """Solves the hard clauses of one component after another, so that each call stays short."""
        for component in components:
            if len(components) > 1 or self.run.seed:
                self.internal.focus(self._rotated(component.atoms))
            self.best.is_whole = component is components[-1]
            self.best.begin(component.atoms, component.places)
            if (core := self.finder.find()) is not None:
                self._search([], []).relax_core(core)
            component.cost = self.best.cost
            if self.shortfalls:  # The rows may have gained atoms, and there is one component.
                component.atoms = list(range(1, self.clauses.atom_count() + 1))

    def _descend(self, component: Component) -> bool:
        """Solves the component's next stratum, and tells whether it needs more work."""
        known_atoms = self.clauses.atom_count()
        if component is not self.focused:
            self.focused = component
            self.internal.focus(self._rotated(component.atoms) + component.sum_atoms)
            self.best.begin(component.atoms, component.places, component.cost)
        if component.search is None:
            component.search = self._search(component.atoms, component.places)
        component.search.descend()
        component.cost = self.best.cost
        component.sum_atoms += range(known_atoms + 1, self.clauses.atom_count() + 1)
        return component.search.is_open()

    def _rotated(self, atoms: list[int]) -> list[int]:
        """Rotates the atoms by an amount that the seed picks, to vary the first decisions.

        A shuffle would separate neighbouring atoms, which tend to be related.
        """
        if not (self.run.seed and atoms):
            return atoms
        first = random.Random(self.run.seed).randrange(len(atoms))
        return atoms[first:] + atoms[:first]

    def _search(self, atoms: list[int], places: list[int]) -> Search:
        softs = list(map(self.encoding.softs.__getitem__, places))
        softs += self.shortfalls.softs if self.shortfalls else []
        fits = FEWEST_CAREFUL_ATOMS <= len(atoms) <= min(CAREFUL_ATOMS, 2 * len(softs))
        careful = fits and self._counts_atoms(softs)
        # Most of a careful search's calls assign every sum, so fewer clauses matter more there.
        objective = Objective(
            self.run, self.clauses, softs, self.steps, self.shortfalls, both_ways=not careful
        )
        return Search(self.run, objective, self.finder, careful)

    def _counts_atoms(self, softs: list[tuple[int, int, int]]) -> bool:
        """Whether all soft clauses are units of one weight, as when a minimum model is sought."""
        own_atoms = self.encoding.order.atoms
        return all(abs(atom) <= own_atoms and weight == softs[0][1] for atom, weight, _ in softs)

    @cached_property
    def cadical(self) -> "Cadical":
        """The CaDiCaL backend. It is made on the first hard SAT call; most formulas have none."""
        from certify.engines.cores.cadical import Cadical
        from certify.engines.cores.lidrup import LidrupReader

        run = self.run
        reader = LidrupReader(self.steps, run.poll_while_writing) if run.proof.enabled else None
        return self.stack.enter_context(closing(Cadical(self.clauses, run, reader)))

    def _call_cadical(
        self, assumptions: list[int], conflicts: int
    ) -> tuple[bool, list[int]] | None:
        """Gives CaDiCaL a SAT call, with a budget of conflicts.

        Returns True and a model, or False and a core, or None if the budget ran out. A core is
        proved, and its negation is added to the clauses, where the internal solver will find it.
        """
        from certify.engines.cores.contract import complaint

        if trouble := complaint():
            self.run.notes[:] = [trouble]
            return None
        cadical = self.cadical
        satisfiable = cadical.solve(assumptions, conflicts)
        if satisfiable is not False:
            return (True, cadical.model()) if satisfiable else None
        core = cadical.core(assumptions)
        clause, number = [-literal for literal in core], 0
        if cadical.reader is not None:
            before = cadical.reader.written
            cadical.justify()
            number = self.steps.learn_clause(clause)
            self.counts["lemmas written"] += cadical.reader.written - before
        if not core:
            self.run.raise_lower(self.run.top)
            raise Stopped
        self.clauses.add(clause, number)
        return False, core
