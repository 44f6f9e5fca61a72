"""Constants that the compiled modules import, and that their .pxd files declare as C values."""

# A step's kind is the place of its keyword here.
KEYWORDS = (
    *("core", "chain", "assume", "close", "fix", "learn", "link", "delete", "leave", "weigh"),
    *("model", "top", "count", "conclude", "merge", "harden", "resolve", "absorb", "split"),
    *("sum", "relax", "drop", "unfold"),
)
CHAIN, ASSUME, CLOSE, FIX, LEARN, LINK, DELETE, LEAVE, WEIGH = range(1, 10)
MODEL, TOP, COUNT, CONCLUDE = range(10, 14)
DROP, UNFOLD = range(21, 23)
NO_STEP = -1  # the kind of the header, a comment or a blank line
LARGEST = 1 << 40  # Every larger number is read as this one, so that it fits a machine integer.
