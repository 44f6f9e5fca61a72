"""The unit of the work clock, which engines read in place of the real one.

Each engine counts what it does, such as propagations, flips and simplex iterations, and multiplies
each count by a fixed cost. The costs are chosen so that one unit takes about a nanosecond in every
engine; the benchmark suite `work` shows how near they come. A wrong cost makes the sharing of time
unfair, but a run stays repeatable, since a count is the same on every run.

Writing the proof is never counted, so a run finds the same model with or without a certificate.
"""

MICROSECOND = 1_000
MILLISECOND = 1_000_000
SECOND = 1_000_000_000
