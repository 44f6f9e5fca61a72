"""Pieces of HTML. All text goes through `element`, which escapes it."""

import re
from collections.abc import Container, Iterable, Sequence
from html import escape
from itertools import pairwise

from certify.explanation.listings import Item, Listing
from certify.explanation.notation import printable

CELL_CHARACTERS = 4096  # An element's text is cut after this many characters by default.
NAME_CHARACTERS = 300  # The text of a list item is cut after this many characters.
ITEMS_OPEN = 12  # The items of a long list that are visible before it is unfolded.
TERMS_IN_A_LINE = 3  # A sum of no more terms than this is left in one piece.
BEFORE_A_SIGN = re.compile(r"“[^”]*”|\[[^]“]*]| (?=[-+≤≥=] )")  # outside quotes and brackets


def element(tag: str, text: str, length: int = CELL_CHARACTERS) -> str:
    return f"<{tag}>{escape(printable(text, length))}</{tag}>"


def whole(tag: str, text: str) -> str:
    """An element whose text is never cut, such as a statement, which ends with its limit."""
    return element(tag, text, len(text))


def statement(text: str) -> str:
    """A whole statement. A sum's lines break between its terms, and not inside them."""
    cuts = [found.end() for found in BEFORE_A_SIGN.finditer(text) if found[0] == " "]
    pieces = [text[start:end] for start, end in pairwise([0, *cuts, len(text)])]
    if len(pieces) <= TERMS_IN_A_LINE:
        return whole("code", text)
    return f"<code>{' '.join(whole('span', piece.rstrip()) for piece in pieces)}</code>"


def aside(text: str) -> str:
    return f'<div class="aside">{element("p", text)}</div>'


def folded(summary: str, html: str) -> str:
    """HTML that is shown once the reader asks for it, and always in print."""
    return f"<details>{element('summary', summary)}{html}</details>"


def fold_after(shown: int, pieces: Sequence[str], noun: str) -> str:
    """Joins pieces of HTML, and folds away those past the first few."""
    if len(pieces) <= shown + 2:
        return "".join(pieces)
    rest = folded(f"{len(pieces) - shown:,} more {noun}", "".join(pieces[shown:]))
    return "".join(pieces[:shown]) + rest


def facts(name: str, rows: Iterable[tuple[str, str]]) -> str:
    cells = (f"<tr>{element('th', label)}{element('td', text)}</tr>" for label, text in rows)
    return f'<table id="{name}">{"".join(cells)}</table>'


def table(name: str, headings: Iterable[str], rows: Iterable[Iterable[str]]) -> str:
    """A cell may have several lines."""
    head = "".join(element("th", heading) for heading in headings)
    body = "".join(f"<tr>{''.join(map(_cell, row))}</tr>" for row in rows)
    return f'<table id="{name}"><thead><tr>{head}</tr></thead>{body}</table>'


def listed(listing: Listing, shown: int = ITEMS_OPEN, linked: Container[int] = ()) -> str:
    """The items past `shown` are folded away. The rules in `linked` have a card on the page."""
    rows = [_item(item, item.rule in linked) for item in listing.items]
    if listing.total > len(rows):
        rows.append(f"<li>{element('i', f'and {listing.total - len(rows):,} more')}</li>")
    html = element("h4", listing.caption) if listing.caption else ""
    if len(rows) <= shown + 2:
        return f"<div>{html}<ul>{''.join(rows)}</ul></div>"
    rest = folded(f"{listing.total - shown:,} more", f"<ul>{''.join(rows[shown:])}</ul>")
    return f"<div>{html}<ul>{''.join(rows[:shown])}</ul>{rest}</div>"


def _item(item: Item, has_card: bool) -> str:
    text = element("span", item.text, NAME_CHARACTERS)
    details = item.details
    if has_card:
        text = f'<a href="#rule{item.rule}">{text}</a>'
    if has_card and len(details) > 1:  # The card has them all.
        details = (details[0].removesuffix(":"),)
    mark = element("em", "given up") if item.is_given_up else ""
    figure = element("b", item.figure) if item.figure else ""
    return f"<li>{text}{mark}{figure}{''.join(element('small', line) for line in details)}</li>"


def _cell(text: str) -> str:
    return f"<td>{''.join(element('div', line) for line in text.splitlines())}</td>"
