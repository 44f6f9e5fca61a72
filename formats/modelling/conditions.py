"""Conditions as values. Each is a literal, a negation, or says that at least k of some others hold.

A condition refers to its parts and never copies them, so the conditions of a problem form a graph
with no cycle. Building one takes constant time, and nothing here recurses into the parts.
"""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from formats.values.building import integer
from formats.values.literal import Literal


class Symbolic:
    """Stands for a value that only a solution gives.

    Python's `and`, `or`, `not`, `if` and chained comparisons cannot be overloaded. They ask for a
    truth value at once and then drop one side, so they are refused.
    """

    def __bool__(self) -> bool:
        raise TypeError(
            "a condition, variable or count has no truth value: write &, | and ~ between"
            " conditions for and, or and not, a.implies(b) for if,"
            " and (1 <= x) & (x <= 3) for 1 <= x <= 3"
        )


class Condition(Symbolic, ABC):
    """Combined with `~`, `&`, `|` and `implies`."""

    @abstractmethod
    def __invert__(self) -> "Condition": ...

    def holds(self, values: Sequence[int]) -> bool:
        """The value of variable i is at index i - 1."""
        return truths([self], values)[0]

    def __and__(self, other: "Condition") -> "Condition":
        return Junction(True, self, checked(other))

    def __or__(self, other: "Condition") -> "Condition":
        return Junction(False, self, checked(other))

    def implies(self, other: "Condition") -> "Condition":
        return ~self | other


class Atom(Condition):
    def __init__(self, owner: object, literal: Literal) -> None:
        self.owner = owner  # the problem whose variable this is
        self.literal = literal

    def __invert__(self) -> Condition:
        return Atom(self.owner, self.literal.negated())


class Shape(NamedTuple):
    """A condition seen as "at least `needed` of `size` operands", with its chains written flat."""

    needed: int
    size: int

    def negated(self) -> "Shape":
        """The shape of the negation, whose operands are negated too."""
        return Shape(self.size - self.needed + 1, self.size)


class AtLeast(Condition):
    def __init__(self, needed: int, parts: tuple[Condition, ...]) -> None:
        self.needed = needed
        self.parts = parts
        self.shape = Shape(needed, len(parts))

    def __invert__(self) -> Condition:
        return Not(self)


class Not(Condition):
    def __init__(self, inner: AtLeast) -> None:
        self.inner = inner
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
    if not isinstance(side, AtLeast | Not):
        return None
    needed, size = side.shape
    return size if needed == (size if is_and else 1) else None


def bottom_up(conditions: Iterable[Condition]) -> Iterator[AtLeast]:
    """Every `AtLeast` in the conditions, once, and after all those that it is made of."""
    entered: set[AtLeast] = set()
    pending = [(condition, False) for condition in conditions]
    while pending:
        condition, is_finished = pending.pop()
        node = condition.inner if isinstance(condition, Not) else condition
        if not isinstance(node, AtLeast):
            continue
        if is_finished:
            yield node
        elif node not in entered:
            entered.add(node)
            pending.append((node, True))
            pending += [(part, False) for part in node.parts]


def truths(conditions: Sequence[Condition], values: Sequence[int]) -> list[bool]:
    """Whether each condition holds. A part that several have is evaluated once."""
    known: dict[Condition, bool] = {}

    def truth(condition: Condition) -> bool:
        if isinstance(condition, Atom):
            return condition.literal.holds(values[condition.literal.variable - 1])
        return not known[condition.inner] if isinstance(condition, Not) else known[condition]

    for node in bottom_up(conditions):
        known[node] = sum(map(truth, node.parts)) >= node.needed
    return list(map(truth, conditions))


class Quantity(Symbolic, ABC):
    """Comparing it with an integer gives a condition."""

    @abstractmethod
    def reaches(self, bound: int) -> Condition: ...

    def __ge__(self, bound: int) -> Condition:
        return self.reaches(_bound(bound))

    def __gt__(self, bound: int) -> Condition:
        return self.reaches(_bound(bound) + 1)

    def __le__(self, bound: int) -> Condition:
        return ~(self > bound)

    def __lt__(self, bound: int) -> Condition:
        return ~(self >= bound)

    def __eq__(self, value: int) -> Condition:  # type: ignore[override]
        return (self >= value) & (self <= value)

    def __ne__(self, value: int) -> Condition:  # type: ignore[override]
        return ~(self == value)

    __hash__ = object.__hash__


class Variable(Quantity):
    def __init__(self, owner: object, number: int, name: str, low: int, high: int) -> None:
        self.owner = owner
        self.number = number
        self.name = name
        self._range = low, high

    def reaches(self, bound: int) -> Condition:
        low, high = self._range
        if low < bound <= high:
            return Atom(self.owner, Literal(self.number, True, bound))
        return AtLeast(int(bound > high), ())

    def __repr__(self) -> str:
        return f"<variable {self.name!r}>"


class Boolean(Variable, Atom):
    def __init__(self, owner: object, number: int, name: str) -> None:
        Variable.__init__(self, owner, number, name, 0, 1)
        Atom.__init__(self, owner, Literal(number, True, 1))


class Count(Quantity):
    def __init__(self, parts: tuple[Condition, ...]) -> None:
        self._parts = parts
        self._reaching: dict[int, Condition] = {}

    def reaches(self, bound: int) -> Condition:
        # The same comparison gives the same condition, so that the encoder can share it.
        return self._reaching.setdefault(bound, AtLeast(bound, self._parts))


def count_true(conditions: Iterable[Condition]) -> Count:
    """How many of the conditions hold. Compare it with an integer."""
    return Count(tuple(map(checked, conditions)))


def checked(condition: object) -> Condition:
    if isinstance(condition, Condition):
        return condition
    advice = ": compare it with an integer" if isinstance(condition, Quantity) else ""
    raise TypeError(f"expected a condition, not {type(condition).__name__}{advice}")


def _bound(bound: object) -> int:
    return integer(bound, "what a variable or a count is compared with")
