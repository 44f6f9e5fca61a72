"""The names in a formula's comments. No verdict depends on them, so none of this is trusted."""

import re
from bisect import bisect_right
from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property
from itertools import groupby

from formats.quick_typing import Any, NamedTuple, TypeAlias
from formats.values.formula import Formula, Remark
from formats.values.text import HIDDEN
from formats.values.weight import HARD

ESCAPE = r"\\u\{(10[0-9a-f]{4}|[0-9a-f]{1,5})\}"
Tag: TypeAlias = tuple[str, bool, int]  # An entry's label, whether it is a reward, and its level.


class Label(NamedTuple):
    """A name for a run of consecutive clauses."""

    text: str
    clauses: range  # The clauses' numbers.
    is_reward: bool = False  # If so, a soft clause's weight is shown as a gain for satisfying it.


class Names:
    """The names that a formula's comments give to its variables and clauses.

    `variables` maps variable numbers to names, and `labels` is in the order of the clauses.
    """

    def __init__(self, formula: Formula) -> None:
        self._formula = formula
        # A formula never changes, and one command may ask for its names many times. So they are
        # kept with it, as a cached property would be.
        if "_names" not in vars(formula):
            vars(formula)["_names"] = variable_names(formula), _labels(formula)
        self.variables: dict[int, str] = vars(formula)["_names"][0]
        self.labels: list[Label] = vars(formula)["_names"][1]
        self._starts = [label.clauses.start for label in self.labels]

    def __bool__(self) -> bool:
        return bool(self.variables or self.labels)

    def label_of(self, clause: int) -> Label | None:
        place = bisect_right(self._starts, clause) - 1
        return self.labels[place] if place >= 0 and clause in self.labels[place].clauses else None

    def rewards(self) -> int:
        """The total scaled weight of the soft clauses and rows that are labelled as rewards."""
        weight_of = self._formula.weight
        offered = (weight_of(n) for each in self.labels if each.is_reward for n in each.clauses)
        return sum(weight for weight in offered if weight is not HARD)


def _labels(formula: Formula) -> list[Label]:
    """A label lasts until the next one."""
    texts, starts, rewarded = [], [], set()
    for before, comment in formula.remarks:
        _, statement = _first_word(comment.decode(errors="backslashreplace"))
        keyword, text = _first_word(statement)
        if keyword == "label":
            texts.append(_unescaped(text))
            starts.append(before + 1)
        elif statement == "reward":
            rewarded.add(len(texts))
    spans = map(range, starts, [*starts[1:], formula.entries + 1])
    found = enumerate(zip(texts, spans, strict=True), 1)
    return [Label(text, span, k in rewarded) for k, (text, span) in found if text and span]


def variable_names(formula: Formula) -> dict[int, str]:
    """The name of each variable that has one. It is far quicker than `Names`."""
    names, highest = {}, formula.variables
    if isinstance(formula.remarks, Remarks):
        stated = formula.remarks.variables.items()
        return {number: name for number, name in stated if name and 1 <= number <= highest}
    for _, comment in formula.remarks:
        words = comment.decode(errors="backslashreplace").split(None, 3)
        if len(words) == 4 and words[1] == "varname":
            number = words[2]
            is_number = number.isascii() and number.isdigit() and len(number) < 10
            if is_number and 1 <= (variable := int(number)) <= highest:
                names[variable] = _unescaped(words[3].rstrip())
    return names


class Remarks(Sequence[Remark]):
    """The comments for these names, and for a tag on each entry. Most runs never need them."""

    def __init__(self, variables: Mapping[int, str], tags: Sequence[Tag]) -> None:
        self.variables = variables
        self._tags = tags

    @cached_property
    def _made(self) -> tuple[Remark, ...]:
        labels, first = [], 1
        for (text, is_reward), run in groupby([tag[:2] for tag in self._tags]):
            after = first + len(list(run))
            if text:
                labels.append(Label(text, range(first, after), is_reward))
            first = after
        return tuple(remarks_for(self.variables, labels, len(self._tags)))

    def __len__(self) -> int:
        return len(self._made)

    def __getitem__(self, place: Any) -> Any:
        return self._made[place]

    def __iter__(self) -> Iterator[Remark]:
        return iter(self._made)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Sequence) and self._made == tuple(other)


def remarks_for(
    variables: Mapping[int, str], labels: Sequence[Label], clauses: int
) -> list[Remark]:
    """The comments from which `Names` reads these names back. `clauses` is the formula's length."""
    names = zip(variables, _all_escaped(list(variables.values())), strict=True)
    remarks = [(0, b"c varname %d %s" % each) for each in names]
    texts = _all_escaped([label.text for label in labels])
    following = [*[label.clauses.start for label in labels], clauses + 1][1:]
    for (_, span, is_reward), text, start in zip(labels, texts, following, strict=True):
        remarks.append((span.start - 1, b"c label " + text))
        if is_reward:
            remarks.append((span.start - 1, b"c reward"))
        if span.stop < start:
            remarks.append((span.stop - 1, b"c label"))
    return remarks


def _all_escaped(texts: list[str]) -> list[bytes]:
    """Usually no text needs an escape, and one look at them all shows that."""
    joined = "".join(texts)
    is_plain = joined.isascii() and joined.isprintable() and " " not in joined
    return list(map(str.encode, texts if is_plain and "\\" not in joined else map(escaped, texts)))


def _first_word(text: str) -> tuple[str, str]:
    """Splits the text into its first word and the rest. Either may be empty."""
    words = [*text.strip().split(None, 1), "", ""]
    return words[0], words[1]


def escaped(text: str) -> str:
    """Escapes hidden characters and white space at either end, so that a comment keeps the text."""
    text = text.replace("\\u{", "\\u{5c}u{")
    if not (text.isascii() and text.isprintable()):  # Most names need no pattern, which is slow.
        text = re.sub(HIDDEN, lambda found: _escape(found[0]), text)
    if text[:1].isspace():
        text = _escape(text[0]) + text[1:]
    if text[-1:].isspace():
        text = text[:-1] + _escape(text[-1])
    return text


def _escape(character: str) -> str:
    return f"\\u{{{ord(character):x}}}"


def _unescaped(text: str) -> str:
    return re.sub(ESCAPE, lambda code: chr(int(code[1], 16)), text) if "\\" in text else text
