"""Scheduler on a clock that the test winds, with engines that gain what the test says."""

import math
from collections import Counter
from types import SimpleNamespace

import pytest

from certify.engines import Traits
from certify.engines.common.run import Checkpoint
from certify.portfolio import scheduler
from certify.portfolio.entrants import Entrant
from certify.portfolio.slot import Phase, Slot


@pytest.fixture
def share_of_the_favourite(monkeypatch):
    def share(bounds, gains, deadline=math.inf, start_seconds=0.0):
        clock = SimpleNamespace(now=0.0)
        monkeypatch.setattr(scheduler, "time", SimpleNamespace(monotonic=lambda: clock.now))
        rival = Entrant("rival", None, Traits(proves=False), start_seconds=start_seconds)
        slots = list(map(Slot, [Entrant("", None, Traits()), rival], map(Checkpoint, bounds)))
        schedule, given = scheduler.Scheduler(slots, 1, 1, deadline), Counter()
        for _ in range(3000):
            (slot,) = schedule.next_slots()
            slot.phase, slot.has_run = Phase.WAITING, True
            schedule.resume(slot)
            clock.now += 0.02
            schedule.charge(slot, gains[slots.index(slot)])
            given[slot] += 1
        return given[slots[0]] / given.total()

    return share


def test_where_nobody_gains_a_favourite_with_the_best_bound_gets_most(share_of_the_favourite):
    assert share_of_the_favourite(bounds=(9, 5), gains=(0, 0)) > 0.75


def test_a_favourite_that_trails_has_no_advantage(share_of_the_favourite):
    assert share_of_the_favourite(bounds=(5, 9), gains=(0, 0)) == pytest.approx(0.5, abs=0.05)


def test_an_engine_that_gains_takes_the_turns_from_the_favourite(share_of_the_favourite):
    assert share_of_the_favourite(bounds=(9, 5), gains=(0, 0.002)) < 0.25


def test_models_count_for_more_late_in_a_run_only_while_they_come(share_of_the_favourite):
    def late_loss(gain):
        run = {"bounds": (9, 5), "gains": (0, gain)}
        return share_of_the_favourite(**run) - share_of_the_favourite(**run, deadline=60)

    assert late_loss(gain=1e-9) > 0.1
    assert late_loss(gain=0) == 0


def test_a_rival_that_is_slow_to_start_waits_while_the_gap_is_closing(share_of_the_favourite):
    assert share_of_the_favourite(bounds=(9, 5), gains=(0.01, 0), start_seconds=40) == 1
    assert share_of_the_favourite(bounds=(5, 9), gains=(0, 0), start_seconds=5) < 1
