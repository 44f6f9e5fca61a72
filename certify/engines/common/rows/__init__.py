"""Rows, in the forms that the engines which work on clauses can use."""
