# cython: boundscheck=False, cdivision=True
"""Random numbers that are the same on every machine, compiled or not."""

# As a literal in `below`, Cython would make this a Python integer, and the arithmetic with it.
STATE_MASK = (1 << 32) - 1


class Chance:
    """A linear congruential generator modulo 2^32."""

    def __init__(self, seed: int) -> None:
        self.state = (1 + seed * 2654435761) & STATE_MASK

    def below(self, limit: int) -> int:
        """A number from 0 to `limit - 1`, taken from the state's high bits, which are the best."""
        self.state = (self.state * 1664525 + 1013904223) & STATE_MASK
        return (self.state * limit) >> 32
