"""Solves formulas, writes certificates and puts them to use."""

# This avoids importing `typing` at start-up. Type checkers still take the name as true.
TYPE_CHECKING = False
if TYPE_CHECKING:
    from certify.alternatives.outcome import WhatIf
    from certify.api.asking import whatif
    from certify.api.explaining import Explanation, explain
    from certify.api.functions import judge, solve
    from certify.engines.common.run import EngineError
    from certify.judging.judgement import Claim, Finding, Judgement
    from certify.refutation import Refutation, refute
    from certify.solving.result import GivenModel, Progress, Result, Status

__all__ = [
    "Claim",
    "EngineError",
    "Explanation",
    "Finding",
    "GivenModel",
    "Judgement",
    "Progress",
    "Refutation",
    "Result",
    "Status",
    "WhatIf",
    "explain",
    "judge",
    "refute",
    "solve",
    "whatif",
]

# The module of each public name. It is imported on first use, so that `maxcert check` does not
# spend time on loading the engines.
_HOMES = {
    "Claim": "judging.judgement",
    "EngineError": "engines.common.run",
    "Explanation": "api.explaining",
    "Finding": "judging.judgement",
    "GivenModel": "solving.result",
    "Judgement": "judging.judgement",
    "Progress": "solving.result",
    "Refutation": "refutation",
    "Result": "solving.result",
    "Status": "solving.result",
    "WhatIf": "alternatives.outcome",
    "explain": "api.explaining",
    "judge": "api.functions",
    "refute": "refutation",
    "solve": "api.functions",
    "whatif": "api.asking",
}


def __getattr__(name: str) -> object:
    if name not in _HOMES:
        raise AttributeError(f"module 'certify' has no attribute {name!r}")
    from importlib import import_module

    return getattr(import_module(f"certify.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
