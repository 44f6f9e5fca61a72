"""Pauses of the garbage collector may overlap, as they do when threads read formulas."""

import gc

from formats.collector import CollectorPaused


def test_a_pause_that_ends_while_another_begins_leaves_the_collector_on(monkeypatch):
    first, is_enabled = CollectorPaused(), gc.isenabled

    def look_and_lose_the_turn():
        answer = is_enabled()
        first.__exit__()  # The other thread runs now.
        return answer

    try:
        first.__enter__()
        monkeypatch.setattr(gc, "isenabled", look_and_lose_the_turn)
        with CollectorPaused():
            pass
        assert is_enabled()
    finally:
        gc.enable()
