"""Joins `v` lines that name their literals, as in the pseudo-Boolean competition: `v x1 -x2`."""

import re
from array import array

from formats.errors import FormatError, excerpt
from formats.formulas.answers import Cut, Offer
from formats.formulas.models import Decoder, resting_value
from formats.formulas.naming import decision_names
from formats.values.formula import Formula


def names_literals(text: bytes) -> bool:
    return re.search(rb"[^-+0-9\s]", text) is not None


class LiteralLines:
    """Collects `v` lines into models. A line that begins with a repeated variable begins another.

    It is used in the place of `ModelLines`, and has the same methods.
    """

    def __init__(self, name: str, formula: Formula) -> None:
        self.name = name
        self.formula = formula
        self.names = decision_names(formula)
        self.numbers = {each.encode(): variable for variable, each in self.names.items()}
        self.required = Decoder(formula).used & self.names.keys()
        self.models: list[Offer] = []
        self.empty_line = 0
        self.values: dict[int, int] = {}
        self.first_line = self.last_line = 0

    def take(self, line: int, text: bytes) -> None:
        literals = [self._literal(line, word) for word in text.split()]
        if not literals:
            return
        if literals[0][0] in self.values:
            self._end_model()
        for variable, value in literals:
            if self.values.setdefault(variable, value) != value:
                cause = f"{excerpt(self.names[variable])} is given twice, with both values"
                raise FormatError(self.name, line, cause)
        self.first_line, self.last_line = self.first_line or line, line

    def pause(self) -> None:
        """An `o` or `s` line ends no model: the next `v` line shows whether it goes on."""

    def end(self, unfinished: tuple[int, bytes] | None, last_claim: int) -> Cut | None:
        """Finishes the last model, and returns where the output was cut short, if it was."""
        if unfinished is not None:
            line, text = unfinished
            words = text.split()
            last = b"" if text[-1:].isspace() or not words else words.pop()
            self.take(line, b" ".join(words))
            if last and self._is_whole(last.lstrip(b"-~")):
                self.take(line, last)
            elif last or not words or self._lack():
                if not (words or self._lack()):
                    self._end_model()
                return Cut(line, "it ends within a model, with no line end")
        if self.values and self.last_line == last_claim and (lack := self._lack()):
            return Cut(self.last_line, lack)
        self._end_model()
        return None

    def _is_whole(self, name: bytes) -> bool:
        """Whether a last word with nothing after it names the only variable that it could."""
        unset = (each for each, variable in self.numbers.items() if variable not in self.values)
        return [each for each in unset if each.startswith(name)] == [name]

    def _literal(self, line: int, word: bytes) -> tuple[int, int]:
        is_negated = word[:1] in (b"-", b"~")
        if (variable := self.numbers.get(word[is_negated:])) is None:
            raise FormatError(self.name, line, f"{excerpt(word)} is no literal of the formula")
        return variable, int(not is_negated)

    def _lack(self) -> str:
        if not (missing := self.required - self.values.keys()):
            return ""
        return f"the model is incomplete: it gives no value to {excerpt(self.names[min(missing)])}"

    def _end_model(self) -> None:
        if not self.values:
            return
        if lack := self._lack():
            raise FormatError(self.name, self.last_line, lack)
        variables = range(1, self.formula.variables + 1)
        model = array("i", [self.values.get(x, resting_value(self.formula, x)) for x in variables])
        helpers = [variable for variable in variables if variable not in self.names]
        self.models.append(Offer(model=model, model_line=self.first_line, helpers=helpers))
        self.values, self.first_line = {}, 0
