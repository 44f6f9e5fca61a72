"""The result of judging a solver's output. Costs are in the formula's own units."""

from enum import StrEnum
from typing import Literal

import attrs

from checker.verdict import Verdict
from formats.values.weight import Cost


class Finding(StrEnum):
    CERTIFIED = "certified"
    REFUTED = "refuted"
    OPEN = "open"  # a limit or a signal came first, or the output is cut short


@attrs.frozen
class Claim:
    """One claim of a solver's output, and whether it was certified, refuted or left open.

    `statement` and `evidence` are for people: their wording may change.

    A claim of the kind `unread` stands for the end of an output that is cut short. It stays open.
    """

    kind: Literal["feasible", "cost", "optimum", "unsatisfiable", "unread"]
    statement: str
    finding: Finding
    evidence: str


@attrs.frozen(kw_only=True)
class Judgement:
    """The findings on all the claims of a solver's output.

    `cost` is the true value of the output's model, and None if there is none or it is infeasible.

    `broken_clause` is the first hard clause or row that it breaks. For a row, `shortfall` says by
    how much, in the units in which the row was written. `better_model` refutes a claim of the
    optimum or of unsatisfiability. `verdict` is the checker's, with the bounds that it proves.
    A run that is stopped before the formula is read has no verdict, and no claims.
    """

    claims: tuple[Claim, ...] = ()
    cost: Cost | None = None
    broken_clause: int | None = None
    shortfall: Cost | None = None
    better_model: tuple[int, ...] | None = attrs.field(default=None, repr=False)
    verdict: Verdict | None = None
    notes: tuple[str, ...] = ()

    @property
    def finding(self) -> Finding:
        """Refuted if any claim is, and certified only if all are."""
        findings = {claim.finding for claim in self.claims}
        if Finding.REFUTED in findings:
            return Finding.REFUTED
        return Finding.CERTIFIED if findings == {Finding.CERTIFIED} else Finding.OPEN

    def __bool__(self) -> bool:
        # So that `if judge(...)` cannot pass on a false or open claim.
        return self.finding is Finding.CERTIFIED

    def _repr_html_(self) -> str:
        from checker.cli.notebook import summary_html

        claims = [(each.finding, f"{each.statement} ({each.evidence})") for each in self.claims]
        return summary_html(self.finding.upper(), claims, self.notes)
