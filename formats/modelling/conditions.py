"""Expressions and conditions as values. They share a module because each is made of the other.

A condition is a literal, a negation, a linear inequality, or says that at least k of some others
hold. In a sum it counts as 1 where it holds, and as 0 elsewhere.

A value refers to its parts and never copies them, so the values of a problem form a graph with no
cycle. Adding a term takes constant time, and nothing here recurses into the parts.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from fractions import Fraction
from typing import Any, NamedTuple, Protocol, TypeAlias, cast

from formats.limits import UNBOUNDED
from formats.modelling.numbers import (
    Number,
    Rational,
    is_number,
    is_truth_value,
    rational,
    whole_making,
)

Operand: TypeAlias = "Expression | Number"
ValueOf: TypeAlias = Callable[["Variable"], int]


class Owner(Protocol):
    """The problem that a variable belongs to."""

    def _numbers_in(self, length: int | None) -> Sequence[int]: ...


class Expression:
    """A linear expression: variables and conditions, with `+`, `-`, and `*` and `/` by constants.

    Comparing two expressions gives a condition.
    """

    owner: Owner | None  # None if it has no variable
    # NumPy's scalars then leave an operation to this class, and its arrays still work by element.
    __array_priority__ = -1

    def __bool__(self) -> bool:
        # Python's `and`, `or`, `not`, `if` and chained comparisons cannot be overloaded. They ask
        # for a truth value at once and then drop one side, so they are refused.
        raise TypeError(
            "a condition, variable or expression has no truth value: write &, | and ~ between"
            " conditions for and, or and not, a.implies(b) for if,"
            " and (1 <= x) & (x <= 3) for 1 <= x <= 3"
        )

    def __add__(self, other: Operand) -> "Expression":
        return self._plus(1, 1, other)

    def __radd__(self, other: Number) -> "Expression":
        return self._plus(1, 1, other)

    def __sub__(self, other: Operand) -> "Expression":
        return self._plus(1, -1, other)

    def __rsub__(self, other: Number) -> "Expression":
        return self._plus(-1, 1, other)

    def __neg__(self) -> "Expression":
        return self * -1

    def __pos__(self) -> "Expression":
        return self

    def __mul__(self, factor: Number) -> "Expression":
        if type(factor) is int:
            return Sum(self.owner, [(factor, self)], 0)
        if not _is_factor(factor):
            return NotImplemented
        return Sum(self.owner, [(rational(factor), self)], 0)

    __rmul__ = __mul__

    def __truediv__(self, divisor: Number) -> "Expression":
        if not _is_factor(divisor):
            return NotImplemented
        return self * Fraction(1, rational(divisor))

    def __ge__(self, other: Operand) -> "Condition":
        return Comparison(linear(self._less(other)), 1)

    def __le__(self, other: Operand) -> "Condition":
        return Comparison(linear(self._less(other)), -1)

    def __gt__(self, other: Operand) -> "Condition":
        return ~(self <= other)

    def __lt__(self, other: Operand) -> "Condition":
        return ~(self >= other)

    def __eq__(self, other: Operand) -> "Condition":  # type: ignore[override]
        return (self >= other) & (self <= other)

    def __ne__(self, other: Operand) -> "Condition":  # type: ignore[override]
        return ~(self == other)

    __hash__ = object.__hash__

    def _plus(self, own_sign: int, sign: int, other: Operand) -> "Expression":
        if isinstance(other, Expression):
            return Sum(_owner((self, other)), [(own_sign, self), (sign, other)], 0)
        if type(other) is not int and not is_number(other):
            return cast(Expression, NotImplemented)
        return Sum(self.owner, [(own_sign, self)], sign * rational(other))

    def _less(self, other: Operand) -> "Expression":
        return self._plus(1, -1, other if isinstance(other, Expression) else rational(other))


def _is_factor(factor: object) -> bool:
    if isinstance(factor, Expression):
        raise TypeError(
            "an expression can be multiplied or divided only by a constant. For a product of"
            " conditions write a & b, and for y = a * x write a.implies(y == x) and"
            " (~a).implies(y == 0)"
        )
    return is_number(factor)


def _owner(parts: Iterable[Expression]) -> Owner | None:
    owner = None
    for part in parts:
        if owner is None:
            owner = part.owner
        elif part.owner is not owner and part.owner is not None:
            raise ValueError("a variable is combined with one of another problem")
    return owner


class Sum(Expression):
    """A constant, and terms with their coefficients. A term may be a sum again.

    Python's `sum` makes a new sum for each term. So that this takes constant time and leaves one
    flat list, a sum shares its list with the one that it extends, and knows how much is its own.
    """

    def __init__(
        self, owner: Owner | None, terms: list[tuple[Rational, Expression]], constant: Rational
    ) -> None:
        self.owner = owner
        self.constant = constant
        self._list = terms
        self._length = len(terms)

    @property
    def terms(self) -> list[tuple[Rational, Expression]]:
        return self._list[: self._length]

    def __add__(self, other: Operand) -> Expression:
        if not isinstance(other, Expression) or other.owner is not self.owner:
            return super().__add__(other)
        term: tuple[Rational, Expression] = 1, other
        if isinstance(other, Sum) and other._length == 1 and not other.constant:
            term = other._list[0]
        if len(self._list) == self._length:
            self._list.append(term)
        if self._list[self._length] is not term:  # Another sum has extended this one already.
            return super().__add__(other)
        extended = Sum(self.owner, self._list, self.constant)
        extended._length = self._length + 1
        return extended

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | vars(linear(self))  # `pickle` and `deepcopy` recurse into the terms.


def total(terms: Iterable[tuple[Rational, Expression]], constant: Rational = 0) -> Sum:
    listed = list(terms)
    return Sum(_owner([term for _, term in listed]), listed, constant)


def linear(expression: Operand) -> Sum:
    """Multiplies the expression out. Each term is then a variable or a condition, once."""
    if not isinstance(expression, Expression):
        return Sum(None, [], rational(expression))
    # A sum that is used several times is opened once, when the factors of all its uses are known.
    uses: dict[Expression, int] = {}
    unopened = [expression] if isinstance(expression, Sum) else []
    while unopened:
        node = unopened.pop()
        uses[node] = uses.get(node, 0) + 1
        if uses[node] == 1:
            unopened += [part for _, part in node.terms if isinstance(part, Sum)]
    factors: dict[Expression, Rational] = {}
    constant: Rational = 0
    whole: list[tuple[Rational, Expression]] = [(1, expression)]
    opened: list[tuple[Rational, Iterator[tuple[Rational, Expression]]]] = [(1, iter(whole))]
    while opened:
        outer, rest = opened.pop()
        for coefficient, part in rest:
            factors[part] = factors.get(part, 0) + outer * coefficient
            if isinstance(part, Sum):
                uses[part] -= 1
                if not uses[part]:
                    inner = factors.pop(part)
                    constant += inner * part.constant
                    opened += (outer, rest), (inner, iter(part.terms))
                    break
    terms = [(factor, part) for part, factor in factors.items() if factor]
    return Sum(expression.owner, terms, constant)


class Quantity(Expression):
    """A variable or a count. Comparing it with an integer needs no row."""

    def reaches(self, bound: int) -> "Condition":
        raise NotImplementedError

    def __ge__(self, other: Operand) -> "Condition":
        bound = _whole(other)
        return super().__ge__(other) if bound is None else self.reaches(bound)

    def __le__(self, other: Operand) -> "Condition":
        bound = _whole(other)
        return super().__le__(other) if bound is None else ~self.reaches(bound + 1)

    def __gt__(self, other: Operand) -> "Condition":
        bound = _whole(other)
        return super().__gt__(other) if bound is None else self.reaches(bound + 1)


def _whole(operand: Operand) -> int | None:
    number = None if isinstance(operand, Expression) else rational(operand)
    return number if isinstance(number, int) else None


class Condition(Expression):
    """Combined with `~`, `&`, `|` and `implies`. Two are `==` if both or neither hold."""

    has_arithmetic = False  # whether a `Comparison` is among its parts, at any depth

    def __invert__(self) -> "Condition":
        raise NotImplementedError

    def holds(self, values: Sequence[int]) -> bool:
        """Evaluates it in a model, which has the value of variable i at index i - 1."""
        numbers = () if self.owner is None else self.owner._numbers_in(len(values))
        return bool(evaluated([self], lambda variable: values[numbers[variable.index] - 1])[0])

    def __and__(self, other: "Condition | bool") -> "Condition":
        return Junction(True, self, checked(other))

    def __or__(self, other: "Condition | bool") -> "Condition":
        return Junction(False, self, checked(other))

    def __rand__(self, other: bool) -> "Condition":
        return self & other

    def __ror__(self, other: bool) -> "Condition":
        return self | other

    def implies(self, other: "Condition | bool") -> "Condition":
        return Implication(self, checked(other))

    def __eq__(self, other: Operand) -> "Condition":  # type: ignore[override]
        return self._equals(other, True)

    def __ne__(self, other: Operand) -> "Condition":  # type: ignore[override]
        return self._equals(other, False)

    __hash__ = object.__hash__

    def _equals(self, other: Operand, is_equal: bool) -> "Condition":
        if isinstance(other, Condition):
            return Equivalence(self, other, is_equal)
        if not (isinstance(self, Variable) or isinstance(other, Expression) or is_number(other)):
            return cast(Condition, NotImplemented)
        same = (self >= other) & (self <= other)
        return same if is_equal else ~same


class Variable(Quantity):
    """`index` counts the problem's variables from 0. An open end of the range is +-UNBOUNDED."""

    owner: Owner

    def __init__(self, owner: Owner, index: int, name: str, low: int, high: int) -> None:
        self.owner = owner
        self.index = index
        self.name = name
        self.range = low, high

    @property
    def number(self) -> int:
        """Its number in the problem's `formula()`."""
        return self.owner._numbers_in(None)[self.index]

    def reaches(self, bound: int) -> Condition:
        low, high = self.range
        if (bound >= high == UNBOUNDED) or (bound - 1 <= low == -UNBOUNDED):
            return Comparison(Sum(self.owner, [(1, self)], -bound), 1)  # No literal says this.
        return Atom(self, True, bound) if low < bound <= high else Decided(self, bound)

    def __repr__(self) -> str:
        return f"<variable {self.name!r}>"


class Atom(Condition):
    """The literal `variable >= bound`, or `variable <= bound`."""

    def __init__(self, variable: Variable, at_least: bool, bound: int) -> None:
        self.owner = variable.owner
        self.variable = variable
        self.at_least = at_least
        self.bound = bound

    def __invert__(self) -> Condition:
        return Atom(self.variable, not self.at_least, self.bound + (-1 if self.at_least else 1))


class Boolean(Variable, Atom):
    at_least, bound, range = True, 1, (0, 1)

    def __init__(self, owner: Owner, index: int, name: str) -> None:
        self.owner = owner
        self.index = index
        self.name = name
        self.variable = self


class Shape(NamedTuple):
    """A condition seen as "at least `needed` of `size` operands", with its chains written flat."""

    needed: int
    size: int

    def negated(self) -> "Shape":
        """The shape of the negation, whose operands are negated too."""
        return Shape(self.size - self.needed + 1, self.size)


class Compound(Condition):
    """A condition that is neither a literal nor a negation. It only gains when a part holds."""

    shape: Shape

    def __init__(self, parts: tuple[Condition, ...]) -> None:
        self.parts = parts
        self.owner = _owner(parts)
        self.has_arithmetic = any(part.has_arithmetic for part in parts)

    def __invert__(self) -> Condition:
        return Not(self)


class AtLeast(Compound):
    def __init__(self, needed: int, parts: tuple[Condition, ...]) -> None:
        super().__init__(parts)
        self.needed = needed
        self.shape = Shape(needed, len(parts))


class Truth(AtLeast):
    """Python's True or False."""


class Decided(AtLeast):
    """`variable >= bound`, where the range makes that always true or always false."""

    def __init__(self, variable: Variable, bound: int) -> None:
        super().__init__(int(bound > variable.range[1]), ())
        self.variable = variable
        self.bound = bound


class Not(Condition):
    def __init__(self, inner: Compound) -> None:
        self.inner = inner
        self.owner = inner.owner
        self.has_arithmetic = inner.has_arithmetic
        self.shape = inner.shape.negated()

    def __invert__(self) -> Condition:
        return self.inner


class Junction(AtLeast):
    """`left & right` or `left | right`.

    A side that is of the same kind is *spliced*: its operands count as the junction's own, so that
    `a | b | c` becomes one clause.
    """

    def __init__(self, is_and: bool, left: Condition, right: Condition) -> None:
        super().__init__(2 if is_and else 1, (left, right))
        self.is_and = is_and
        sizes = [_spliced_size(side, is_and) for side in self.parts]
        self.spliced = tuple(size is not None for size in sizes)
        # Splicing only asks whether there are no operands, one, or more.
        size = min(2, sum(1 if size is None else size for size in sizes))
        self.shape = Shape(size if is_and else 1, size)


def _spliced_size(side: Condition, is_and: bool) -> int | None:
    if not isinstance(side, Compound | Not):
        return None
    needed, size = side.shape
    return size if needed == (size if is_and else 1) else None


class Implication(Junction):
    def __init__(self, premise: Condition, conclusion: Condition) -> None:
        super().__init__(False, ~premise, conclusion)


class Equivalence(Junction):
    """`left == right` or `left != right`, for two conditions.

    A list looks for an item with `==`, as in `condition in conditions`, and released programs may
    do so. So this has the truth value that says whether the two are one object. Once that has been
    asked for, it is refused as a condition, because `and` may have dropped its other side.
    """

    def __init__(self, left: Condition, right: Condition, is_equal: bool) -> None:
        matching = right if is_equal else ~right
        super().__init__(True, ~left | matching, left | ~matching)
        self.sides = left, matching  # These are to be equal.
        self._truth = (left is right) == is_equal
        self._has_variable_side = isinstance(left, Variable) or isinstance(right, Variable)
        self.was_asked = False

    def __bool__(self) -> bool:
        if self._has_variable_side:
            return super().__bool__()
        self.was_asked = True
        return self._truth


class Comparison(Compound):
    """The inequality `sign * difference >= 0`, where `difference` is multiplied out already.

    It is kept in integers, as `scale` times what was written: the sum of `terms` and of `weights`
    times `parts` is at least `bound`. The terms are on variables and literals. The parts are the
    other conditions, negated where that makes their weights positive.
    """

    shape = Shape(2, 3)  # Like a count that is no conjunction or disjunction, it is never spliced.

    def __init__(self, difference: Sum, sign: int) -> None:
        numbers = [difference.constant, *[coefficient for coefficient, _ in difference.terms]]
        factor, self.places = whole_making(numbers)
        self.scale = scale = sign * factor * int(10**self.places)
        self.bound = int(-scale * difference.constant)
        self.terms: list[tuple[int, Variable | Atom]] = []
        self.weights: list[int] = []
        parts = []
        for coefficient, subject in difference.terms:
            whole = int(scale * coefficient)
            if isinstance(subject, (Variable, Atom)):
                self.terms.append((whole, subject))
            else:
                part = cast(Condition, subject)
                parts.append(part if whole > 0 else ~part)
                self.weights.append(abs(whole))
                self.bound -= min(whole, 0)
        super().__init__(tuple(parts))
        self.owner, self.has_arithmetic = difference.owner, True

    def summands(self) -> list[tuple[int, Expression]]:
        return [*self.terms, *zip(self.weights, self.parts, strict=True)]


class Count(Quantity, Sum):
    def __init__(self, parts: tuple[Condition, ...]) -> None:
        Sum.__init__(self, _owner(parts), [(1, part) for part in parts], 0)
        self._parts = parts
        self._reaching: dict[int, Condition] = {}

    def reaches(self, bound: int) -> Condition:
        # The same comparison gives the same condition, so that the encoder can share it.
        if bound not in self._reaching:
            self._reaching[bound] = AtLeast(bound, self._parts)
        return self._reaching[bound]


def count_true(conditions: Iterable[Condition | bool]) -> Count:
    """How many of the conditions hold."""
    return Count(tuple(map(checked, conditions)))


def checked(condition: object) -> Condition:
    """True and False are conditions, since comparing Python's `sum` of no terms gives them."""
    if isinstance(condition, Equivalence) and condition.was_asked:
        Expression.__bool__(condition)
    if isinstance(condition, Condition):
        return condition
    if is_truth_value(condition):
        return Truth(int(not condition), ())
    advice = ": compare it with an integer" if isinstance(condition, Expression) else ""
    raise TypeError(f"expected a condition, not {type(condition).__name__}{advice}")


def bottom_up(conditions: Iterable[Expression]) -> Iterator[Compound]:
    """Every `Compound` in the conditions, once, and after all those that it is made of."""
    entered: set[Compound] = set()
    pending = [(condition, False) for condition in conditions]
    while pending:
        condition, is_finished = pending.pop()
        node = condition.inner if isinstance(condition, Not) else condition
        if not isinstance(node, Compound):
            continue
        if is_finished:
            yield node
        elif node not in entered:
            entered.add(node)
            pending.append((node, True))
            pending += [(part, False) for part in node.parts]


def evaluated(subjects: Sequence[Expression], value_of: ValueOf) -> list[int]:
    """The value of each variable or condition. A part that several have is evaluated once."""
    known: dict[Expression, bool] = {}

    def value(subject: Expression) -> int:
        if isinstance(subject, Variable):
            return value_of(subject)
        if isinstance(subject, Atom):
            held = value_of(subject.variable)
            return held >= subject.bound if subject.at_least else held <= subject.bound
        return not known[subject.inner] if isinstance(subject, Not) else known[subject]

    for node in bottom_up(subjects):
        if isinstance(node, Comparison):
            known[node] = sum([each * value(x) for each, x in node.summands()]) >= node.bound
        else:
            known[node] = sum(map(value, node.parts)) >= cast(AtLeast, node).needed
    return list(map(value, subjects))
