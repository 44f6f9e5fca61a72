"""The stand-in for `typing.NamedTuple` must make the class that the original makes.

The hints of the public functions must stay readable, though some of their names are stand-ins.
"""

import inspect
import pickle
import typing
from decimal import Decimal

import pytest

import certify
import checker
from formats import Clause, Literal, Problem, quick_typing, write_formula


@pytest.mark.parametrize("library", [quick_typing, typing])
def test_a_named_tuple(library):
    class Span(library.NamedTuple):
        """From low to high."""

        low: int
        high: int = 9

        @property
        def width(self):
            return self.high - self.low

        def __str__(self):
            return f"{self.low}..{self.high}"

    span = Span(2)
    assert Span.__bases__ == (tuple,)
    assert (span, span.width, str(span), repr(span)) == ((2, 9), 7, "2..9", "Span(low=2, high=9)")
    assert span._replace(high=3) == Span(high=3, low=2)
    assert (Span.__doc__, Span.__module__) == ("From low to high.", __name__)
    assert typing.get_type_hints(Span) == {"low": int, "high": int}
    assert str(inspect.signature(Span)) == "(low: int, high: int = 9)"
    for name in "low", "other":
        with pytest.raises(AttributeError):
            setattr(span, name, 0)


def test_a_named_tuple_is_pickled_by_its_name():
    copy = pickle.loads(pickle.dumps(Literal(3, True, 1)))
    assert (type(copy), copy) == (Literal, (3, True, 1))


@pytest.mark.parametrize(
    "function",
    [
        *(checker.check, certify.solve, certify.explain, certify.refute, certify.whatif),
        *(write_formula, Problem.minimize, Problem.maximize),
    ],
)
def test_the_hints_of_a_public_function_can_be_resolved(function):
    assert typing.get_type_hints(function).keys() == function.__annotations__.keys()


def test_a_program_that_imports_typing_first_gets_the_real_types():
    assert typing.get_type_hints(Clause)["weight"] == int | Decimal | None
    assert typing.get_origin(typing.get_type_hints(certify.solve)["engine"]) is typing.Literal
