"""Turns on a clock that the test winds, with engines that gain what the test says."""

import math
from collections import Counter
from types import SimpleNamespace

import pytest

from certify.engines import Traits
from certify.engines.common.run import Milestone
from certify.portfolio import turns
from certify.portfolio.entrants import Entrant
from certify.portfolio.lane import Lane, Phase


@pytest.fixture
def share_of_the_favourite(monkeypatch):
    def share(bounds, gains):
        clock = SimpleNamespace(now=0.0)
        monkeypatch.setattr(turns, "time", SimpleNamespace(monotonic=lambda: clock.now))
        lanes = [Lane(Entrant(str(bound), None, Traits()), Milestone(bound)) for bound in bounds]
        schedule, given = turns.Turns(lanes, 1, 1, math.inf), Counter()
        for _ in range(3000):
            (lane,) = schedule.next_lanes()
            lane.phase, lane.has_run = Phase.WAITING, True
            schedule.resume(lane)
            clock.now += 0.02
            schedule.charge(lane, gains[lanes.index(lane)])
            given[lane] += 1
        return given[lanes[0]] / given.total()

    return share


def test_where_nobody_gains_a_favourite_with_the_best_bound_gets_most(share_of_the_favourite):
    assert share_of_the_favourite(bounds=(9, 5), gains=(0, 0)) > 0.75


def test_a_favourite_that_trails_has_no_advantage(share_of_the_favourite):
    assert share_of_the_favourite(bounds=(5, 9), gains=(0, 0)) == pytest.approx(0.5, abs=0.05)


def test_an_engine_that_gains_takes_the_turns_from_the_favourite(share_of_the_favourite):
    assert share_of_the_favourite(bounds=(9, 5), gains=(0, 0.002)) < 0.25
