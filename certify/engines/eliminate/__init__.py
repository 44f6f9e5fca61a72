"""The engine for formulas of low width: saturation by MaxSAT resolution, variable by variable."""

from certify.engines.eliminate.driver import Estimate, estimate, prove

__all__ = ["Estimate", "estimate", "prove"]
