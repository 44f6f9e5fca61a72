"""Progress and a closing summary on standard error, when that is a terminal."""

import os
import sys
import time
from collections.abc import Mapping

from formats.quick_typing import TYPE_CHECKING
from formats.values.text import printable

if TYPE_CHECKING:
    from rich.progress import Progress

QUIET_SECONDS = 0.3  # No progress is shown until the work has taken this long.
REDRAW_SECONDS = 0.1  # The least time between two redraws.


def on_terminal() -> bool:
    return sys.stderr is not None and sys.stderr.isatty()


class Activity:
    """A progress line that is redrawn on request. It starts no thread, since engines may fork."""

    def __init__(self, verb: str) -> None:
        self.verb = verb
        self.detail = ""
        self._owner = os.getpid() if on_terminal() else None
        self._started = time.monotonic()
        self._next_draw = self._started + QUIET_SECONDS
        self._progress: Progress | None = None

    @property
    def seconds(self) -> float:
        return time.monotonic() - self._started

    def draw(self) -> None:
        if self._owner is None or time.monotonic() < self._next_draw or self._owner != os.getpid():
            return
        self._next_draw = time.monotonic() + REDRAW_SECONDS
        self._progress = self._progress or _start_progress()
        text = f"{self.verb} {self.seconds:.1f} s  {self.detail}"
        self._progress.update(self._progress.task_ids[0], description=text, refresh=True)

    def close(self) -> None:
        if self._progress:
            self._progress.stop()


def summarise(title: str, good: bool, facts: Mapping[str, object]) -> None:
    if not on_terminal():
        return
    from rich.console import Console
    from rich.panel import Panel
    from rich.table import Table
    from rich.text import Text

    table = Table.grid(padding=(0, 2))
    for name, value in facts.items():
        shown = f"{value:,}" if isinstance(value, int) else printable(str(value))
        table.add_row(Text(name, "dim"), Text(shown))
    colour = "green" if good else "yellow"
    Console(stderr=True).print(Panel.fit(table, title=Text(title, "bold"), border_style=colour))


def _start_progress() -> "Progress":
    from rich.console import Console
    from rich.progress import Progress, SpinnerColumn, TextColumn

    progress = Progress(
        SpinnerColumn(),
        TextColumn("{task.description}", markup=False),
        console=Console(stderr=True),
        auto_refresh=False,
        transient=True,
        redirect_stdout=False,
        redirect_stderr=False,
    )
    progress.add_task("", total=None)
    progress.start()
    return progress
