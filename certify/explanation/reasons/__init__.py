"""Breaks a verified lower bound into reasons, each a true statement about input clauses.

`tracing` drives one pass over the certificate. `skimming` handles lemmas and case splits without
the kernel, and `following` applies the other steps to it. Between them they record which hard
clauses each derived clause rests on, in `dependencies`, and which soft clauses each gain of the
bound took its weight from, in `provenance`. The result is an `account.Account`.
"""
