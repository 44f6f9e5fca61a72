"""Pieces of HTML. All text goes through `element`, which escapes it."""

from collections.abc import Iterable
from html import escape

from certify.explanation.notation import printable
from certify.explanation.wording import Item, Listing

CELL_CHARACTERS = 4096  # An element's text is cut after this many characters by default.
NAME_CHARACTERS = 200  # The text of a list item is cut after this many characters.
ITEMS_OPEN = 12  # The items of a long list that are visible before it is unfolded.


def element(tag: str, text: str, length: int = CELL_CHARACTERS) -> str:
    return f"<{tag}>{escape(printable(text, length))}</{tag}>"


def aside(text: str) -> str:
    return f'<div class="aside">{element("p", text)}</div>'


def facts(name: str, rows: Iterable[tuple[str, str]]) -> str:
    cells = (f"<tr>{element('th', label)}{element('td', text)}</tr>" for label, text in rows)
    return f'<table id="{name}">{"".join(cells)}</table>'


def table(name: str, headings: Iterable[str], rows: Iterable[Iterable[str]]) -> str:
    """A cell may have several lines."""
    head = "".join(element("th", heading) for heading in headings)
    body = "".join(f"<tr>{''.join(map(_cell, row))}</tr>" for row in rows)
    return f'<table id="{name}"><thead><tr>{head}</tr></thead>{body}</table>'


def listed(listing: Listing, shown: int | None = None) -> str:
    """The items past `shown` are folded away."""
    rows = list(map(_item, listing.items))
    if listing.total > len(rows):
        rows.append(f"<li>{element('i', f'and {listing.total - len(rows):,} more')}</li>")
    html = element("h4", listing.caption) if listing.caption else ""
    if shown is None or len(rows) <= shown + 2:
        return f"<div>{html}<ul>{''.join(rows)}</ul></div>"
    summary = element("summary", f"{listing.total - shown:,} more")
    folded = f"<details>{summary}<ul>{''.join(rows[shown:])}</ul></details>"
    return f"<div>{html}<ul>{''.join(rows[:shown])}</ul>{folded}</div>"


def _item(item: Item) -> str:
    mark = element("em", "given up") if item.is_given_up else ""
    figure = element("b", item.figure) if item.figure else ""
    return f"<li>{element('span', item.text, NAME_CHARACTERS)}{mark}{figure}</li>"


def _cell(text: str) -> str:
    return f"<td>{''.join(element('div', line) for line in text.splitlines())}</td>"
