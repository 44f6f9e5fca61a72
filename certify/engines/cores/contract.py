"""Checks the undocumented behaviour of PySAT on which the CaDiCaL backend relies."""

from contextlib import closing
from functools import cache

from certify.engines.cores.log import Log

# The binary LIDRUP log of the clauses (-1 2) and (-2 -3), a SAT call that assumes 1, 4 and 3, and
# its core, with both clauses as hints.
EXPECTED_LOG = b"i\2\3\4\0i\4\5\7\0q\2\10\6\0sUNSATISFIABLEu\6\2\0\2\4\0"
# An older release lacks what is needed, and a newer one may change it, so the advice names one.
TESTED_RELEASE = "1.9.dev24"


def complaint() -> str | None:
    """A note for the user if the installed PySAT cannot be used, and otherwise None."""
    fault = _fault()
    return fault and (
        f"cores cannot use the python-sat that is installed ({fault}), so it does without"
        " CaDiCaL, and hard formulas take longer; `pip install --force-reinstall"
        f" python-sat=={TESTED_RELEASE}` gives a release that is known to work"
    )


@cache
def _fault() -> str | None:
    try:
        return None if _sample_log() == EXPECTED_LOG else "its CaDiCaL logs in another way"
    except (ImportError, AttributeError, TypeError, SystemError) as error:
        return str(error) or type(error).__name__


def _sample_log() -> bytes:
    import pysolvers

    from certify.engines.cores.cadical import new_cadical

    with closing(Log()) as log:
        solver, stream = new_cadical(log.spool)
        for clause in [-1, 2], [-2, -3]:
            pysolvers.cadical300_add_cl(solver, clause)
        pysolvers.cadical300_cbudget(solver, 10)
        pysolvers.cadical300_solve_lim(solver, [1, 4, 3], 0)
        pysolvers.cadical300_core(solver, [1, 4, 3])
        pysolvers.cadical300_acc_stats(solver)
        pysolvers.flushpr(stream)
        log.collect()
        pysolvers.cadical300_del(solver, None)
        pysolvers.flushpr(stream)
        return bytes(log.content[: log.size])
