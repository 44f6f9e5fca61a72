"""A rule on the page: its label, and each of its constraints with how it fares in the solution."""

from collections.abc import Iterable, Sequence

from certify.explanation.binding import price_text
from certify.explanation.listings import Item, Listing
from certify.explanation.markup import (
    NAME_CHARACTERS,
    element,
    fold_after,
    folded,
    listed,
    statement,
    whole,
)
from certify.explanation.notation import counted
from certify.explanation.prices.pricing import Prices
from certify.explanation.problem.constraints import Constraint, constraint_of
from certify.explanation.problem.objective import Part
from certify.explanation.problem.phrasing import coverage, place
from certify.explanation.problem.rulebook import Rule
from certify.explanation.wording import Wording

CONSTRAINTS_OPEN = 3  # The constraints of one label that are visible before it is unfolded.
CONSTRAINTS_KEPT = 60  # The most constraints of one label that are on the page at all.
TERMS_OPEN = 30  # A longer statement is folded away, behind its first terms.
FIRST_TERMS = 8
# A statement is written whole if it has no more than its rule's share of this many terms.
TERMS_ON_A_PAGE = 12_000
TERMS_KEPT = 1000  # Whatever its share, a statement or a sum is cut after this many terms.


class Cards:
    """Makes cards until they fill `room` bytes. A full report has no such limit."""

    def __init__(self, wording: Wording, prices: Prices | None, room: int) -> None:
        self._wording = wording
        self._prices = prices
        self._room = room
        self._longest = max(
            TERMS_OPEN, min(TERMS_ON_A_PAGE // max(len(wording.book), 1), TERMS_KEPT)
        )

    def of_rules(self, rules: Iterable[Rule]) -> dict[int, str]:
        """The cards of as many rules as there is room for, by their numbers. Each has an anchor."""
        cards: dict[int, str] = {}
        for rule in rules:
            if not self.has_room:
                break
            if rule.number not in cards:
                cards[rule.number] = self.card(rule, anchor=f' id="rule{rule.number}"')
        return cards

    @property
    def has_room(self) -> bool:
        return self._room > 0 or self._wording.is_full

    def card(self, rule: Rule, figure: str = "", anchor: str = "") -> str:
        wording, groups, prices = self._wording, rule.groups, self._prices
        if prices and not prices.are_for_whole_rules and len(groups) > 1 and not rule.helpers:
            groups = sorted(groups, key=lambda group: not any(n in prices.amounts for n in group))
        blocks: list[str] = []
        for group in groups[: wording.most(CONSTRAINTS_KEPT)]:
            if blocks and not self.has_room:
                break
            blocks.append(self._spend(self._constraint(constraint_of(wording.formula, group))))
        body = fold_after(CONSTRAINTS_OPEN, blocks, "constraints")
        if left := len(groups) - len(blocks):
            body += element("i", f"and {left:,} more, which are not on this page")
        head = element("span", rule.label or "No label", NAME_CHARACTERS)
        head += element("b", figure) if figure else ""
        note = coverage(rule)
        head = f"<h3>{head}</h3>{element('mark', note.capitalize()) if note else ''}"
        return self._spend(f'<article class="rule"{anchor}>{head}') + f"{body}</article>"

    def part(self, part: Part, is_labelled: bool) -> str:
        """A part of the objective, as a block for a card."""
        wording, terms = self._wording, len(part.terms)
        long = wording.phrasing.part(part) if terms <= TERMS_KEPT or wording.is_full else ""
        html = element("h4", part.label, NAME_CHARACTERS) if is_labelled and part.label else ""
        html += _folding(wording.phrasing.part(part, FIRST_TERMS), long, terms)
        if wording.model is not None:
            value = wording.notation.bound(part.value(wording.model))
            html += f"<footer>{element('b', f'value {value}')}</footer>"
        return self._spend(f"<div>{html}</div>")

    def _constraint(self, constraint: Constraint) -> str:
        wording, terms = self._wording, len(constraint.terms) + len(constraint.conditions)
        phrasing, model = wording.phrasing, wording.model
        is_whole = terms <= self._longest or wording.is_full
        long = phrasing.statement(constraint) if is_whole else ""
        html = _folding(phrasing.statement(constraint, FIRST_TERMS), long, terms)
        figures = [phrasing.cost(constraint)]
        if model:
            figures += phrasing.standing(constraint, model)
            html += "" if constraint.is_clause else self._working(constraint, model)
        if self._prices:
            figures.append(price_text(wording, self._prices, constraint))
        said = "".join(element("b", each) for each in figures if each)
        return f"<div>{html}<footer>{said}{element('small', place(constraint))}</footer></div>"

    def _working(self, constraint: Constraint, model: Sequence[int]) -> str:
        """Lists what the constraint's value is made of, so that the reader can add it up."""
        wording = self._wording
        terms, count = wording.phrasing.working(constraint, model, wording.most(TERMS_KEPT))
        if count == len(terms) and all(amount == "1" for _, amount in terms):
            names = ", ".join(name for name, _ in terms)
            return whole("p", f"Counted in the solution: {names}") if terms else ""
        items = tuple(Item(*term) for term in terms)
        html = listed(
            Listing("In the solution, these add up to its value", items, count), TERMS_OPEN
        )
        return f'<section class="sum">{html}</section>'

    def _spend(self, html: str) -> str:
        self._room -= len(html.encode())
        return html


def _folding(short: str, long: str, terms: int) -> str:
    """`long` has all the terms or is empty, and `short` has only the first."""
    if long and terms <= TERMS_OPEN:
        return statement(long)
    rest = folded(f"All {counted(terms, 'term')}", statement(long)) if long else ""
    return statement(short) + rest
