"""A formula as an integer program: hard rows, and a price on each column."""

from array import array
from collections.abc import Collection, Iterable, Sequence
from itertools import chain, pairwise

from certify.engines.common.evaluation import missed_rows
from certify.engines.common.run import Run
from certify.engines.common.vector import Vector
from certify.engines.common.writer import StepWriter
from certify.engines.linear.integer.constants import LARGEST_SUM, NONE, OPEN, UNNUMBERED
from certify.engines.linear.integer.matrix import Matrix, MatrixRow
from certify.engines.linear.integer.objective import Linear, Objective, Priced
from certify.engines.linear.integer.tiers import find_tiers, level_tiers
from formats.quick_typing import cast
from formats.values.formula import BOOLEAN_RANGE
from formats.values.literal import Literal
from formats.values.row import Row, Term, WeightedRow
from formats.values.weight import HARD, Weight

COARSE_BITS = 40  # a row too large for machine integers is rounded to sums of this many bits
ENTRIES_PER_POLL = 1000
TERM_WORK = 100  # on the work clock, for each literal and term that is read


class Program:
    """Variable v of the formula is column v - 1.

    A soft constraint is priced directly where its shortfall is linear, as that of a unit clause is.
    Any other gets a new variable for its shortfall, which makes it a hard row.
    """

    def __init__(self, run: Run) -> None:
        self.formula = formula = run.formula
        self.variables = list(range(1, formula.variables + 1))  # by column
        self.ranges = [formula.range_of(variable) for variable in self.variables]
        self.thresholds: dict[int, int] = {}  # by atom
        self.atoms: dict[int, dict[int, int]] = {}  # by a variable's column, and then by threshold
        self.matrix = Matrix()
        # The rows that propagation may cite. For them it must narrow exactly as the checker does,
        # which rules out a row that has two columns of one variable.
        self.propagating: list[int] = []
        self._hard_numbers: list[int] = []
        self.next_number, self.next_variable = formula.entries + 1, formula.variables + 1
        self._priced: list[Priced] = []
        self._relaxed: list[tuple[int, int, int]] = []  # variable, old number and new number
        self._coarse: list[tuple[MatrixRow, int, int]] = []  # with the old number and the divisor
        self._marks = array("q", [0, *(1 if each == BOOLEAN_RANGE else -1 for each in self.ranges)])
        for number, entry in enumerate(chain(formula.weights, formula.rows), 1):
            if isinstance(entry, WeightedRow):
                self._add_row(number, entry.row, entry.weight)
            elif entry != 0:
                self._add_clause(number, entry)
            if number % ENTRIES_PER_POLL == 0:
                run.poll()
        run.spend(TERM_WORK * formula.size)
        lower = 0 if run.lower is HARD else run.lower
        self.objective = Objective(self._priced, self.ranges, lower, self.next_number)
        self.prices = self.objective.prices
        self.next_number += 1
        self._link_atoms()
        self.tiers: dict[int, tuple[int, Linear]] = {}  # by column: the unit and the terms
        units, scale = [rank.unit for rank in formula.ranks], self.objective.unit
        tiers = level_tiers(self._priced, units, scale) if units else find_tiers(self.prices)
        for unit, linear in tiers:
            self._add_tier(unit, linear)
        # Presolving puts a bound on the cost into this row, which only propagates.
        self.cutoff_index = self.matrix.add_alone([], [], 0, UNNUMBERED)
        if self._has_distinct_variables([j for j, price in enumerate(self.prices) if price]):
            self.propagating.append(self.cutoff_index)
        self.own_rows = len(self.matrix)  # the later ones are cuts

    def _add_clause(self, number: int, weight: Weight) -> None:
        formula = self.formula
        first, end = formula.starts[number - 1], formula.starts[number]
        if end == first + 1 and weight is not HARD:  # the usual form of a price
            signed, bound = formula.signed[first], formula.bounds[first]
            if bound == (signed > 0) and self._marks[abs(signed)] > 0:
                return self._priced.append(
                    (number, weight, {abs(signed) - 1: 2 * bound - 1}, bound)
                )
        literals = formula.literals(number)
        if (
            literals
            and weight is HARD
            and self._added_plainly(number, [(1, x) for x in literals], 1)
        ):
            return
        false_on: dict[int, tuple[int, int]] = {}
        for variable, at_least, bound in literals:
            low, high = false_on.get(variable) or self.ranges[variable - 1]
            low, high = (low, min(high, bound - 1)) if at_least else (max(low, bound + 1), high)
            if low > high:
                return  # a tautology
            false_on[variable] = low, high
        terms: list[Term] = []
        restricted = 0
        for variable, (low, high) in false_on.items():
            restricted += (low, high) != self.ranges[variable - 1]
            terms += (1, Literal(variable, False, low - 1)), (1, Literal(variable, True, high + 1))
        if restricted:  # or else the checker has counted it in `lower` already
            linear, bound = self._linear(terms, 1)
            self._add(number, linear, bound, is_linear=restricted == 1, propagates=True)

    def _added_plainly(self, number: int, terms: Sequence[Term], bound: int) -> bool:
        index = self.matrix.add_plain(terms, bound, number, self._marks)
        if index != NONE:
            self._hard_numbers.append(number)
            self.propagating.append(index)
        return index != NONE

    def _add_row(self, number: int, row: Row, weight: Weight) -> None:
        if weight == 0 or (weight is HARD and self._added_plainly(number, *row)):
            return
        linear, bound = self._linear(row.terms, row.bound)
        is_linear = weight is not HARD and self._is_never_exceeded(linear, bound)
        self._add(number, linear, bound, is_linear, self._has_distinct_variables(linear))

    def _has_distinct_variables(self, columns: Collection[int]) -> bool:
        return not self.atoms or len({self.variables[each] for each in columns}) == len(columns)

    def _linear(self, terms: Iterable[Term], bound: int) -> tuple[Linear, int]:
        linear: Linear = {}
        for coefficient, subject in terms:
            if not isinstance(subject, int):
                variable, at_least, threshold = subject
                if not at_least:  # x <= k is 1 less x >= k + 1
                    bound, coefficient, threshold = bound - coefficient, -coefficient, threshold + 1
                low, high = self.ranges[variable - 1]
                if not low < threshold <= high:
                    bound -= coefficient * (threshold <= low)
                    continue
                column = self._atom(variable, threshold)
            else:
                column = subject - 1
            linear[column] = linear.get(column, 0) + coefficient
        if 0 in linear.values():
            linear = {column: each for column, each in linear.items() if each}
        return linear, bound

    def _atom(self, variable: int, threshold: int) -> int:
        if self.ranges[variable - 1] == BOOLEAN_RANGE:
            return variable - 1
        atoms = self.atoms.setdefault(variable - 1, {})
        if threshold not in atoms:
            atoms[threshold] = self._new_column(variable, BOOLEAN_RANGE)
            self.thresholds[atoms[threshold]] = threshold
        return atoms[threshold]

    def _new_column(self, variable: int, values: tuple[int, int]) -> int:
        self.variables.append(variable)
        self.ranges.append(values)
        return len(self.ranges) - 1

    def _is_never_exceeded(self, linear: Linear, bound: int) -> bool:
        best = [self.ranges[column][each > 0] for column, each in linear.items()]
        greatest = sum(each * value for each, value in zip(linear.values(), best, strict=True))
        return greatest <= bound and OPEN not in map(abs, best)

    def _add(
        self, number: int, linear: Linear, bound: int, is_linear: bool, propagates: bool
    ) -> None:
        weight: Weight = self.formula.weight(number)
        if weight is not HARD and is_linear:
            self._priced.append((number, weight, linear, bound))
            return
        if weight is not HARD:
            is_clause = number <= len(self.formula)
            column = self._new_column(self.next_variable, (0, 1 if is_clause else OPEN))
            self._relaxed.append((self.next_variable, number, self.next_number))
            # `relax` numbers the soft entry first, and `unfold` the hard one.
            self._priced.append((self.next_number + (not is_clause), weight, {column: -1}, 0))
            linear[column], number = 1, self.next_number + is_clause
            self.next_variable, self.next_number = self.next_variable + 1, self.next_number + 2
        self._hard_numbers.append(number)
        may_be_large = abs(bound) + OPEN * sum(map(abs, linear.values())) >= LARGEST_SUM
        if may_be_large and (size := self._size(linear, bound)) >= LARGEST_SUM:
            return self._add_coarsely(number, linear, bound, (size >> COARSE_BITS) + 1)
        index = self.matrix.add(list(linear), list(linear.values()), bound, number)
        if propagates:
            self.propagating.append(index)

    def _size(self, linear: Linear, bound: int) -> int:
        """No sum of some of the row's terms and its bound has a greater magnitude."""
        ranges = self.ranges
        return abs(bound) + sum(
            [abs(each) * max(1, -ranges[j][0], ranges[j][1]) for j, each in linear.items()]
        )

    def _add_coarsely(self, number: int, linear: Linear, bound: int, divisor: int) -> None:
        """Adds the Chvátal-Gomory rounding of a row, which is a little weaker and far smaller."""
        coarse: Linear = {}
        for column, coefficient in linear.items():
            low, high = self.ranges[column]
            if low == -OPEN and high == OPEN:
                return
            coarse[column] = coefficient // divisor if low == -OPEN else -(-coefficient // divisor)
            bound += (divisor * coarse[column] - coefficient) * (high if low == -OPEN else low)
        coarse = {column: each for column, each in coarse.items() if each}
        bound = -(-bound // divisor)
        if self._size(coarse, bound) < LARGEST_SUM:
            index = self.matrix.add(list(coarse), list(coarse.values()), bound, self.next_number)
            self._coarse.append((self.matrix.row(index), number, divisor))
            self.next_number += 1

    def _link_atoms(self) -> None:
        """Ties a variable's atoms to each other, and to its own column if that is in use."""
        used = {column for column, price in enumerate(self.prices) if price}
        for index in range(len(self.matrix) if self.atoms else 0):
            used.update(self.matrix.row(index)[0])
        self.unlinked = [column for column in self.atoms if column not in used]
        for column, atoms in self.atoms.items():
            (low, high), thresholds = self.ranges[column], sorted(atoms)
            columns = [atoms[threshold] for threshold in thresholds]
            for pair in pairwise(columns):
                self.matrix.add(list(pair), [1, -1], 0, UNNUMBERED)
            if column in used and low != -OPEN:
                steps = [before - after for before, after in pairwise([low, *thresholds])]
                self.matrix.add([column, *columns], [1, *steps], low, UNNUMBERED)
            if column in used and high != OPEN:
                steps = [after - before for before, after in pairwise([*thresholds, high + 1])]
                self.matrix.add([column, *columns], [-1, *steps], 1 - thresholds[0], UNNUMBERED)

    def _add_tier(self, unit: int, linear: Linear) -> None:
        """Its column stands for no variable: a step spells it out as the sum that it is."""
        ends = [sorted(each * end for end in self.ranges[j]) for j, each in linear.items()]
        low, high = sum(each[0] for each in ends), sum(each[1] for each in ends)
        if abs(low) < OPEN // 2 and self._size(linear, OPEN) < LARGEST_SUM:
            # Only the dear end of a priced column can be open.
            is_open = any(OPEN in map(abs, self.ranges[column]) for column in linear)
            column = self._new_column(
                self.next_variable, (low, OPEN if is_open else min(high, OPEN))
            )
            self.tiers[column] = unit, linear
            self.prices.append(0)
            for sign in 1, -1:
                coefficients = [-sign, *(sign * each for each in linear.values())]
                self.matrix.add([column, *linear], coefficients, 0, UNNUMBERED)

    def write_definitions(self, proof: StepWriter) -> None:
        """Before the outer scope: the variables that relax soft constraints."""
        for variable, old, new in self._relaxed:
            if old <= len(self.formula):
                proof.relax(variable, old, new)
            else:
                proof.unfold(variable, old, 0, new)

    def write_coarse_rows(self, proof: StepWriter) -> None:
        for row, old, divisor in self._coarse:
            number = self.assume_negation(proof, row)
            proof.weigh(1, None, [(old, 1), (number, divisor)])
            proof.close(number)

    def write_evaluation(self, proof: StepWriter, values: list[int]) -> None:
        """Closes a node at which every variable has its value, and the cost has reached `top`.

        A missed row's weight goes on the row that defines its shortfall. The variable for that then
        cancels out, so the step is exact even where the shortfall is beyond the limit on values.
        """
        if proof.enabled:
            missed = dict(missed_rows(self.formula, values))
            terms = [
                (new, self.formula.weight(old)) for _, old, new in self._relaxed if old in missed
            ]
            proof.fix(Vector(self._hard_numbers))
            proof.weigh(1, self.objective.softs, cast(list[tuple[int, int]], terms))

    def assume_negation(self, proof: StepWriter, row: MatrixRow) -> int:
        """Opens the scope whose `close` will add this row, and gives the row's number."""
        columns, coefficients, bound, number = row
        proof.assume_row(number, self.terms(proof, columns, [-a for a in coefficients]), 1 - bound)
        return number

    def terms(
        self, proof: StepWriter, columns: Sequence[int], coefficients: Sequence[int]
    ) -> Iterable[tuple[int, int, int]]:
        for column, coefficient in zip(columns, coefficients, strict=True):
            variable = self.variables[column]
            if column in self.thresholds:
                yield coefficient, 0, proof.at_least(variable, self.thresholds[column])
            elif column in self.tiers:
                linear = self.tiers[column][1]
                multiples = [coefficient * each for each in linear.values()]
                yield from self.terms(proof, list(linear), multiples)
            else:
                yield coefficient, variable, 0
