"""Looks for clearer reasons in a second proof of the same bound.

A proof by variable elimination mixes all weights into one reason. A core-guided proof keeps
independent cores apart, so it often gives several small reasons. A proof by branch and cut on rows
gives none at all.
"""

from collections.abc import Sequence

import attrs

from certify.engines import EngineName
from certify.engines.common.work import SECOND
from certify.explanation.reasons.account import Account
from certify.explanation.reasons.tracing import Tracer
from checker.checking import check
from checker.verdict import Verdict
from formats.errors import MaxcertError
from formats.io.scratch import readable_scratch
from formats.values.formula import Formula

# The work allowed for the second proof. It is measured on the work clock, so that the same files
# always give the same report.
WORK_LIMIT = 2 * SECOND
MOST_LITERALS = 300_000  # No second proof is tried on a formula with more literal occurrences.
# With rows, a second proof is often out of reach and the prices can stand in, so it gets less work.
WORK_LIMIT_WITH_ROWS = SECOND // 4


def clearer(account: Account, formula: Formula, verdict: Verdict) -> Account:
    """Returns the account of a second proof if that is verified and clearer, or else `account`."""
    is_clear = not account.rest and all(
        set(reason.shares.values()) <= {reason.amount} for reason in account.reasons
    )
    if (is_clear and len(account.reasons) > 1) or formula.size > MOST_LITERALS:
        return account
    try:
        with readable_scratch() as path:
            work = WORK_LIMIT_WITH_ROWS if formula.rows else WORK_LIMIT
            solve_briefly(formula, path, "cores", work, verdict.model)
            second = check(formula, path)
            if (second.outcome, second.lower) != (verdict.outcome, verdict.lower):
                return account
            tracer = Tracer(formula)
            tracer.read(path)
    except MaxcertError:  # such as a full disk: the first account is true as well
        return account
    other = tracer.account(second)
    is_better = other.rest < account.rest or (
        other.rest == account.rest and len(other.reasons) > len(account.reasons)
    )
    return attrs.evolve(other, is_from_second_proof=True) if is_better else account


def solve_briefly(
    formula: Formula, path: str, engine: EngineName, work: int, model: Sequence[int] | None = None
) -> None:
    """Writes to `path` what the engine can prove within so much work."""
    from certify.portfolio.stopping import Stopper
    from certify.solving.options import Options
    from certify.solving.solver import Solving

    options = Options(engine=engine, work_limit=work, model=model)
    Solving(formula, path, options, Stopper(None, lambda: False), None).solve()
