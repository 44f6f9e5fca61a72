"""Proofs for a run that is stopped before it has read its formula."""

# This holds for every WCNF.
NOTHING_PROVED = b"""\
pseudo-Boolean proof version 3.0
rup >= 0;
output NONE;
conclusion BOUNDS 0 : -1 INF;
end pseudo-Boolean proof;
"""
# An OPB file's objective may be negative or missing, so no bound holds for all of them.
NO_CONCLUSION = b"""\
pseudo-Boolean proof version 3.0
output NONE;
conclusion NONE;
end pseudo-Boolean proof;
"""
