"""Elimination mixes all weights into one reason. A proof by cores keeps them apart."""

import attrs

from certify.engines.common.work import SECOND
from certify.explanation.reasons.account import Account
from certify.explanation.reasons.tracing import Tracer
from checker.checking import check
from checker.verdict import Verdict
from formats.errors import MaxcertError
from formats.io.scratch import readable_scratch
from formats.values.formula import Formula

WORK_LIMIT = 2 * SECOND  # on the work clock, so that the same files always give the same report
MOST_LITERALS = 300_000


def clearer(account: Account, formula: Formula, verdict: Verdict) -> Account:
    """The account of a second proof of the same bound, if one is found quickly and is verified."""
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
