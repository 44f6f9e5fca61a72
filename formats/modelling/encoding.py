"""Turns a problem's conditions into clauses: by copying shared parts while that is cheap."""

from formats.modelling.conditions import Condition
from formats.modelling.copying import CopyingEncoder, TooLarge
from formats.modelling.gates import ClauseMaker, Clauses
from formats.modelling.sharing import SharingEncoder


class Encoder:
    """Uses the copying encoder until a condition is too large for it, and then the sharing one."""

    def __init__(self, maker: ClauseMaker) -> None:
        self._maker = maker
        self._current: CopyingEncoder | SharingEncoder = CopyingEncoder(maker)

    def clauses(self, condition: Condition, definitions: Clauses) -> Clauses:
        """Adds to `definitions` the hard clauses that this and later conditions rely on."""
        if isinstance(self._current, CopyingEncoder):
            variables = self._maker.variables
            try:
                return self._current.clauses(condition)
            except TooLarge:
                self._maker.variables = variables
                self._current = SharingEncoder(self._maker, self._current.seen)
        return self._current.clauses(condition, definitions)
