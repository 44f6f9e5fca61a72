# cython: boundscheck=False, cdivision=True
"""Random numbers that are the same on every machine, compiled or not."""


class Chance:
    def __init__(self, seed: int) -> None:
        self.state = (1 + seed * 2654435761) & 0xFFFFFFFF

    def below(self, limit: int) -> int:
        """A linear congruence modulo 2^32, of which only the high bits are used."""
        self.state = (self.state * 1664525 + 1013904223) & 0xFFFFFFFF
        return (self.state * limit) >> 32
