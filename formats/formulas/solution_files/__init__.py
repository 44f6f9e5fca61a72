"""Reads the solution files of MIP solvers, which give values by name and in floating point."""
