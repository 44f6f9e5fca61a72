"""The engines. They never import the checker.

An engine is a package here, named in `EngineName`, that is quick to import and has:

- `suitability(shape)`, which tells `auto` how well a formula suits it, or None if not at all;
- `prove(run, **options)`, which works on a `Run`;
- `TRAITS`, which tells the portfolio how to run it.
"""

from certify.engines.common.work import MILLISECOND
from formats.quick_typing import Literal, TypeAlias
from formats.values.records import frozen

EngineName: TypeAlias = Literal["auto", "eliminate", "search", "cores", "linear", "improve"]


@frozen
class Traits:
    """What the portfolio must know about an engine before it starts it."""

    proves: bool = True  # False for an engine that only finds models.
    takes_rows: bool = False  # If false, it takes only rows that are clauses in disguise.
    divides: bool = False  # Whether `prove` takes `divide`, to search its tree in cubes.
    needs_cubes: bool = False  # Whether it needs `divide` even when there is only one job.
    import_work: int = 10 * MILLISECOND  # The cost of loading its modules, on the work clock.
    # False if its steps are valid whatever the upper bound `top` is, so that they need no model
    # before them.
    relies_on_models: bool = True
