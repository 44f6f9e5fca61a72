"""What a refutation of some of a formula's clauses says about the formula."""

from itertools import compress

from checker.clausal.database import Database
from checker.verdict import NO_FOREIGN_ROWS, Outcome, Verdict
from formats.values.formula import Formula
from formats.values.weight import HARD

HAS_RAT = "the proof has RAT steps, so it is not a resolution proof"
ONLY_BOOLEAN = "LRAT and DRAT are for Boolean clauses, and this is a regular formula or a WCSP"


def obstacle(formula: Formula) -> str | None:
    """Why a clausal proof cannot be about this formula, or None if it can."""
    if formula.rows:
        return NO_FOREIGN_ROWS
    if not formula.is_boolean or formula.top is not HARD:
        return ONLY_BOOLEAN
    return None


def core_of(formula: Formula, database: Database) -> list[int]:
    """The numbers of the input clauses that were positive hints.

    Every step still holds without the other input clauses: no propagation used them, and a RAT step
    only has fewer candidates. So if the empty clause was derived, these cannot all be true.
    """
    return list(compress(range(len(formula) + 1), memoryview(database.cited)))


def conclude(formula: Formula, database: Database) -> Verdict | None:
    """Every assignment falsifies a clause of the core, and so costs at least the lightest one."""
    if not database.refuted:
        return None
    least = min(map(formula.weight, core_of(formula, database)))
    notes = (HAS_RAT,) if database.has_rat else ()
    if least is HARD:
        return Verdict(outcome=Outcome.UNSATISFIABLE, notes=notes)
    return Verdict(outcome=Outcome.BOUNDS, lower=formula.cost(least), notes=notes)
