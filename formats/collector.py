"""Pauses Python's garbage collector."""

import gc


class CollectorPaused:
    """Making a large formula leaves next to no garbage in cycles, but sets off many searches."""

    def __enter__(self) -> None:
        self._was_enabled = gc.isenabled()
        # Another thread's pause may end just now, and then nobody would undo a second `disable`.
        if self._was_enabled:
            gc.disable()

    def __exit__(self, *_: object) -> None:
        if self._was_enabled:
            gc.enable()
