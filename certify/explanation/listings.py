"""The pieces of text that the terminal and the page both show."""

from collections.abc import Sequence
from typing import NamedTuple

ITEMS_KEPT = 60  # The most items that a listing keeps, unless everything is asked for.


class Item(NamedTuple):
    """One entry of a list, with the weight, price or value that is shown beside it."""

    text: str
    figure: str = ""
    is_given_up: bool = False  # marked among the wishes of a reason
    # If the text is a label: the number of its rule, and a few lines on what that really says.
    rule: int = 0
    details: tuple[str, ...] = ()


class Listing(NamedTuple):
    """A list with a caption. It holds only the first few of its `total` items."""

    caption: str
    items: tuple[Item, ...]  # the first few
    total: int


class AnswerSection(NamedTuple):
    """One section of the answer to "why not better?": a claim, and its part of the bound."""

    amount: str  # Such as "Cost 2". It is empty if the claim is that there is no solution at all.
    claim: str
    listings: tuple[Listing, ...] = ()


class Answer(NamedTuple):
    question: str
    summary: str
    parts: tuple[AnswerSection, ...]


def listing(caption: str, items: Sequence[Item], kept: int | None = ITEMS_KEPT) -> Listing:
    return Listing(caption, tuple(items[:kept]), len(items))
