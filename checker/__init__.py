"""Replays a certificate and gives a verdict. It needs `formats` and nothing of `certify`."""

TYPE_CHECKING = False  # spares the import of `typing`, and type checkers take it as true
if TYPE_CHECKING:
    from checker.checking import check
    from checker.verdict import Outcome, Reading, Refusal, Verdict

__all__ = ["Outcome", "Reading", "Refusal", "Verdict", "check"]


def __getattr__(name: str) -> object:
    """Imports on first use, so that a command can handle Ctrl-C before it loads anything."""
    if name not in __all__:
        raise AttributeError(f"module 'checker' has no attribute {name!r}")
    from checker import checking, verdict

    return checking.check if name == "check" else getattr(verdict, name)


def __dir__() -> list[str]:
    return __all__
