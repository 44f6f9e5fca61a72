"""Prints steps as inferences, and reasons as lists. No text is read as markup."""

import sys

from certify.explanation.description import Description, ShownClause
from certify.explanation.listings import Answer, Listing
from certify.explanation.notation import ASCII, printable
from formats.errors import FileError
from formats.proofs.steps import Comment

DEEPEST_INDENT = 8  # Scopes are indented up to this many levels.
LONGEST_BAR = 60  # The most characters in the line between premises and conclusions.
ITEMS_SHOWN = 12  # The most items of a list that are printed.


class Terminal:
    def __init__(self, is_full: bool = False) -> None:
        self._most = None if is_full else ITEMS_SHOWN
        self._spelled_out: set[int] = set()  # A rule's constraints are printed only once.
        self._console = None
        if sys.stdout and sys.stdout.isatty():
            from rich.console import Console

            self._console = Console(markup=False, emoji=False, highlight=False, soft_wrap=True)
        self._encoding = getattr(sys.stdout, "encoding", None) or "utf-8"

    def show(self, item: Description | Comment) -> None:
        if isinstance(item, Comment):
            self.say(f"Comment: {printable(item.text)}", "dim")
            return
        margin = "  " * min(item.depth, DEEPEST_INDENT)
        detail = f": {item.detail}" if item.detail else ""
        self.say(f"{margin}Step {item.index} (line {item.line}). {item.rule}{detail}", "bold")
        premises = _rows(item.premises, item.premise_count)
        conclusions = _rows(item.conclusions, item.conclusion_count)
        width = min(max(map(len, premises + conclusions), default=0), LONGEST_BAR)
        bar = ["-" * width] if premises and conclusions else []
        for rows, style in (premises, ""), (bar, "dim"), (conclusions, "green"):
            for row in rows:
                self.say(f"{margin}    {row}", style)
        self.say(f"{margin}    {item.bounds}", "cyan")

    def show_answer(self, answer: Answer) -> None:
        self.say(f"{answer.question} {answer.summary}", "bold")
        for part in answer.parts:
            self.say(f"  {f'{part.amount}: ' if part.amount else ''}{part.claim}", "cyan")
            for each in part.listings:
                self.show_listing(each, "    ")

    def show_listing(self, listing: Listing, margin: str = "") -> None:
        if listing.caption:
            self.say(f"{margin}{listing.caption}:", "dim" if margin else "bold")
        shown = listing.items[: self._most]
        for text, figure, is_given_up, rule, details in shown:
            note = f" ({figure}{', given up' if is_given_up else ''})" if figure else ""
            self.say(f"{margin}  - {printable(text)}{note}")
            for line in () if rule in self._spelled_out else details:
                self.say(f"{margin}      {line}", "dim")
            self._spelled_out.add(rule)
        if listing.total > len(shown):
            self.say(f"{margin}  and {listing.total - len(shown):,} more", "dim")

    def say(self, text: str, style: str = "") -> None:
        if not self._encoding.lower().startswith("utf"):
            text = text.translate(ASCII).encode("ascii", "backslashreplace").decode()
        try:
            if self._console:
                self._console.print(text, style=style)
            else:
                print(text)
        except BrokenPipeError:
            raise
        except OSError as error:
            raise FileError(f"<stdout>: cannot write: {error.strerror}") from None


class Transcript(Terminal):
    """Keeps the lines in place of printing them."""

    def __init__(self, is_full: bool = False) -> None:
        super().__init__(is_full)
        self.lines: list[str] = []

    def say(self, text: str, style: str = "") -> None:
        self.lines.append(text)


def _rows(clauses: tuple[ShownClause, ...], count: int) -> list[str]:
    rows = [f"{f'{c.number}:' if c.number else '':<6} {c}" for c in clauses]
    return rows + [f"and {count - len(rows):,} more"] * (count > len(rows))
