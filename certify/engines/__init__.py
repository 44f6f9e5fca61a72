"""The engines. They never import the checker.

An engine is a package here, named in `EngineName`, that is quick to import and has:

- `suitability(shape)`, which tells `auto` how well a formula suits it, or gives None;
- `prove(run, **options)`, which works on a `Run`;
- `TRAITS`, which the portfolio goes by.
"""

from typing import Literal, NamedTuple, TypeAlias

from certify.engines.common.work import MILLISECOND

EngineName: TypeAlias = Literal["auto", "eliminate", "search", "cores", "linear", "improve"]


class Traits(NamedTuple):
    proves: bool = True  # or else it only finds models
    divides: bool = False  # `prove` takes `divide`
    needs_cubes: bool = False  # it takes `divide` with one job too
    import_work: int = 10 * MILLISECOND  # on the work clock, for loading its modules
    relies_on_models: bool = True  # or else its steps hold whatever `top` is
