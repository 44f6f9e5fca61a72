"""The names in a formula's comments. No verdict depends on them, so none of this is trusted."""

import re
from bisect import bisect_right
from collections.abc import Iterator, Mapping, Sequence

from formats.quick_typing import NamedTuple
from formats.values.formula import Formula, Remark
from formats.values.text import HIDDEN
from formats.values.weight import HARD

ESCAPE = r"\\u\{(10[0-9a-f]{4}|[0-9a-f]{1,5})\}"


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
        self.variables = variable_names(formula)
        found: list[Label] = []
        for before, comment in formula.remarks:
            _, statement = _first_word(comment.decode(errors="backslashreplace"))
            keyword, text = _first_word(statement)
            if keyword == "label":
                if found:
                    found[-1] = found[-1]._replace(clauses=range(found[-1].clauses[0], before + 1))
                found.append(Label(_unescaped(text), range(before + 1, formula.entries + 2)))
            elif statement == "reward" and found:
                found[-1] = found[-1]._replace(is_reward=True)
        if found:
            found[-1] = found[-1]._replace(clauses=found[-1].clauses[:-1])
        self.labels = [label for label in found if label.text and label.clauses]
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


def variable_names(formula: Formula) -> dict[int, str]:
    """The name of each variable that has one. It is far quicker than `Names`."""
    names, highest = {}, formula.variables
    for _, comment in formula.remarks:
        words = comment.decode(errors="backslashreplace").split(None, 3)
        if len(words) == 4 and words[1] == "varname":
            number = words[2]
            is_number = number.isascii() and number.isdigit() and len(number) < 10
            if is_number and 1 <= (variable := int(number)) <= highest:
                names[variable] = _unescaped(words[3].rstrip())
    return names


def remarks_for(
    variables: Mapping[int, str], labels: Sequence[Label], clauses: int
) -> list[Remark]:
    """The comments from which `Names` reads these names back. `clauses` is the formula's length."""
    return [(before, line.encode()) for before, line in _comments(variables, labels, clauses)]


def _comments(
    variables: Mapping[int, str], labels: Sequence[Label], clauses: int
) -> Iterator[tuple[int, str]]:
    for variable, name in variables.items():
        yield 0, f"c varname {variable} {escaped(name)}"
    for place, label in enumerate(labels, 1):
        before, last = label.clauses.start - 1, label.clauses.stop - 1
        yield before, f"c label {escaped(label.text)}"
        if label.is_reward:
            yield before, "c reward"
        if last < (labels[place].clauses.start - 1 if place < len(labels) else clauses):
            yield last, "c label"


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
