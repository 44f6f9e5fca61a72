"""Writes a formula for other solvers: as OPB, LP or MPS. None of this is trusted."""
