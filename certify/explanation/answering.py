"""Answers "why not better?" in words, from the reasons of the proof or from the rules' prices."""

from collections import Counter
from collections.abc import Container, Iterable, Iterator
from fractions import Fraction
from itertools import accumulate
from math import ceil

from certify.explanation.binding import priced_bound
from certify.explanation.listings import ITEMS_KEPT, Answer, AnswerSection, Item, Listing, listing
from certify.explanation.notation import counted
from certify.explanation.prices.pricing import Prices
from certify.explanation.prices.relaxation import Lagrangian
from certify.explanation.reasons.account import Account, Price, Reason
from certify.explanation.wording import Wording
from formats.values.weight import HARD

LEANED_ON = 8  # How many of the most cited wishes, and of the most cited rules, are listed.
CLAUSES_RANKED = 100 * ITEMS_KEPT  # Only this many of the most cited entries count towards that.
SECOND_PROOF = (
    "This certificate has no short reasons, so they come from a second proof of the same bound,"
    " made and verified just now."
)
MINIMAL = "None can be spared: without any one of them, the others in this list can all hold."
NOT_MINIMAL = "Fewer of them may conflict too: the search for a minimal set reached its limit."


def why(
    wording: Wording, account: Account, falsified: Iterable[int] = (), prices: Prices | None = None
) -> Answer:
    """Says why nothing is better than a solution that misses `falsified`, or why there is none."""
    broken = set(falsified)
    notation = wording.notation
    if account.bound is HARD or account.is_minimal is not None:
        parts = tuple(_conflict(wording, account, reason) for reason in account.reasons)
        return Answer("Why is there no solution?", "One of the rules has to give.", parts)
    summary = f"N{notation.nothing_better(account.bound)[1:]}."
    if wording.book.goal or (prices and not account.reasons):
        return Answer("Why not better?", summary, tuple(_by_prices(wording, account, prices)))
    sections = [_reason(wording, reason, broken) for reason in account.reasons]
    if account.unlisted:
        amount = f"Cost {notation.bound(account.unlisted)}"
        sections.append(AnswerSection(amount, "Lighter reasons, not listed."))
    if account.rest:
        subject = "The rest" if account.reasons else "The proof"
        sections.append(_rest(wording, account, f"Cost {notation.bound(account.rest)}", subject))
    if len(sections) > 1:
        bound = notation.bound(account.bound)
        summary += f" These amounts add up to {bound}, and no cost is counted twice."
    second = f" {SECOND_PROOF}" if account.is_from_second_proof else ""
    return Answer("Why not better?", summary + second, tuple(sections))


def _conflict(wording: Wording, account: Account, reason: Reason) -> AnswerSection:
    rules = wording.rules("", [*reason.rules, *reason.shares])
    if rules.total == 1:
        claim = "This rule cannot hold, whatever values the variables take within their ranges."
    else:
        claim = f"These rules cannot all hold. {MINIMAL if account.is_minimal else NOT_MINIMAL}"
    return AnswerSection("", claim, (rules,))


def _by_prices(
    wording: Wording, account: Account, prices: Prices | None
) -> Iterator[AnswerSection]:
    notation, maximised = wording.notation, wording.formula.objective.maximised
    reach, subject = "At most" if maximised else "At least", "The proof"
    if prices and not prices.are_for_whole_rules:
        subject = "The rest of the proof"
        claim = "The prices show this by themselves."
        if not prices.amounts:
            claim = "The variables' ranges show this by themselves."
        elif prices.working:
            change = "Add to" if maximised else "Subtract from"
            claim += (
                f" {change} the objective each price times its constraint's slack. No solution has"
                " a negative slack, so none looks worse for it. The list below finds the best that"
                " this new sum can be, one variable at a time."
            )
        shown = priced_bound(wording, prices)
        if (whole := ceil(prices.bound)) != prices.bound and whole == account.bound:
            step, rounded = notation.bound(1), notation.value(whole)
            claim += f" The objective moves in steps of {step}, so {shown} means {rounded}."
        working = (_working(wording, prices.working),) if prices.working else ()
        yield AnswerSection(f"{reach} {shown}", claim, working)
        if whole >= account.bound:
            return
    yield _rest(wording, account, f"{reach} {notation.value(account.bound)}", subject)


def _working(wording: Wording, lagrangian: Lagrangian) -> Listing:
    """The terms that add up to the bound of the prices."""
    notation, (maximised, offset) = wording.notation, wording.formula.objective
    sign, moves = -1 if maximised else 1, lagrangian.moves
    start = "The sum with every variable at no, or as near to 0 as it can be"
    items = [Item(start, notation.price(offset + sign * lagrangian.base))]
    for column in sorted(moves, key=lambda each: (moves[each][1], each))[
        : wording.most(ITEMS_KEPT)
    ]:
        value, change = moves[column]
        text = f"{notation.name(column + 1)}: {wording.value(column + 1, value)}"
        items.append(
            Item(text, f"{'adds' if maximised else 'subtracts'} {notation.price(-change)}")
        )
    return Listing(
        "Every change that improves the sum" if moves else "No change improves the sum",
        tuple(items),
        len(moves) + 1,
    )


def _reason(wording: Wording, reason: Reason, broken: Container[int]) -> AnswerSection:
    amount = wording.notation.bound(reason.amount)
    count, shares = len(reason.shares), set(reason.shares.values())
    if not count:
        rules = wording.rules("", reason.rules)
        return AnswerSection(f"Cost {amount}", "These rules cannot all hold.", (rules,))
    totals = accumulate(sorted(reason.shares.values(), reverse=True))
    fewest = next((i for i, total in enumerate(totals, 1) if total >= reason.amount), count)
    if len(shares) == 1 and fewest * min(shares) == reason.amount:
        claim = f"At least {'one' if fewest == 1 else fewest} of these {count:,} wishes must go."
        if fewest == count:
            claim = "This wish cannot be met." if count == 1 else "These wishes must all go."
        wishes = wording.wishes("Wishes, with their full cost", reason.shares, broken)
    else:
        claim = f"Of these {count:,} wishes, those that go cost at least {amount} together."
        caption = "Wishes, with the part of their cost that counts here"
        wishes = wording.figured(caption, reason.shares, broken)
    # A hard clause on a helper variable, under the label of one of the wishes, defines that wish.
    book = wording.book
    own = set(map(book.key_of, reason.shares))
    numbers = [n for n in reason.rules if not (book.key_of(n) in own and book.helpers_in(n))]
    listings = [wishes, wording.rules("Because of these rules", numbers)]
    if reason.prices:
        caption = "Because of these rules, with the weight that the proof gives them"
        weighed = {book.key_of(number) for price in reason.prices for number in price.rules}
        others = [number for number in numbers if book.key_of(number) not in weighed]
        listings = [
            _multipliers(wording, caption, reason.prices),
            wording.rules("It also uses these rules", others),
            wishes,
        ]
    return AnswerSection(f"Cost {amount}", claim, tuple(each for each in listings if each.total))


def _rest(wording: Wording, account: Account, amount: str, subject: str) -> AnswerSection:
    cuts = f"derives {counted(account.cuts, 'further constraint')} from the rules"
    if account.cases:
        claim = (
            f"{subject} is by cases: it {f'{cuts}, ' if account.cuts else ''}splits the"
            f" possibilities, and rules out {counted(account.cases, 'case')} one by one."
            " It gives no short reason."
        )
    elif account.cuts:
        claim = f"{subject} {cuts}, and so rules out anything better. It gives no short reason."
    elif wording.book.goal:
        claim = f"{subject} is verified step by step. It gives no short reason."
    else:
        claim = "This part is left: it is verified, but could not be traced to short reasons."
    book, formula = wording.book, wording.formula
    wishes, rules, firsts = Counter[int](), Counter[int](), dict[str | int, int]()
    for number, count in Counter(account.uses).most_common(CLAUSES_RANKED):
        if formula.weight(number) is HARD:
            rules[firsts.setdefault(book.key_of(number), number)] += count
        elif not book.is_in_goal(number):
            wishes[number] += count
    most_wishes = [
        wording.wish_item(n, counted(k, "use")) for n, k in wishes.most_common(LEANED_ON)
    ]
    most_rules = [
        wording.rule_item(book.rule_of(n), counted(k, "use"))
        for n, k in rules.most_common(LEANED_ON)
    ]
    listings = [
        _multipliers(
            wording, "The weight that it gives the rules, before any split", account.prices
        ),
        listing("The wishes that it leans on most", most_wishes),
        listing("The rules that it leans on most", most_rules),
    ]
    return AnswerSection(amount, claim, tuple(each for each in listings if each.total))


def _multipliers(wording: Wording, caption: str, prices: Iterable[Price]) -> Listing:
    """Lists the multipliers of a linear bound. One that rests on several rules is shared evenly."""
    totals: dict[int, Fraction] = {}
    firsts: dict[str | int, int] = {}
    for amount, rules in prices:
        numbers = [firsts.setdefault(wording.book.key_of(n), n) for n in wording.distinct(rules)]
        for number in numbers:
            totals[number] = totals.get(number, 0) + amount / len(numbers)
    ranked = sorted(totals, key=lambda number: -totals[number])[: wording.most(ITEMS_KEPT)]
    items = (
        wording.rule_item(wording.book.rule_of(n), wording.notation.price(totals[n]))
        for n in ranked
    )
    return Listing(caption, tuple(items), len(totals))
