"""A second opinion on every step, from the clauses' meaning alone. It shares no rule code."""

from checker.semantic.check import SemanticCheck

__all__ = ["SemanticCheck"]
