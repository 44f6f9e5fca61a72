"""Puts a solution and the reasons for a bound into words, for the terminal and the report.

The text is for readers from outside the field. It calls a hard clause a *rule* and a soft clause a
*wish*, and uses the formula's own names and labels where it has them.
"""

from collections import Counter
from collections.abc import Container, Iterable, Iterator, Mapping, Sequence
from fractions import Fraction
from itertools import accumulate
from typing import NamedTuple, cast

from certify.explanation.notation import Notation, counted
from certify.explanation.reasons.account import Account, Price, Reason
from formats.values.formula import BOOLEAN_RANGE, Formula
from formats.values.weight import HARD

# The most items that a listing keeps. A listing of values keeps five times as many.
ITEMS_KEPT = 60
LEANED_ON = 8  # How many of the most cited wishes, and of the most cited rules, are listed.
CLAUSES_RANKED = 100 * ITEMS_KEPT  # Only this many of the most cited clauses count towards that.
RULES_IN_A_PRICE = 3  # The most rules that are named beside one price.
SECOND_PROOF = (
    "This certificate mixes all weights together, so the reasons come from a second proof of the"
    " same bound, made and verified just now."
)


class Item(NamedTuple):
    """One entry of a list, with the weight, price or value that is shown beside it."""

    text: str
    figure: str = ""
    is_given_up: bool = False  # marked among the wishes of a reason


class Listing(NamedTuple):
    """A list with a caption. It holds only the first few of its `total` items."""

    caption: str
    items: tuple[Item, ...]  # the first few
    total: int


class AnswerSection(NamedTuple):
    """One section of the answer to "why not better?": a claim, and the cost that it explains."""

    amount: str  # Empty if the claim is that there is no solution at all.
    claim: str
    listings: tuple[Listing, ...] = ()


class Answer(NamedTuple):
    question: str
    summary: str
    parts: tuple[AnswerSection, ...]


def listing(caption: str, items: Sequence[Item]) -> Listing:
    return Listing(caption, tuple(items[:ITEMS_KEPT]), len(items))


class Wording:
    def __init__(self, formula: Formula) -> None:
        self._formula = formula
        self.notation = Notation(formula)
        self._names = self.notation.names
        self._soft_counts: dict[range, int] = {}

    def condition(self, number: int) -> str:
        """Names a clause by its label.

        Its literals are added if it has none, or is one of several wishes with the same label.
        """
        label, weights = self._names.label_of(number), self._formula.weights
        if label and weights[number - 1] is not HARD and label.clauses not in self._soft_counts:
            self._soft_counts[label.clauses] = sum(
                weights[n - 1] is not HARD for n in label.clauses
            )
        if label and (weights[number - 1] is HARD or self._soft_counts[label.clauses] == 1):
            return label.text
        clause = self.notation.clause(self._formula.literals(number))
        return f"{label.text if label else f'Clause {number}'}: {clause}"

    def wishes(self, caption: str, numbers: Iterable[int], broken: Container[int] = ()) -> Listing:
        """Lists soft clauses with their weights: the `broken` ones first, and then the heaviest."""
        weights = self._formula.weights
        return self._figured(
            caption, {n: cast(int, weights[n - 1]) for n in numbers if weights[n - 1]}, broken
        )

    def values(self, model: Sequence[int]) -> Listing:
        """Lists the values of the named variables, except the Boolean ones that are false."""
        shown = [
            Item(name, "yes" if is_boolean else str(model[variable - 1]))
            for variable, name in sorted(self._names.variables.items())
            for is_boolean in [self._formula.range_of(variable) == BOOLEAN_RANGE]
            if model[variable - 1] or not is_boolean
        ]
        return Listing("", tuple(shown[: 5 * ITEMS_KEPT]), len(shown))

    def answer(self, account: Account, falsified: Iterable[int] = ()) -> Answer:
        broken = set(falsified)
        parts = [self._reason(reason, broken) for reason in account.reasons]
        if account.unlisted:
            parts.append(
                AnswerSection(self.notation.bound(account.unlisted), "Lighter reasons, not listed.")
            )
        if account.rest:
            parts.append(self._rest(account))
        bound = self.notation.bound(account.bound)
        if account.bound is HARD:
            question, summary = "Why is there no solution?", "One of the rules has to give."
        else:
            question, summary = "Why not better?", f"Nothing costs less than {bound}."
            if len(parts) > 1:
                summary += f" These amounts add up to {bound}, and no cost is counted twice."
        second = f" {SECOND_PROOF}" if account.is_from_second_proof else ""
        return Answer(question, summary + second, tuple(parts))

    def _reason(self, reason: Reason, broken: Container[int]) -> AnswerSection:
        amount = "" if reason.amount is HARD else self.notation.bound(reason.amount)
        count, shares = len(reason.shares), set(reason.shares.values())
        if not count:
            return AnswerSection(amount, "These rules cannot all hold.", (self._rules("", reason),))
        totals = accumulate(sorted(reason.shares.values(), reverse=True))
        fewest = next((i for i, total in enumerate(totals, 1) if total >= reason.amount), count)
        if len(shares) == 1 and fewest * min(shares) == reason.amount:
            claim = (
                f"At least {'one' if fewest == 1 else fewest} of these {count:,} wishes must go."
            )
            if fewest == count:
                claim = "This wish cannot be met." if count == 1 else "These wishes must all go."
            wishes = self.wishes("Wishes, with their full cost", reason.shares, broken)
        else:
            claim = f"Of these {count:,} wishes, those that go cost at least {amount} together."
            wishes = self._figured(
                "Wishes, with the part of their cost that counts here", reason.shares, broken
            )
        listings = [wishes, self._rules("Because of these rules", reason)]
        if reason.prices:
            claim += " The proof weighs the rules at prices, whose sum need not be this cost."
            prices = self._prices("Because of these rules, at these prices", reason.prices)
            priced = {item.text for item in prices.items}
            listings = [prices, self._rules("It also uses these rules", reason, priced), wishes]
        return AnswerSection(amount, claim, tuple(each for each in listings if each.total))

    def _rest(self, account: Account) -> AnswerSection:
        part = "The rest" if account.reasons else "The proof"
        if account.cases:
            claim = (
                f"{part} is by cases: it splits the possibilities, and rules out"
                f" {counted(account.cases, 'case')} one by one. It gives no short reason."
            )
        else:
            claim = "This part is left: it is verified, but could not be traced to short reasons."
        uses = {True: Counter[str](), False: Counter[str]()}
        for number, count in Counter(account.uses).most_common(CLAUSES_RANKED):
            uses[self._formula.weights[number - 1] is HARD][self.condition(number)] += count
        listings = [self._prices("The prices of the rules, before any split", account.prices)]
        for is_hard, kind in (False, "wishes"), (True, "rules"):
            most = uses[is_hard].most_common(LEANED_ON)
            items = [Item(text, counted(count, "use")) for text, count in most]
            listings.append(listing(f"The {kind} that it leans on most", items))
        amount = "" if account.rest is HARD else self.notation.bound(account.rest)
        return AnswerSection(amount, claim, tuple(each for each in listings if each.total))

    def _figured(self, caption: str, amounts: Mapping[int, int], broken: Container[int]) -> Listing:
        ranked = sorted(amounts, key=lambda n: (n not in broken, -amounts[n]))[:ITEMS_KEPT]
        items = (
            Item(self.condition(n), self.notation.bound(amounts[n]), n in broken) for n in ranked
        )
        return Listing(caption, tuple(items), len(amounts))

    def _rules(self, caption: str, reason: Reason, shown: Container[str] = ()) -> Listing:
        """Lists a reason's hard clauses.

        Those that share a label with one of its wishes are left out, since they only define that
        wish.
        """
        own = set(filter(None, map(self._names.label_of, reason.shares)))
        numbers = list(
            self._distinct(n for n in reason.rules if self._names.label_of(n) not in own)
        )
        if shown:
            numbers = [number for number in numbers if self.condition(number) not in shown]
        items = (Item(self.condition(number)) for number in numbers[:ITEMS_KEPT])
        return Listing(caption, tuple(items), len(numbers))

    def _distinct(self, rules: Iterable[int]) -> Iterator[int]:
        """Yields the clauses, but only the first of those whose labels have the same text."""
        seen = set()
        for number in rules:
            key = label.text if (label := self._names.label_of(number)) else number
            if key not in seen:
                seen.add(key)
                yield number

    def _prices(self, caption: str, prices: Iterable[Price]) -> Listing:
        totals: dict[str, Fraction] = {}
        for amount, rules in prices:
            numbers = list(self._distinct(rules))
            text = "; ".join(map(self.condition, numbers[:RULES_IN_A_PRICE]))
            if len(numbers) > RULES_IN_A_PRICE:
                text += f"; and {len(numbers) - RULES_IN_A_PRICE:,} more"
            totals[text] = totals.get(text, 0) + amount
        ranked = sorted(totals.items(), key=lambda total: -total[1])
        return listing(caption, [Item(text, self.notation.price(price)) for text, price in ranked])
