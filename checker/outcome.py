"""The kinds of verdict. They stand apart so that `solve` need not load the classes of one."""

from enum import StrEnum


class Outcome(StrEnum):
    OPTIMUM = "optimum"
    UNSATISFIABLE = "unsatisfiable"
    BOUNDS = "bounds"
    REFUSED = "refused"
