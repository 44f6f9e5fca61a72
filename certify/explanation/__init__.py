"""Shows a certificate to people: as mathematics in the terminal, and as a page for an auditor."""

from certify.explanation.explaining import explain

__all__ = ["explain"]
