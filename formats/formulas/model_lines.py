"""Joins the `v` lines of an output into models, as the MaxSAT Evaluation does."""

from array import array
from contextlib import suppress

from formats.errors import FormatError
from formats.formulas.answers import Cut, Offer
from formats.formulas.models import Decoder, Incomplete, are_bits
from formats.values.formula import Formula


class ModelLines:
    """Collects `v` lines into models. A model ends where a line cannot belong to it."""

    def __init__(self, name: str, formula: Formula) -> None:
        self.name = name
        self.variables = formula.variables
        self.decoder = Decoder(formula)
        self.models: list[Offer] = []
        self.empty_line = 0  # the last `v` with nothing after it, which ends an enumeration
        self._begin_model()

    def _begin_model(self) -> None:
        self.words: list[bytes] = []
        self.first_line = self.last_line = 0
        self.by_place = True  # whether the words so far can be values in the variables' order
        self.places = 0
        self.named: set[bytes] = set()  # the variables, if the words are literals
        self.closed = False

    def take(self, line: int, text: bytes) -> None:
        # Each literal may have its own closing 0. What is longer still need not be split.
        words = text.split(None, 2 * self.variables + 8)
        if not words:
            self.empty_line = line
            return
        by_place, places = self._places_of(words)
        if self.words and self._begins_another(words, by_place, places):
            self._end_model()
        self.words += words
        self.first_line, self.last_line = self.first_line or line, line
        self.by_place &= by_place
        self.places += places
        self.named.update(word.lstrip(b"+-") for word in words if word != b"0")
        self.closed = self.decoder.boolean and len(words) > 2 and words[-1] == b"0"

    def pause(self) -> None:
        """Called at an `o` or `s` line, to end a model that lacks only unused variables.

        A model of literals is not ended here, because the next `v` line shows whether it goes on.
        """
        if self.words and self.by_place and self.places >= self.decoder.last_used:
            self._end_model()

    def end(self, unfinished: tuple[int, bytes] | None, last_claim: int) -> Cut | None:
        """Finishes the last model, and returns where the output was cut short, if it was.

        `unfinished` is a `v` line with no line end, and `last_claim` the last line with a claim. A
        solver that is killed may stop between two lines of a model, or within a number.
        """
        if unfinished is not None:
            return self._end_within(*unfinished)
        if self.words and self.last_line == last_claim and not self._has_closing_zero():
            try:
                self._keep(self._decoded())
            except Incomplete as error:
                return Cut(self.last_line, str(error))
        self._end_model()
        if self.empty_line and not self.models and not self.decoder.used:
            self.first_line = self.empty_line
            self._keep(self.decoder.model([]))
        return None

    def _end_within(self, line: int, text: bytes) -> Cut | None:
        cut = Cut(line, "it ends within a model, with no line end")
        if self.words and len(text.split(None, 1)) == 1 and not text[-1:].isspace():
            # `v -2` seems to begin another model, but may be the start of `v -22`.
            try:
                self._decoded()
            except Incomplete:
                if self._begins_another(text.split(), *self._places_of(text.split())):
                    return cut
        self.take(line, text.removesuffix(b"-"))
        if self.last_line != line:
            self.end(None, self.last_line)
            return cut
        if text.endswith(b"-"):
            return cut
        try:
            model = self.decoder.model(self.words)
        except ValueError:
            # Only the last word can be unfinished. A fault before it is the solver's.
            if not text[-1:].isspace():
                self.words.pop()
            with suppress(Incomplete):
                self._decoded()
            return cut
        if not text[-1:].isspace() and self.decoder.last_word_may_grow(self.words):
            return Cut(line, "its last value has no line end after it, and may lack digits")
        self._keep(model)
        return None

    def _places_of(self, words: list[bytes]) -> tuple[bool, int]:
        """Whether the words can be values in the variables' order, and how many they then are."""
        if self.decoder.boolean:
            return are_bits(words), sum(map(len, words))
        return True, len(words)

    def _has_closing_zero(self) -> bool:
        return not self.by_place and self.words[-1] == b"0" and self.words.count(b"0") == 1

    def _begins_another(self, words: list[bytes], by_place: bool, places: int) -> bool:
        if self.by_place and by_place:
            return self.places + places > self.variables
        if self.by_place and self.places >= self.variables:
            return True
        if words == [b"0"]:
            return False
        is_full = self.closed or len(self.named) >= self.variables
        return is_full or words[0].lstrip(b"+-") in self.named

    def _end_model(self) -> None:
        try:
            if self.words:
                self._keep(self._decoded())
        except Incomplete as error:
            raise FormatError(self.name, self.last_line, str(error)) from None

    def _decoded(self) -> list[int]:
        try:
            return self.decoder.model(self.words)
        except Incomplete:
            raise
        except ValueError as error:
            raise FormatError(self.name, self.last_line, str(error)) from None

    def _keep(self, model: list[int]) -> None:
        values = array("b" if self.decoder.boolean else "i", model)
        self.models.append(Offer(model=values, model_line=self.first_line))
        self._begin_model()
