"""The trusted checker of clausal refutations: steps by RUP and RAT, each with its hints.

It reads no file and searches for nothing. `checker.foreign` proposes the steps, from LRAT or from
DRAT, and a fault there can refuse a good proof but cannot have a bad one accepted.
"""
