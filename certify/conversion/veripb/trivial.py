"""A proof that holds for every formula, for a run that is stopped before it has read one."""

NOTHING_PROVED = b"""\
pseudo-Boolean proof version 3.0
rup >= 0;
output NONE;
conclusion BOUNDS 0 : -1 INF;
end pseudo-Boolean proof;
"""
