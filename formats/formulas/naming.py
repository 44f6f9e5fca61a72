"""A solution by name: which variables it lists, what it calls them, and its file."""

from collections import Counter
from collections.abc import Iterator, Sequence

from formats.io.files import PathLike
from formats.values.formula import Formula, Objective
from formats.values.weight import Cost, cost_text

PSEUDO_BOOLEAN_FORMATS = ("OPB", "WBO")
MIP_FORMATS = ("LP", "MPS")
SIGNATURE = "# Solution written by maxcert"


def states_objective(formula: Formula) -> bool:
    """Whether its user thinks of an objective's value, and not of the cost of unmet wishes."""
    is_stated = bool(formula.ranks) or formula.objective != Objective()
    return is_stated or formula.format in ("OPB", *MIP_FORMATS)


def is_plain_maxsat(formula: Formula) -> bool:
    return not (formula.rows or states_objective(formula) or formula.format == "WBO")


def decision_names(formula: Formula) -> dict[int, str]:
    """The variables that make up a solution, in order, each with a name that no other has.

    If the formula names any variable, the others are helpers, and are left out. If it names none,
    variable 7 is called `x7`. Variables that share a name get their number after it, as in `a#7`.
    """
    from formats.values.names import variable_names

    stated = variable_names(formula)
    names = {variable: stated[variable] for variable in sorted(stated)}
    if not names:
        return {variable: f"x{variable}" for variable in range(1, formula.variables + 1)}
    if len(set(names.values())) == len(names):
        return names
    uses = Counter(names.values())
    for variable, name in names.items():
        if uses[name] > 1:
            while name in uses:
                name += f"#{variable}"
            names[variable] = name
    return names


def values_by_name(formula: Formula, model: Sequence[int]) -> dict[str, int]:
    return {name: model[variable - 1] for variable, name in decision_names(formula).items()}


def named_values(formula: Formula, model: Sequence[int] | None) -> dict[str, int] | None:
    """`values_by_name`, or None with no model and for a MaxSAT formula that names no variable."""
    if model is None:
        return None
    if is_plain_maxsat(formula) and not any(b"varname" in text for _, text in formula.remarks):
        return None
    return values_by_name(formula, model)


def written_name(name: str) -> str:
    """The name as a solution file has it: on one line, and not to be taken for a comment."""
    from formats.values.names import escaped

    text = escaped(name)
    return "\\u{23}" + text[1:] if text.startswith("#") else text


def write_solution(
    path: PathLike, formula: Formula, model: Sequence[int], value: Cost | None, is_optimal: bool
) -> None:
    """Writes a `.sol` file as Gurobi does: comments, and then each variable's name and value."""
    from formats.io.output import atomic_output

    def lines() -> Iterator[str]:
        yield SIGNATURE
        yield f"# Status = {'optimal' if is_optimal else 'feasible'}"
        yield f"# Objective value = {cost_text(value)}"
        for name, held in values_by_name(formula, model).items():
            yield f"{written_name(name)} {held}"

    with atomic_output(path) as output:
        for line in lines():
            output.write(f"{line}\n".encode())
