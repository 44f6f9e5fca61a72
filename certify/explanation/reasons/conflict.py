"""Shrinks a set of rules that cannot all hold, until none of them can be spared.

Rules are left out a batch at a time, and an engine decides whether the others still conflict. The
effort is counted on the work clock, so the same files always give the same set.
"""

from array import array
from collections.abc import Iterable, Sequence
from contextlib import suppress
from itertools import chain
from typing import NamedTuple

import attrs

from certify.engines.common.evaluation import empty_clauses
from certify.engines.common.run import Run, Stopped
from certify.engines.common.work import MICROSECOND, MILLISECOND, SECOND
from certify.engines.common.writer import StepWriter
from certify.explanation.problem.constraints import stated_ranges
from certify.explanation.problem.rulebook import Rulebook
from certify.explanation.reasons.account import Account, Reason
from certify.explanation.reasons.second_proof import solve_briefly
from checker.checking import check
from checker.verdict import Outcome
from formats.errors import MaxcertError
from formats.io.scratch import readable_scratch
from formats.values.formula import Formula
from formats.values.literal import Literal
from formats.values.row import Row, WeightedRow, variable_of
from formats.values.weight import HARD

WORK_LIMIT = 3 * SECOND  # for all the trials together
TRIAL_LIMIT = SECOND // 2  # for one of them
# What it takes to set a trial up: a fixed part, and a part for each literal and term.
TRIAL_WORK, ITEM_WORK = MILLISECOND, 2 * MICROSECOND


class Conflict(NamedTuple):
    numbers: tuple[int, ...]  # The entries of the rules that are left.
    is_minimal: bool  # Whether, for each of those rules, the others were found to have a solution.


def with_conflict(account: Account, book: Rulebook, cited: Sequence[int]) -> Account:
    """Gives an account of infeasibility one reason: as few whole rules as can be found.

    It starts from the rules that the proof was traced to, or else from all that it cites.
    """
    formula = book.formula
    # A refutation of a `p cnf` file reads its soft clauses as hard, and has the bound 1.
    is_all_hard = account.bound is not HARD
    if account.reasons:
        start = [*account.reasons[0].rules, *account.reasons[0].shares]
    else:
        start = [*cited, *empty_clauses(formula)]

    # The proof may rest on bounds that other rules imply. Those rules are then tried first.
    if reopened := _reopened(formula):
        formula = attrs.evolve(formula, ranges=formula.ranges | reopened)
        start = [*sorted(set(range(1, formula.entries + 1)) - set(start)), *start]

    def are_hard(numbers: Iterable[int]) -> list[int]:
        return [number for number in numbers if is_all_hard or formula.weight(number) is HARD]

    one_of_each = {book.key_of(number): number for number in are_hard(start)}
    rules = [are_hard(chain(*book.rule_of(number).groups)) for number in one_of_each.values()]
    numbers, is_minimal = shrink(formula, rules)
    reason = Reason(1, dict.fromkeys(numbers, 1), ()) if is_all_hard else Reason(HARD, {}, numbers)
    return attrs.evolve(account, reasons=(reason,), rest=0, is_minimal=is_minimal)


def shrink(formula: Formula, rules: Sequence[Sequence[int]]) -> Conflict:
    """Each rule is a list of entries, which count as hard. Together they must be unsatisfiable.

    A smaller set is returned only after a certificate that it is unsatisfiable has been verified.
    """
    needed: list[Sequence[int]] = []
    untried, work, is_minimal = list(rules), 0, True
    batch = len(untried) // 2
    while untried and work < WORK_LIMIT:
        batch = max(1, min(batch, len(untried)))
        trial = _only(formula, sorted(chain(*needed, *untried[batch:])))
        work += TRIAL_WORK + ITEM_WORK * trial.size
        if work >= WORK_LIMIT:
            break
        run = _attempt(trial)
        work += run.work
        if run.model is None and run.lower is HARD:
            del untried[:batch]
            batch *= 2
        elif batch > 1:
            batch //= 2
        else:
            needed.append(untried.pop(0))
            is_minimal &= run.model is not None
    kept = sorted(chain(*needed, *untried))
    if len(needed) + len(untried) < len(rules) and not _is_refuted(_only(formula, kept)):
        return Conflict(tuple(sorted(chain(*rules))), False)
    return Conflict(tuple(kept), is_minimal and not untried)


def _reopened(formula: Formula) -> dict[int, tuple[int, int]]:
    """The stated ranges, except where a conditional row was written for the narrower one."""
    stated = dict(stated_ranges(formula))
    for (terms, _), _, _ in formula.rows if stated else ():
        if any(isinstance(subject, Literal) for _, subject in terms):
            for _, subject in terms:
                stated.pop(variable_of(subject), None)
    return stated


def _attempt(formula: Formula) -> Run:
    """Looks for a model. The run has one only if it was evaluated, and found to keep every rule."""
    run: Run = Run(formula, StepWriter(None), lambda: run.work >= TRIAL_LIMIT)
    if not formula.entries:
        run.offer([])
    with suppress(Stopped, MaxcertError):
        if run.finished:
            return run
        if formula.rows:
            from certify.cubes.division import Division
            from certify.engines import linear

            linear.prove(run, divide=Division(1, None, None, None))
        else:
            from certify.engines import cores

            cores.prove(run)
    return run


def _is_refuted(formula: Formula) -> bool:
    # A failure, such as a full disk, only means that the larger set is shown.
    with suppress(MaxcertError), readable_scratch() as path:
        solve_briefly(formula, path, "linear" if formula.rows else "cores", WORK_LIMIT)
        return check(formula, path).outcome is Outcome.UNSATISFIABLE
    return False


def _only(formula: Formula, numbers: Sequence[int]) -> Formula:
    """The formula of these entries alone, all hard, with its variables numbered afresh."""
    renamed: dict[int, int] = {}

    def new(variable: int) -> int:
        return renamed.setdefault(variable, len(renamed) + 1)

    starts, signed, bounds, rows = array("q", [0]), array("i"), array("i"), []
    for number in numbers:
        if number <= len(formula):
            span = slice(formula.starts[number - 1], formula.starts[number])
            signed.extend([new(x) if x > 0 else -new(-x) for x in formula.signed[span]])
            bounds.extend(formula.bounds[span])
            starts.append(len(signed))
            continue
        row = formula.rows[number - len(formula) - 1].row
        terms = [
            (factor, x._replace(variable=new(x.variable)) if isinstance(x, Literal) else new(x))
            for factor, x in row.terms
        ]
        rows.append(WeightedRow(Row(tuple(terms), row.bound), HARD))
    return Formula(
        variables=len(renamed),
        starts=starts,
        signed=signed,
        bounds=bounds,
        weights=[HARD] * (len(starts) - 1),
        rows=tuple(rows),
        ranges={variable: formula.range_of(old) for old, variable in renamed.items()},
    )
