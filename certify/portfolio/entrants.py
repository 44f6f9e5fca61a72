"""Which engines take part: the one that the user named, or those that suit the formula."""

from collections.abc import Callable, Iterator, Mapping
from functools import partial
from types import ModuleType

from certify.engines import EngineName, Traits
from certify.engines.common.run import Run
from certify.engines.common.suitability import SURE, Shape, Suitability
from certify.engines.common.work import MICROSECOND
from formats.quick_typing import TYPE_CHECKING, Any, get_args
from formats.values.records import evolve, frozen

if TYPE_CHECKING:
    from certify.engines.common.cubes import Divide

ENGINES = [name for name in get_args(EngineName) if name != "auto"]
LOAD_WORK_PER_LITERAL = MICROSECOND // 2  # a guess that serves for every engine


@frozen
class Division:
    divide: "Divide"
    shared: bool  # among several workers, or with a later run


@frozen
class Entrant:
    name: str
    prove: Callable[[Run], None]
    traits: Traits
    suitability: float = 1.0
    reason: str = ""
    divided: bool = False  # it has workers of its own
    load_work: int = 0

    @property
    def start_work(self) -> int:
        """About how much it does before it begins to search."""
        return self.traits.import_work + self.load_work


def named(name: str, options: Mapping[str, Any], shape: Shape, division: Division) -> list[Entrant]:
    return [_entrant(name, Suitability(1, "", options), shape, division)]


def suitable(shape: Shape, division: Division) -> Iterator[Entrant]:
    """The favourite comes first, and it is one that proves.

    An engine that is sure to succeed comes at once, so the later ones are rated only on demand.
    """
    restatement = shape.restatement if shape.formula.rows else None
    clauses = Shape(restatement.compact, shape.should_stop) if restatement else shape
    entrants = []
    for name in ENGINES:
        engine = _engine(name)
        # Rows that are only clauses in disguise are solved as those clauses would be. But covering
        # problems are the home ground of branch and cut, which is given the rows themselves.
        seen = shape if restatement and name == "linear" and clauses.is_covering else clauses
        if seen.formula.rows and not engine.TRAITS.takes_rows:
            continue
        if suitability := engine.suitability(seen):
            entrant = _entrant(name, suitability, seen, division)
            if restatement and seen is clauses:
                prove = partial(restatement.prove, entrant.prove, proves=entrant.traits.proves)
                entrant = evolve(entrant, prove=prove)
            if suitability.score >= SURE:
                yield entrant
            else:
                entrants.append(entrant)
    entrants.sort(key=lambda each: (each.traits.proves, each.suitability), reverse=True)
    yield from entrants


def _engine(name: str) -> ModuleType:
    return __import__(f"certify.engines.{name}", fromlist=["prove"])  # `importlib` is not loaded.


def _entrant(name: str, suitability: Suitability, shape: Shape, division: Division) -> Entrant:
    engine = _engine(name)
    traits: Traits = engine.TRAITS
    if suitability.import_work is not None:
        traits = evolve(traits, import_work=suitability.import_work)
    divided = division.shared and traits.divides
    cubes = {"divide": division.divide} if divided or traits.needs_cubes else {}
    prove = partial(engine.prove, **suitability.options, **cubes)
    load_work = LOAD_WORK_PER_LITERAL * shape.formula.size
    return Entrant(name, prove, traits, suitability.score, suitability.reason, divided, load_work)
