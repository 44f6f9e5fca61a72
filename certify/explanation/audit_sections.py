"""The page's main sections: the decision, the rules that bind, why not better, and all rules."""

import shlex
from collections.abc import Iterator
from itertools import chain

from certify.explanation.binding import at_their_limit, price_meaning, priced_rules, rule_price
from certify.explanation.cards import Cards
from certify.explanation.listings import ITEMS_KEPT, Answer, Listing
from certify.explanation.markup import (
    ITEMS_OPEN,
    NAME_CHARACTERS,
    aside,
    element,
    fold_after,
    folded,
    listed,
)
from certify.explanation.meaning import limit
from certify.explanation.notation import counted, printable
from certify.explanation.problem.phrasing import goal_title
from certify.explanation.stages import Report, Stage
from formats.values.weight import HARD

# The bytes that cards may fill: for the objective, for the rules that bind, and for all the rules.
OBJECTIVE_BYTES, BINDING_BYTES, RULE_BYTES = 40_000, 120_000, 480_000
CARDS_OPEN = 4  # The cards of the rules that bind that are visible before the rest is unfolded.
READING = (
    "Each constraint is written from the file that was checked, whatever its label says. “Yes”"
    " counts as 1 and “no” as 0, and so does a condition in square brackets. The slack is how far a"
    " constraint is from its limit."
)


class AuditSections:
    """`file` is the name of the formula's file, for the commands that the page suggests."""

    def __init__(self, report: Report, file: str | None) -> None:
        self._report = report
        wording, findings, stages = report
        self._wording, self._findings = wording, findings
        self._path = f"./{file}" if file and file.startswith("-") else file  # It is no option.
        book, falsified = wording.book, findings.verdict.falsified
        self._given_up, self._lost = wording.given_up("", falsified)
        self._answers = [stage.answer(falsified) for stage in stages]
        self._several = book.covering_several()
        # Where not all rules fit, those that the page names or warns of are the ones to keep.
        parts = [part for answer in self._answers if answer for part in answer.parts]
        listings = [*(each for part in parts for each in part.listings), self._given_up]
        named = (item.rule for each in listings for item in each.items if item.rule)
        priced = sorted(findings.prices.amounts) if findings.prices else []
        rules = chain(map(book.rule_of, named), self._several, map(book.rule_of, priced), book)
        room = RULE_BYTES if book.names else RULE_BYTES // 10  # Few will read numbered clauses.
        self._cards = Cards(wording, findings.prices, room).of_rules(rules)

    def __iter__(self) -> Iterator[str]:
        if self._wording.model is not None:
            yield from self._decision()
            yield from self._objectives()
            yield from self._wishes()
        for stage, answer in zip(self._report.stages, self._answers, strict=True):
            yield from self._binding(stage)
            yield from self._reasons(answer) if answer else ()
        yield from self._all_rules()
        yield from self._what_if()

    def _decision(self) -> Iterator[str]:
        wording = self._wording
        chosen, others = self._report.decision(""), wording.values("", chosen=False)
        yield element("h2", "The decision")
        yield f'<div class="values">{listed(chosen, 3 * ITEMS_OPEN)}</div>'
        if others.total:
            other = "other " if chosen.total else ""
            summary = f"{counted(others.total, f'{other}choice')}: no, or 0"
            yield folded(summary, f'<div class="values">{listed(others, others.total)}</div>')
        if helpers := wording.formula.variables - chosen.total - others.total:
            yield aside(f"Left out: {counted(helpers, 'helper variable')}, with no name.")

    def _objectives(self) -> Iterator[str]:
        for stage in self._report.stages:
            wording, goal = stage.wording, stage.wording.book.goal
            if goal is None or goal.levels:
                continue
            cards, parts = Cards(wording, None, OBJECTIVE_BYTES // len(self._report.stages)), []
            for part in goal.parts:
                if cards.has_room:
                    parts.append(cards.part(part, is_labelled=len(goal.parts) > 1))
            if len(parts) < len(goal.parts):
                parts.append(element("i", f"and {len(goal.parts) - len(parts):,} more parts"))
            title = element("span", stage.titled(goal_title(goal, wording.book.has_wishes)))
            body = fold_after(CARDS_OPEN, parts, "parts")
            yield f'<article class="rule"><h3>{title}</h3>{body}</article>'

    def _wishes(self) -> Iterator[str]:
        wording, total = self._wording, self._given_up.total
        if wording.book.goal and not wording.book.has_wishes:
            return
        yield element("h2", "What the solution gives up")
        if not total:
            yield element("p", "Nothing: it meets every wish.")
            return
        wishes = "one wish" if total == 1 else f"{total:,} wishes"
        cost = (
            "" if wording.formula.ranks else f", at a cost of {wording.notation.bound(self._lost)}"
        )
        yield element("p", f"It keeps every rule and gives up {wishes}{cost}.")
        yield self._listed(self._given_up)

    def _binding(self, stage: Stage) -> Iterator[str]:
        wording, prices = stage.wording, stage.prices
        # Slack does not depend on the level, so only the first says which rules have none.
        at_limit = wording.rules("", at_their_limit(wording, prices) if stage.level <= 1 else ())
        if not (at_limit.total or (prices and prices.amounts)):
            return
        yield element("h2", stage.titled("The rules that bind"))
        if prices and prices.amounts:
            yield element("p", price_meaning(wording, prices))
            found, total = priced_rules(wording, prices, wording.most(ITEMS_KEPT))
            maker, cards = Cards(wording, prices, BINDING_BYTES // len(self._report.stages)), []
            for each in found:
                if maker.has_room:
                    figure = rule_price(wording, prices, each) if prices.are_for_whole_rules else ""
                    cards.append(maker.card(each.rule, figure))
            if total > len(cards):
                yield aside(f"{total:,} rules have a price. These are the first {len(cards):,}.")
            yield fold_after(CARDS_OPEN, cards, "rules")
        if at_limit.total:
            summary = f"No slack, but no price: {counted(at_limit.total, 'rule')}"
            yield folded(summary, self._listed(at_limit))

    def _reasons(self, answer: Answer) -> Iterator[str]:
        yield element("h2", answer.question)
        yield element("p", answer.summary)
        for amount, claim, listings in answer.parts:
            figure = element("b", amount) if amount else ""
            yield f'<section class="reason"><h3>{figure}{element("span", claim)}</h3>'
            yield f'<div class="lists">{"".join(map(self._listed, listings))}</div></section>'

    def _all_rules(self) -> Iterator[str]:
        wording, cards = self._wording, self._cards
        formula, total = wording.formula, len(wording.book)
        yield element(
            "h2", "All the rules and wishes" if wording.book.has_wishes else "All the rules"
        )
        yield aside(READING)
        if wording.model is None:
            yield from self._objectives()
        if formula.top is not HARD:
            yield element("p", f"Nothing is a solution that {limit(formula)}.")
        first = {rule.number for rule in self._several}
        if first:
            many = f"{len(first):,} labels cover more than one constraint. They come first."
            one = "One label covers more than one constraint. It comes first."
            yield element("p", many if len(first) > 1 else one)
        order = sorted(cards, key=lambda number: (number not in first, number))
        yield fold_after(ITEMS_OPEN, [cards[number] for number in order], "rules")
        if total > len(cards):
            yield element(
                "p", f"{total - len(cards):,} of the {total:,} rules are not on this page."
            )
        yield self._listed(wording.ranges("The values that the variables may take"))
        if self._path and not wording.is_full:
            yield aside(
                "Long lists and long sums may be cut here. The option --full makes a page with"
                " nothing cut, and this command lists the whole problem:"
            )
            yield element("pre", shlex.join(["maxcert", "show", self._path]))

    def _what_if(self) -> Iterator[str]:
        if self._path and (condition := self._condition()):
            yield element("h2", "Why not this?")
            yield element(
                "p", "To learn what it costs to insist on a wish or a choice, with a proof:"
            )
            words = ["maxcert", "whatif", self._path, condition, "-o", "whatif.mcert"]
            yield element("pre", shlex.join(words))

    def _condition(self) -> str | None:
        """The dearest clause that the solution gives up, as a condition that `whatif` reads."""
        wording = self._wording
        formula, names = wording.formula, wording.notation.names
        clauses = (n for n in self._findings.verdict.falsified if n <= len(formula))
        dearest = max(clauses, key=formula.weight, default=None)
        if dearest is None:
            return None
        text = label.text if (label := names.label_of(dearest)) else ""
        if wording.book.is_in_goal(dearest):
            variable, at_least, bound = formula.literals(dearest)[0]
            name = names.variables.get(variable, f"x{variable}")
            text = f"{name}{'>=' if at_least else '<='}{bound}"
        is_usable = text and printable(text, NAME_CHARACTERS) == text and text[0] != "-"
        return text if is_usable else f"clause {dearest}"

    def _listed(self, listing: Listing) -> str:
        return listed(listing, ITEMS_OPEN, self._cards)
