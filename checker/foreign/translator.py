"""What the translators share: the loop over a file's lines, and the place of a fault."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator
from typing import Generic, TypeVar

from checker.kernel.boxes import Refused
from checker.kernel.state import State
from formats.errors import FormatError
from formats.proofs import steps

Line = TypeVar("Line")


class Translator(ABC, Generic[Line]):
    """Turns a third-party proof's lines into steps.

    It reads `state` as it goes, so each step must be applied before the next is asked for.
    """

    def __init__(self, state: State) -> None:
        self.state = state
        self.line = 1  # in the original file: where a step or a refusal is reported

    def steps_of(
        self, name: str, lines: Iterable[tuple[int, Line | steps.Comment]]
    ) -> Iterator[tuple[int, steps.Step]]:
        try:
            for step in self._all_steps(lines):
                yield self.line, step
        except Refused as error:
            raise FormatError(name, self.line, str(error)) from None

    def _all_steps(self, lines: Iterable[tuple[int, Line | steps.Comment]]) -> Iterator[steps.Step]:
        yield from self.begin()
        for line, parsed in lines:
            self.line = line
            if isinstance(parsed, steps.Comment):
                yield parsed
            else:
                yield from self.translate(parsed)
        yield from self.conclude()

    @abstractmethod
    def begin(self) -> Iterable[steps.Step]:
        """Refuses a formula that the format cannot speak of."""

    @abstractmethod
    def translate(self, parsed: Line) -> Iterable[steps.Step]:
        """The steps for one line."""

    @abstractmethod
    def conclude(self) -> Iterable[steps.Step]:
        """The last steps, which end in a conclusion."""
