"""Extracts a classical resolution refutation from a certificate (Bonet et al., Theorem 17)."""

from certify.refutation.refuting import Refutation, refute

__all__ = ["Refutation", "refute"]
