"""The algorithms of the Max-DPLL and MaxSatz papers, as switches on one search."""

from formats.quick_typing import NamedTuple

ANY_LENGTH = 1 << 30


class Inference(NamedTuple):
    """The inference rules that the search applies at each node."""

    # Neighbourhood resolution (NRES) runs on clauses up to this long: 1 is NRES0, and 2 is NRES1.
    neighbour_length: int = 0
    dominance: bool = False  # the pure literal and dominating unit rules
    cores: bool = False  # the lower bound by unit propagation
    path_rules: bool = False  # MaxSatz Rules 3 and 4
    cycle_rules: bool = False  # MaxSatz Rules 5 and 6
    failed_literals: bool = False  # failed-literal probing, with cycle resolution
    # On weighted formulas, which have many conflicts at a node: check a literal against the unit
    # clauses as soon as it is implied. Without weights, the triangles that this misses matter more.
    eager_units: bool = False
    # On many-valued formulas: join clauses with adjacent intervals, and resolve small conflicts.
    interval_rules: bool = False
    # How much a unit, a binary and a longer clause count in a literal's branching score.
    branching_factors: tuple[int, int, int] = (1, 4, 1)


_MAXSAT0 = Inference(dominance=True, cores=True)
_MAXSAT12 = _MAXSAT0._replace(neighbour_length=2)
_MAXSAT1234 = _MAXSAT12._replace(path_rules=True)
_MAXSATZ = _MAXSAT1234._replace(cycle_rules=True)

INFERENCES = {
    "UP": Inference(),
    "NRES0": Inference(neighbour_length=1),
    "NRES1": Inference(neighbour_length=2),
    "NRES": Inference(neighbour_length=ANY_LENGTH),
    "MaxSat0": _MAXSAT0,
    "MaxSat12": _MAXSAT12,
    "MaxSat1234": _MAXSAT1234,
    "MaxSatz": _MAXSATZ,
    "full": _MAXSATZ._replace(
        failed_literals=True, eager_units=True, interval_rules=True, branching_factors=(3, 5, 2)
    ),
}
DEFAULT_INFERENCE = "full"
