"""The input formula, the models that are costed on it, and the conclusions drawn from them."""

from checker.fast.containers import Stack
from checker.fast.definitions import Definitions
from checker.fast.domains import Domains
from checker.fast.layout import END, FACETS, INFINITE, Declined
from checker.fast.rows import Rows
from checker.verdict import Outcome
from formats.limits import UNBOUNDED
from formats.values.formula import Formula

# Arrays are indexed by variable, and a file may name a huge one. So a formula is declined if its
# variables are more than VARIABLES_PER_LITERAL for each literal and term, plus UNUSED_VARIABLES.
VARIABLES_PER_LITERAL = 16
UNUSED_VARIABLES = 1 << 21


class Models:
    """Loads the input, evaluates models on it, and checks the conclusion."""

    def __init__(self, rows: Rows, formula: Formula) -> None:
        """Loads the formula into the multiset, or declines it."""
        if formula.variables > VARIABLES_PER_LITERAL * formula.size + UNUSED_VARIABLES:
            raise Declined
        self.rows = rows
        self.lexer = self.rows.lexer
        self.multiset = self.rows.multiset
        self.variables = formula.variables
        self.first_top = self.multiset.top = self.multiset.as_word(formula.top)
        self.clauses = len(formula)
        self.row_weights = Stack()  # Those that the input rows had at the start.
        self.values = Stack()
        self.best = Stack()
        self.best_cost = INFINITE  # until there is a model
        self.point = Domains()  # A model, as domains of one value each.
        self.falsified = Stack()  # the input clauses and rows that `cost` found violated
        self.load_ranges(formula)
        self.load_clauses()
        self.load_rows(formula)

    def load_ranges(self, formula: Formula) -> int:
        ranges, default = formula.ranges, formula.default_range
        for variable in range(self.variables, 0, -1):
            low, high = ranges.get(variable, default) if ranges else default
            if not -UNBOUNDED <= low <= high <= UNBOUNDED:
                raise Declined
            self.multiset.domains.declare(variable, low, high)
        return 0

    def load_clauses(self) -> int:
        """Checks that the clauses fit, and adds the weights of the empty ones to `lower`."""
        multiset = self.multiset
        for place in range(multiset.starts[self.clauses]):
            multiset.domains.require_variable(multiset.input_facet(place))
        for index in range(self.clauses):
            weight = multiset.first_weight(index)
            if self.falsifies(multiset.domains, index):
                multiset.lower = multiset.total(multiset.lower, weight)
        return 0

    def falsifies(self, domains: Domains, index: int) -> bool:
        """Whether the input clause at this index is false throughout the domains."""
        place, end = self.multiset.starts[index], self.multiset.starts[index + 1]
        while place < end and domains.holds(self.multiset.input_facet(place)):
            place += 1
        return place == end

    def load_rows(self, formula: Formula) -> int:
        for row, weight, _ in formula.rows:
            self.rows.load(row)
            self.row_weights.push(self.multiset.as_word(weight))
            number = self.clauses + self.row_weights.size
            self.multiset.add_input_row(number, self.rows.words, self.multiset.as_word(weight))
        return 0

    def model(self) -> int:
        self.read_values()
        if self.values.size != self.variables:
            raise Declined
        cost = self.cost(self.values)
        if cost >= self.first_top:
            raise Declined
        self.multiset.top = min(self.multiset.top, cost)
        if cost < self.best_cost:
            self.best_cost, self.best, self.values = cost, self.values, self.best
        return 0

    def read_values(self) -> int:
        self.values.size = 0
        if self.lexer.takes(b"bits"):
            while self.lexer.at_digit():
                bit = self.lexer.text[self.lexer.at] - ord("0")
                self.lexer.expect_symbol(ord("1") if bit else ord("0"))
                self.values.push(bit)
            self.lexer.skip_blanks()
        else:
            self.lexer.expect(b"values")
            while self.lexer.at_literal():
                self.values.push(self.lexer.integer())
        return self.lexer.end_line()

    def cost(self, values: Stack) -> int:
        """Sets `point` to the values, and returns their cost on the input."""
        for variable in range(1, self.variables + 1):
            value = values.items[variable - 1]
            if not self.multiset.domains.in_range(variable, value):
                raise Declined
            self.point.declare(variable, value, value)
        cost, record, self.falsified.size = 0, self.multiset.clauses_end, 0
        for index in range(self.clauses):
            if self.falsifies(self.point, index):
                cost = self.multiset.total(cost, self.multiset.first_weight(index))
                self.falsified.push(index + 1)
        for index in range(self.row_weights.size):
            end, weight = self.multiset.arena.items[record + END], self.row_weights.items[index]
            if units := self.rows.shortfall(self.point, self.multiset.arena, record + FACETS, end):
                if weight > (INFINITE - 1) // units:  # The row is hard, or the cost too large.
                    raise Declined
                cost = self.multiset.total(cost, weight * units)
                self.falsified.push(self.clauses + index + 1)
            record = end
        return cost

    def conclude(self, definitions: Definitions) -> Outcome:
        """Checks the conclusion. It changes nothing that `handover` would give the kernel."""
        if self.best_cost < INFINITE:
            self.cost(self.best)
        proved = min(self.multiset.lower, self.multiset.top)
        if self.lexer.takes(b"optimum"):
            outcome, valid = Outcome.OPTIMUM, self.lexer.number() == proved == self.best_cost
            valid = valid and (self.multiset.relied_on_top or self.satisfies_rest(definitions))
        elif self.lexer.takes(b"unsatisfiable"):
            outcome, valid = Outcome.UNSATISFIABLE, proved == self.first_top
        else:
            self.lexer.expect(b"bounds")
            lower = self.lexer.number()
            upper = INFINITE if self.lexer.takes(b"inf") else self.lexer.number()
            outcome, valid = Outcome.BOUNDS, lower == proved and upper == self.best_cost
        self.lexer.end_line()
        if not valid:
            raise Declined
        return outcome

    def satisfies_rest(self, definitions: Definitions) -> bool:
        """Whether the model that `cost` was last given satisfies all that has weight left."""
        for index in range(self.falsified.size):
            number = self.falsified.items[index]
            if number <= self.clauses and self.multiset.input_weight(number):
                return False
        for index in range(definitions.defined.size):
            variable = definitions.defined.items[index]
            value = definitions.value_at(self.point, variable)
            if value > UNBOUNDED:
                return False
            self.point.declare(variable, value, value)
        arena, record = self.multiset.arena, self.multiset.clauses_end
        while record < arena.size:
            end = arena.items[record + END]
            if self.multiset.weight(record) and self.violates(record, end):
                return False
            record = end
        return True

    def violates(self, record: int, end: int) -> bool:
        if self.multiset.is_row(record):
            return self.rows.shortfall(self.point, self.multiset.arena, record + FACETS, end) > 0
        return self.point.falsify(self.multiset.arena, record + FACETS, end)
