"""The stand-ins for attrs must behave as attrs does, so each test runs on both."""

import copy
import inspect
import pickle
import typing
import weakref
from types import SimpleNamespace
from unittest import mock

import attrs
import pytest

from certify import Result
from checker import Reading, Refusal, Verdict
from formats import Clause
from formats.values import records


def classes_by(library):
    @library.frozen
    class Point:
        x: int
        _hidden: list = library.field(repr=False, hash=False)
        y: int = 2
        note: str = library.field(default="", eq=False)

    @library.frozen(kw_only=True)
    class Named:
        size: int = 1
        name: str
        parts: dict = library.field(factory=dict)

        def __attrs_post_init__(self):
            if self.size < 0:
                raise ValueError("negative")

    @library.define
    class Box:
        content: int = 0

    return SimpleNamespace(Point=Point, Named=Named, Box=Box, evolve=library.evolve)


OURS, THEIRS = classes_by(records), classes_by(attrs)
both = pytest.mark.parametrize("made", [OURS, THEIRS], ids=["records", "attrs"])


@both
def test_construction(made):
    point = made.Point(1, hidden=[5], note="n")
    assert (point.x, point._hidden, point.y, point.note) == (1, [5], 2, "n")
    assert repr(point) == "Point(x=1, y=2, note='n')"
    assert made.Named(name="a").parts is not made.Named(name="a").parts
    assert weakref.ref(point)() is point
    with pytest.raises(ValueError, match="negative"):
        made.evolve(made.Named(name="a"), size=-1)
    for wrong in (
        lambda: made.Point(1),
        lambda: made.Point(1, [], 2, "", 5),
        lambda: made.Point(1, [], x=1),
        lambda: made.Point(1, _hidden=[]),
        lambda: made.Named(1, name="a"),
        lambda: made.evolve(point, z=1),
    ):
        with pytest.raises(TypeError):
            wrong()


@both
def test_comparison_and_matching(made):
    point = made.Point(1, [5])
    assert point == made.Point(1, [5], note="other") == copy.deepcopy(point)
    assert point != made.Point(1, [6]) and point != made.Point(1, [5], 3) and point != (1, [5], 2)
    assert hash(point) == hash(made.Point(1, [6], note="other")) != hash(made.Point(2, [5]))
    assert made.Point.__match_args__ == ("x", "_hidden", "y", "note")
    assert made.Named.__match_args__ == ()


@both
def test_only_frozen_classes_refuse_change(made):
    point, box = made.Point(1, []), made.Box()
    for name in "x", "new":
        with pytest.raises(attrs.exceptions.FrozenInstanceError):
            setattr(point, name, 0)
    with pytest.raises(attrs.exceptions.FrozenInstanceError):
        del point.x
    box.content = 3
    assert box == made.Box(3)
    with pytest.raises(TypeError):
        hash(box)


@both
@pytest.mark.parametrize("decorator", [attrs.frozen, attrs.define])
def test_a_subclass_made_by_attrs(made, decorator):
    @decorator
    class Tagged(made.Point):
        tag: str = "t"

    tagged = Tagged(1, [], tag="u")
    assert attrs.astuple(copy.copy(tagged)) == (1, [], 2, "", "u")
    with pytest.raises(attrs.exceptions.FrozenInstanceError):
        tagged.tag = "v"


@both
def test_a_mock_has_every_field(made):
    for double in mock.Mock(spec=made.Named), mock.create_autospec(made.Named, instance=True):
        assert all(hasattr(double, name) for name in ("size", "name", "parts"))
        assert not hasattr(double, "other")


def test_attrs_sees_the_same_fields():
    for name in "Point", "Named", "Box":
        ours, theirs = (attrs.fields(getattr(made, name)) for made in (OURS, THEIRS))
        assert list(map(repr, ours)) == list(map(repr, theirs))
    point = OURS.Point(1, [5])
    assert attrs.evolve(point, y=3) == records.evolve(point, y=3) == OURS.Point(1, [5], 3)
    assert attrs.asdict(point) == records.fields_of(point)


@pytest.mark.parametrize("name", ["Point", "Named", "Box"])
def test_the_signature_is_that_of_attrs(name):
    assert inspect.signature(getattr(OURS, name)) == inspect.signature(getattr(THEIRS, name))


def test_a_subclass_has_the_signature_of_its_own_constructor():
    class Plain(OURS.Point):
        pass

    class Origin(OURS.Point):
        def __init__(self, note):
            super().__init__(0, [], 0, note)

    assert list(inspect.signature(Plain).parameters) == ["x", "hidden", "y", "note"]
    assert list(inspect.signature(Origin).parameters) == ["note"]


def test_a_pickle_of_an_attrs_class_still_loads():
    # Release 1.1 wrote this.
    old = (
        b"\x80\x04\x95Q\x00\x00\x00\x00\x00\x00\x00\x8c\x0fchecker.verdict\x8c\x07Refusal\x93)\x81}(\x8c\x04file\x8c\x01"
        b"f\x8c\x04lineK\x03\x8c\x04stepN\x8c\x06reason\x8c\x03why\x8c\x07clauses)ub."
    )
    refusal = Refusal("f", 3, None, "why")
    assert pickle.loads(old) == pickle.loads(pickle.dumps(refusal)) == refusal


def test_a_pickle_that_lacks_a_later_field_gets_its_default():
    reading = Reading("CNF", 2, 0, 3)
    del vars(reading)["hard_rows"]
    assert pickle.loads(pickle.dumps(reading)) == Reading("CNF", 2, 0, 3)


@pytest.mark.parametrize("kind", [Clause, Refusal, Result, Verdict])
def test_the_hints_of_a_public_class_can_be_resolved(kind):
    assert list(typing.get_type_hints(kind)) == [field.name for field in attrs.fields(kind)]
