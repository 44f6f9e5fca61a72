"""Engine `search`: branch and bound after Max-DPLL and MaxSatz, with every inference certified."""

from certify.engines.search.driver import prove

__all__ = ["prove"]
