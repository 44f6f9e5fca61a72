"""Lets an engine that knows only clauses work on a formula whose rows are clauses in disguise."""

from array import array
from collections.abc import Callable, Sequence
from itertools import accumulate, count

from certify.engines.common.constants import HARD_WEIGHT
from certify.engines.common.rows.disguise import Literals, NotAClause, disguised_clauses
from certify.engines.common.run import EngineError, Run
from certify.engines.common.vector import Vector
from certify.engines.common.writer import StepWriter
from formats.limits import UNBOUNDED
from formats.values.formula import BOOLEAN_RANGE, Formula
from formats.values.literal import Literal
from formats.values.records import evolve
from formats.values.row import Row
from formats.values.weight import HARD, Weight

TERM_WORK = 500  # The cost of restating a formula, on the work clock, for each literal and term.
# The most literals with which a soft row becomes a plain soft clause. The step that does so leaves
# a compensation clause for each literal, and longer ones could use up the checker's room.
MOST_RESOLVED = 24
GAP: tuple[Weight, Literals] = (0, ())


class Restatement:
    """A formula with a clause in the place of each row. Raises NotAClause if a row has none.

    The clauses of `formula` have the numbers that they will have in the certificate. Under every
    other number it has a gap: an empty clause of weight 0, which engines pass over. `compact` is
    the same formula without the gaps, for judging its shape.

    A soft row is unfolded, which gives a hard clause with the row's shortfall R as a literal, and
    the soft unit R <= 0. Resolving the two gives the soft clause. Where that cannot be done, R
    stays, as a new Boolean variable.
    """

    def __init__(self, original: Formula, poll: Callable[[], None]) -> None:
        self.original = original
        self.clauses = disguised_clauses(original, poll)
        self.unfolded: list[Row] = []  # The row of each new variable.
        added = [GAP] * len(original.rows)
        for number, literals in self.clauses.items():
            row, weight, _ = original.rows[number - len(original) - 1]
            if weight is HARD:
                added.append((HARD, literals))
            elif _is_resolved(literals, weight):
                added += [GAP] * (4 + len(literals)) + [(weight, literals)]
            else:
                self.unfolded.append(row)
                missed = Literal(original.variables + len(self.unfolded), True, 1)
                added += GAP, GAP, (weight, (missed.negated(),)), (HARD, (*literals, missed))
        self.formula = formula = self._extended(added)
        kept = [place for place, each in enumerate(added, len(original)) if each is not GAP]
        self.compact = evolve(
            formula,
            starts=original.starts + array("q", [formula.starts[place + 1] for place in kept]),
            weights=original.weights + [formula.weights[place] for place in kept],
        )

    def _extended(self, added: list[tuple[Weight, Literals]]) -> Formula:
        original = self.original
        flat = [literal for _, literals in added for literal in literals]
        signed = original.signed + array("i", [x if at_least else -x for x, at_least, _ in flat])
        bounds = original.bounds + array("i", [bound for _, _, bound in flat])
        ends = accumulate([len(literals) for _, literals in added], initial=len(original.signed))
        starts = original.starts[:-1] + array("q", ends)
        variables = original.variables + len(self.unfolded)
        new = range(original.variables + 1, variables + 1)
        return evolve(
            original,
            variables=variables,
            starts=starts,
            signed=signed,
            bounds=bounds,
            weights=original.weights + [weight for weight, _ in added],
            rows=(),
            ranges=original.ranges | dict.fromkeys(new, BOOLEAN_RANGE),
        )

    def prove(self, prove: Callable[[Run], None], run: Run, proves: bool = True) -> None:
        """Derives the clauses, and then runs an engine on them in the place of `run`'s formula.

        Unless the engine `proves`, its steps are not kept, so `run` gets no lower bound from it.
        """
        run.spend(TERM_WORK * self.original.size)
        if run.proof.enabled:
            self._derive(run.proof)
        inner = RestatedRun(run, self, proves)
        try:
            prove(inner)
        finally:
            inner.report()

    def _derive(self, proof: StepWriter) -> None:
        original, number = self.original, self.original.entries + 1
        # The shortfalls that stay are variables of `formula`, and the others come after them.
        staying, resolved = count(original.variables + 1), count(self.formula.variables + 1)
        for premise, literals in self.clauses.items():
            clause = [
                (x if at_least else -x) if bound == at_least else _code(proof, x, at_least, bound)
                for x, at_least, bound in literals
            ]
            if (weight := original.weight(premise)) is HARD:
                proof.learn(number, Vector(clause), Vector([premise]))
                number += 1
                continue
            shortfall = next(resolved if _is_resolved(literals, weight) else staying)
            proof.unfold(shortfall, premise, 1, number)
            proof.learn(number + 3, Vector([*clause, shortfall]), Vector([number]))
            if _is_resolved(literals, weight):
                proof.chain(weight, Vector([number + 3, number + 2]), number + 4)
                number += len(literals) + 1
            number += 4
        if (fresh := next(resolved)) > self.formula.variables + 1:
            # The variables that the engine defines must pass over those that were resolved away.
            known = [*range(self.formula.variables + 1), fresh]
            proof.rename(array("i", map(proof.name_of, known)))


def _code(proof: StepWriter, variable: int, at_least: bool, bound: int) -> int:
    """A literal as the writer takes it. For `x >= 1` and `x <= 0` that comes to x and -x."""
    return proof.at_least(variable, bound) if at_least else -proof.at_least(variable, bound + 1)


def _is_resolved(literals: Literals, weight: int) -> bool:
    distinct = len({literal.variable for literal in literals})
    return len(literals) == distinct <= MOST_RESOLVED and weight < HARD_WEIGHT


class RestatedRun(Run):
    """A run on the restated formula, which keeps the run on the original one up to date."""

    def __init__(self, outer: Run, restatement: Restatement, proves: bool) -> None:
        super().__init__(restatement.formula, outer.proof, outer.stop_requested, outer.seed)
        self.outer = outer
        self.proves = proves
        self.given = outer.given
        self.unfolded = restatement.unfolded
        self.offered: Sequence[int] | None = None  # The last model that `outer` has seen.
        self.stand_ins = _stand_ins(self.formula)
        self._listen()
        self.raise_lower(self.lower)  # The derivations must not be dropped as unfinished steps.

    def should_stop(self) -> bool:
        self.report()
        stop = self.outer.should_stop()
        self._listen()
        return stop

    def report(self) -> None:
        outer = self.outer
        outer.work = self.work
        if self.model is not None and self.model is not self.offered:
            values, self.offered = list(self.model[: outer.formula.variables]), self.model
            for variable, value in self.stand_ins.items():
                if values[variable - 1] == -UNBOUNDED:
                    values[variable - 1] = value
            outer.offer(values)
        self.work = outer.work
        if self.proves:
            outer.lower, outer.checkpoint = self.lower, self.checkpoint
        outer.promised, outer.explored, outer.favour = self.promised, self.explored, self.favour
        outer.statistics, outer.notes = self.statistics, self.notes

    def _listen(self) -> None:
        outer = self.outer
        self.work, self.rivals_bound = outer.work, outer.rivals_bound
        if outer.model is not None and outer.cost < self.cost:
            values = [0, *outer.model]
            values += [row.shortfall(values) for row in self.unfolded]
            self.offered = array("i", values[1:])
            self.adopt(self.offered, outer.cost)


def _stand_ins(formula: Formula) -> dict[int, int]:
    """For each variable with no lower bound, a value near 0 that no literal tells from the lowest.

    The engines give a variable the lowest value that will do, which a user would find absurd here.
    """
    spans = enumerate(map(formula.range_of, range(1, formula.variables + 1)), 1)
    values = {variable: min(0, high) for variable, (low, high) in spans if low == -UNBOUNDED}
    for signed, bound in zip(formula.signed, formula.bounds, strict=True) if values else ():
        if abs(signed) in values:
            values[abs(signed)] = min(values[abs(signed)], bound - (signed > 0))
    return values


def prove_on_clauses(engine: str, prove: Callable[[Run], None], run: Run) -> None:
    """Runs an engine that knows only clauses, and declines if the formula has other rows."""
    try:
        restatement = Restatement(run.formula, run.poll)
    except NotAClause as error:
        raise EngineError(
            f"{run.formula.name}: the engine {engine} takes only rows that are clauses in disguise,"
            f" and {error}; try the engine linear or cores"
        ) from None
    restatement.prove(prove, run)
