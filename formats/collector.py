"""Pauses Python's garbage collector."""

import gc


class CollectorPaused:
    """Making a large formula leaves next to no garbage in cycles, but sets off many searches."""

    def __enter__(self) -> None:
        self._was_enabled = gc.isenabled()
        gc.disable()

    def __exit__(self, *_: object) -> None:
        if self._was_enabled:
            gc.enable()
