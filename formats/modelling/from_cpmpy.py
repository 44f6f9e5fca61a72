"""Takes a CPMpy model, and gives its values back.

CPMpy's own decompositions turn each global constraint into logic and linear arithmetic, which a
`Problem` can state. This module is imported only once such a model has been met.
"""

import operator
import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any

import attrs
from cpmpy.exceptions import CPMpyException
from cpmpy.expressions import core
from cpmpy.expressions.globalconstraints import GlobalConstraint
from cpmpy.expressions.globalfunctions import GlobalFunction
from cpmpy.expressions.utils import flatlist
from cpmpy.expressions.variables import NegBoolView, _BoolVarImpl, _IntVarImpl
from cpmpy.solvers.solver_interface import ExitStatus, SolverStatus
from cpmpy.transformations.normalize import toplevel_list
from cpmpy.transformations.safening import no_partial_functions, safen_objective

from formats.modelling.conditions import Expression, Sum, Variable, checked, count_true, total
from formats.modelling.numbers import is_truth_value, rational
from formats.modelling.problem import Problem
from formats.values.formula import Formula

MADE_UP_NAME = re.compile("([BI])V([0-9]+)")
LONGEST_LABEL = 120  # A constraint's label is its text, which may list thousands of terms.
# The methods that decompose a global constraint or function, with the best for us first. A
# "positive" one is used only where the constraint must hold. CPMpy uses those after an implication
# too, but there the definitions of its circuit rule out solutions although the premise is false.
DECOMPOSITIONS = "decompose_linear", "decompose"
REQUIRED_DECOMPOSITIONS = "decompose_linear_positive", "decompose_linear", "decompose_positive"
OPERATORS: dict[str, Callable[..., Any]] = {
    "==": operator.eq,
    "!=": operator.ne,
    "<=": operator.le,
    "<": operator.lt,
    ">=": operator.ge,
    ">": operator.gt,
    "and": lambda *parts: count_true(parts) >= len(parts),
    "or": lambda *parts: count_true(parts) >= 1,
    "->": lambda premise, conclusion: checked(premise).implies(conclusion),
    "not": lambda part: ~checked(part),
    "sum": lambda *parts: _weighted([1] * len(parts), parts),
    "sub": lambda left, right: _weighted([1, -1], [left, right]),
    "-": lambda part: _weighted([-1], [part]),
}


def formula_of(source: Any) -> Formula:
    return _Reader(source).formula()


def give_back(source: Any, model: Sequence[int] | None, is_settled: bool) -> None:
    places: dict[str, int] = {}
    for variable in _variables(source):
        place = places.setdefault(variable.name, len(places))
        kind = bool if variable.is_bool() else int
        variable._value = None if model is None else kind(model[place])
    source.cpm_status = status = SolverStatus("maxcert")
    if model is None:
        status.exitstatus = ExitStatus.UNSATISFIABLE if is_settled else ExitStatus.UNKNOWN
    else:
        is_optimal = is_settled and source.has_objective()
        status.exitstatus = ExitStatus.OPTIMAL if is_optimal else ExitStatus.FEASIBLE


def _variables(source: Any) -> Iterator[Any]:
    """In the order of first use. To CPMpy, two objects with one name are the same variable."""
    seen = set()
    pending = [source.objective_, source.constraints]
    while pending:
        node = pending.pop()
        if isinstance(node, NegBoolView):
            node = node._bv
        if isinstance(node, core.Expression):
            if id(node) not in seen:
                seen.add(id(node))
                if isinstance(node, _IntVarImpl):
                    yield node
                else:
                    pending.append(getattr(node, "args", ()))
        elif isinstance(node, list | tuple):
            pending += reversed(node)
        elif getattr(node, "dtype", None) == "object":
            pending += reversed(list(node.flat))


def _reserve(names: Iterable[str]) -> None:
    """Keeps CPMpy from giving a helper variable one of these names, which it may have made before.

    Its counters start from 0 in each process, and a model can come from another by pickling.
    """
    for name in names:
        if made := MADE_UP_NAME.fullmatch(name):
            kind = _BoolVarImpl if made[1] == "B" else _IntVarImpl
            kind.counter = max(kind.counter, int(made[2]) + 1)


class _Reader:
    def __init__(self, source: Any) -> None:
        self._source = source
        self._problem = Problem()
        self._variables: dict[str, Variable] = {}
        self._label = ""  # of the constraint that is being read
        # By the id of a global constraint or function: itself, kept alive, and its translation.
        self._globals: dict[int, tuple[Any, Any]] = {}

    def formula(self) -> Formula:
        ranges: dict[str, tuple[int, int]] = {}
        for each in _variables(self._source):
            if ranges.setdefault(each.name, (each.lb, each.ub)) != (each.lb, each.ub):
                raise ValueError(f"two variables with different bounds are named {each.name!r}")
            if each.name not in self._variables:
                self._variables[each.name] = self._declare(each, each.name)
        _reserve(ranges)
        for constraint in flatlist(self._source.constraints):
            self._state(self._add_constraint, constraint)
        if self._source.has_objective():
            self._state(self._add_objective, self._source.objective_)
        return attrs.evolve(self._problem._formula_with_rows(), name="<CPMpy model>")

    def _state(self, state: Callable[[Any], None], source: Any) -> None:
        text = str(source) or "constraint"
        self._label = text if len(text) <= LONGEST_LABEL else f"{text[: LONGEST_LABEL - 3]}..."
        try:
            state(source)
        except (CPMpyException, NotImplementedError) as error:
            raise ValueError(f"{self._label} is not supported: {error}") from None

    def _add_constraint(self, constraint: Any) -> None:
        # Where a function such as a division is undefined, the nearest condition is false.
        self._require(no_partial_functions(toplevel_list(constraint)))

    def _add_objective(self, objective: Any) -> None:
        if not isinstance(objective, core.Expression):
            raise NotImplementedError(f"the objective is a {type(objective).__name__}")
        objective, guards = safen_objective(objective)
        self._require(guards)
        state = self._problem.minimize if self._source.objective_is_min else self._problem.maximize
        state(self._translated(objective), self._label)

    def _require(self, constraints: Sequence[Any]) -> None:
        for part in flatlist(constraints):
            if isinstance(part, GlobalConstraint):
                parts, definitions = _decomposition(part, REQUIRED_DECOMPOSITIONS)
                self._require([*definitions, *parts])
            else:
                self._problem.require(self._translated(part), self._label)

    def _decomposed(self, node: Any) -> Any:
        if id(node) not in self._globals:
            value, definitions = _decomposition(node, DECOMPOSITIONS)
            self._require(definitions)
            if isinstance(node, GlobalConstraint):
                translated = OPERATORS["and"](*map(self._translated, flatlist(value)))
            else:
                translated = self._translated(value)
            self._globals[id(node)] = node, translated
        return self._globals[id(node)][1]

    def _declare(self, source: Any, name: str | None) -> Variable:
        if isinstance(source, _BoolVarImpl) and source.lb < source.ub:
            return self._problem._boolean(name)
        return self._problem._integer(name, source.lb, source.ub)

    def _translated(self, node: Any) -> Any:
        """An expression, a condition, or one of Python's own constants."""
        if not isinstance(node, core.Expression):
            return bool(node) if is_truth_value(node) else rational(node)
        if isinstance(node, core.BoolVal):
            return bool(node.value())
        if isinstance(node, NegBoolView):
            return ~checked(self._translated(node._bv))
        if isinstance(node, _IntVarImpl):
            if node.name not in self._variables:  # A decomposition has made it.
                self._variables[node.name] = self._declare(node, None)
            variable = self._variables[node.name]
            return variable >= 1 if node.is_bool() and node.lb == node.ub else variable
        if isinstance(node, GlobalConstraint | GlobalFunction):
            return self._decomposed(node)
        if node.name == "wsum":
            return _weighted(node.args[0], [self._translated(each) for each in node.args[1]])
        if not isinstance(node, core.Operator | core.Comparison) or node.name not in OPERATORS:
            raise NotImplementedError(f"`{node.name}` has no decomposition")
        return OPERATORS[node.name](*map(self._translated, node.args))


def _decomposition(node: Any, methods: Sequence[str]) -> Any:
    """What stands for the node, and the constraints that define its helper variables."""
    return next(getattr(node, name) for name in methods if hasattr(node, name))()


def _weighted(weights: Sequence[Any], parts: Sequence[Any]) -> Sum:
    terms = list(zip(map(rational, weights), parts, strict=True))
    constant = sum(weight * part for weight, part in terms if not isinstance(part, Expression))
    return total([term for term in terms if isinstance(term[1], Expression)], constant)
