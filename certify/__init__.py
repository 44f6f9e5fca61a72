"""Solves formulas, writes certificates and puts them to use."""
