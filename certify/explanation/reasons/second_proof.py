"""Looks for clearer reasons in a second proof of the same bound.

A proof by variable elimination mixes all weights into one reason. A core-guided proof keeps
independent cores apart, so it often gives several small reasons.
"""

import attrs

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


def clearer(account: Account, formula: Formula, verdict: Verdict) -> Account:
    """Returns the account of a second proof if that is verified and clearer, or else `account`."""
    is_clear = not account.rest and all(
        set(reason.shares.values()) <= {reason.amount} for reason in account.reasons
    )
    if (is_clear and len(account.reasons) > 1) or len(formula.signed) > MOST_LITERALS:
        return account
    try:
        with readable_scratch() as path:
            _solve(formula, path, verdict)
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


def _solve(formula: Formula, path: str, verdict: Verdict) -> None:
    from certify.portfolio.stopping import Stopper
    from certify.solving.options import Options
    from certify.solving.solver import Solving

    options = Options(engine="cores", work_limit=WORK_LIMIT, model=verdict.model)
    Solving(formula, path, options, Stopper(None, lambda: False), None).solve()
