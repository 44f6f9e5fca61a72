"""The constants that the solver's compiled modules share."""

NONE = -1
# In place of a reason: the cost limit forced the literal, and no clause says so yet.
BY_LIMIT = -2
BY_ROW = -3  # Likewise for a row.

# A clause is an offset in the arena. These header fields come first, and then its literals.
SIZE = 0
GLUE = 1  # The literal block distance (LBD) of a learned clause.
USED = 2  # Whether it was added, or used in conflict analysis, since the last reduction.
NAME = 3  # Identifies the clause in the hints of a derivation.
CURSOR = 4  # Where the last search for a new watch ended.
HEADER = 5  # The number of header fields.

# Special values of the GLUE field.
GIVEN = 0  # The clause was not learned.
# The clause only explains a step of the cost limit or a row, and the next reduction deletes it.
GARBAGE = -1

SATISFIABLE = 1
UNDECIDED = 0
UNSATISFIABLE = -1
