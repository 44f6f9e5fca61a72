"""The core-guided engine, for large formulas that are mostly hard clauses."""

from certify.engines.cores.search import prove

__all__ = ["prove"]
