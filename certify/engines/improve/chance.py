# cython: boundscheck=False, cdivision=True
"""Random numbers that are the same on every machine, compiled or not."""


class Chance:
    """A linear congruential generator modulo 2^32."""

    def __init__(self, seed: int) -> None:
        self.state = (1 + seed * 2654435761) & 0xFFFFFFFF

    def below(self, limit: int) -> int:
        """A number from 0 to `limit - 1`, taken from the state's high bits, which are the best."""
        self.state = (self.state * 1664525 + 1013904223) & 0xFFFFFFFF
        return (self.state * limit) >> 32
