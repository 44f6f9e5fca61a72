"""Which engines take part: the one that the user named, or those that suit the formula."""

from collections.abc import Callable, Mapping
from functools import partial
from importlib import import_module
from typing import Any, NamedTuple, get_args

from certify.engines import EngineName, Traits
from certify.engines.common.cubes import Divide
from certify.engines.common.run import Run
from certify.engines.common.suitability import Shape, Suitability

ENGINES = [name for name in get_args(EngineName) if name != "auto"]
SECONDS_PER_LITERAL = 1e-6


class Division(NamedTuple):
    divide: Divide
    shared: bool  # among several workers, or with a later run


class Entrant(NamedTuple):
    name: str
    prove: Callable[[Run], None]
    traits: Traits
    share: float = 1.0
    reason: str = ""
    divided: bool = False  # it has workers of its own
    start_seconds: float = 0.0  # about how long it takes to get going


def named(name: str, options: Mapping[str, Any], division: Division) -> list[Entrant]:
    return [_entrant(name, Suitability(1, "", options), division)]


def suitable(shape: Shape, division: Division) -> list[Entrant]:
    """The favourite comes first, and it is one that proves."""
    bids = {name: import_module(f"certify.engines.{name}").suitability(shape) for name in ENGINES}
    entrants = [
        _entrant(name, suitability, division)
        for name, suitability in bids.items()
        if suitability is not None
    ]
    loading = SECONDS_PER_LITERAL * len(shape.formula.signed)
    entrants = [
        each._replace(start_seconds=each.traits.import_seconds + loading) for each in entrants
    ]
    return sorted(entrants, key=lambda each: (each.traits.proves, each.share), reverse=True)


def _entrant(name: str, suitability: Suitability, division: Division) -> Entrant:
    engine = import_module(f"certify.engines.{name}")
    divided = division.shared and engine.TRAITS.divides
    cubes = {"divide": division.divide} if divided or engine.TRAITS.needs_cubes else {}
    prove = partial(engine.prove, **suitability.options, **cubes)
    return Entrant(name, prove, engine.TRAITS, suitability.share, suitability.reason, divided)
