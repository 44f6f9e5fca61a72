"""What local processes and a cluster have in common."""

from collections.abc import Callable

from formats.quick_typing import TYPE_CHECKING, Any, Protocol, TypeAlias

if TYPE_CHECKING:
    from distributed import Client
else:
    Client = object

# A Dask scheduler's address, or a connection to it.
Scheduler: TypeAlias = str | Client


class Workers(Protocol):
    count: int  # how many tasks run at once

    def submit(self, function: Callable[..., Any], *arguments: Any) -> int:
        """Queues `function(shared, *arguments)` and gives its task number: 0, 1, 2, ...

        The call must be picklable, and safe to repeat: it runs again if its worker is lost.
        """

    def wait(self, timeout: float | None = None) -> list[tuple[int, Any]]:
        """Gives (task number, result) for the tasks newly finished, once there are any.

        The list may be empty, at the latest after `timeout` seconds. A task's exception is
        raised here. Queued tasks may start only during `submit` and `wait`.
        """

    def close(self) -> None:
        """Drops the unfinished tasks, and kills local workers at once."""
