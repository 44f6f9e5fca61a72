"""Text to values and back: formulas, certificates and files."""
