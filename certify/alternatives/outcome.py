"""What a `whatif` established. Values are those of the user's objective."""

import attrs

from checker.verdict import Verdict
from formats.values.weight import Cost


@attrs.frozen(kw_only=True)
class WhatIf:
    """The best solution that was asked for, compared with a baseline.

    `verdict` is the checker's for the formula with the additions, which is in the file `formula`.
    `baseline` is its verdict for the original formula: for the optimum, or for the model that was
    given. It is None if a signal came first.

    `impossible` says that no solution is as asked. `extra_cost` is how much worse the best one is
    than the baseline, and None unless both are certified. It is negative if it beats a given model.
    With priorities it is the difference at the first level that differs, and `level` is that one's
    number, counted from 1. Otherwise, and for a tie, `level` is None.

    With `other` and no conditions, `unique` says whether every solution that differs from the
    baseline's is worse. Otherwise, or if a stop left that open, it is None.

    `changes` maps the name of each variable that changes to its two values, the baseline's first.
    `summary` is for people: its wording may change.
    """

    verdict: Verdict
    baseline: Verdict | None
    impossible: bool
    extra_cost: Cost | None
    level: int | None
    unique: bool | None
    changes: dict[str, tuple[int, int]] = attrs.field(repr=False, hash=False)
    formula: str | None
    summary: tuple[str, ...] = attrs.field(repr=False)

    def __bool__(self) -> bool:
        # So that `if whatif(...)` cannot pass on a refused certificate.
        return self.verdict.verified

    def _repr_html_(self) -> str:
        from checker.cli.notebook import VALUES_SHOWN, summary_html
        from checker.cli.verdicts import headline

        changes = [(name, f"{old} to {new}") for name, (old, new) in self.changes.items()]
        hidden = len(changes) - VALUES_SHOWN
        notes = [f"{hidden:,} more values change."] if hidden > 0 else []
        notes.append(f"The checker's verdict on what was asked for: {headline(self.verdict)}")
        return summary_html(" ".join(self.summary), changes[:VALUES_SHOWN], notes)
