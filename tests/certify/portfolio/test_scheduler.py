"""The order of turns, with engines that gain what the test says."""

import random
from collections import Counter

import pytest

from certify.engines import Traits
from certify.engines.common.run import Checkpoint, Run
from certify.engines.common.work import SECOND
from certify.engines.common.writer import StepWriter
from certify.portfolio.bounds import SharedBounds
from certify.portfolio.entrants import Entrant
from certify.portfolio.messages import Report
from certify.portfolio.scheduler import Scheduler
from certify.portfolio.slot import Slot
from formats import Formula

FORMULA = Formula.from_clauses(soft=[(10**9, [1])])


class Player:
    """In each turn it explores `gain` of what is left, and may better the model that it is told."""

    def __init__(self, bound=0, gain=0.0, step=0, favour=1.0, **entrant):
        self.slot = Slot(Entrant("", None, entrant.pop("traits", Traits()), **entrant))
        self.bound, self.gain, self.step, self.favour = bound, gain, step, favour
        self.work, self.explored, self.cost, self.told = 0, 0.0, 10**9, []

    def play(self, turn):
        self.told.append(turn)
        self.work += turn.work + 1000 * len(self.told)
        self.explored += self.gain * (1 - self.explored)
        self.cost = min(self.cost, turn.cost) - self.step
        checkpoint = Checkpoint(self.bound)
        return Report((0,), self.cost, checkpoint, 0, self.explored, self.favour, self.work, {}, ())


def accepted_order(players, turns, choose=lambda slots: slots[0], late=False):
    """`choose` picks which of the turns that can be played is played next."""
    by_slot = {player.slot: player for player in players}
    scheduler = Scheduler(list(by_slot), SharedBounds(Run(FORMULA, StepWriter(None))))
    scheduler.late, order = late, []
    while len(order) < turns:
        slot = choose([each for each in scheduler.in_order() if scheduler.has_turn(each)])
        scheduler.hand_in(slot, by_slot[slot].play(scheduler.take_turn(slot)))
        while accepted := scheduler.accept_next():
            order.append((players.index(by_slot[accepted[0]]), accepted[1]))
    return order[:turns]


def share_of_the_first(*players, late=False):
    given = Counter(place for place, _ in accepted_order(players, 400, late=late))
    return given[0] / given.total()


@pytest.mark.parametrize("seed", range(20))
def test_turns_that_are_played_ahead_change_nothing(seed):
    def players():
        return [Player(9, 0.001, 1), Player(5, 0, 7, suitability=0.3), Player(20, 0.01)]

    assert accepted_order(players(), 200, random.Random(seed).choice) == accepted_order(
        players(), 200
    )


def test_a_model_reaches_the_other_engines():
    prover, finder = Player(), Player(step=1000)
    accepted_order([prover, finder], 50)
    assert prover.told[-1].cost < 10**9 - 1000


def test_where_nobody_gains_a_favourite_with_the_best_bound_gets_most():
    assert share_of_the_first(Player(9), Player(5)) > 0.7


def test_a_favourite_that_trails_has_no_advantage():
    assert share_of_the_first(Player(5), Player(9)) == pytest.approx(0.5, abs=0.05)


def test_an_engine_that_gains_takes_the_turns_from_the_favourite():
    assert share_of_the_first(Player(9), Player(5, gain=0.01)) < 0.3


def test_an_engine_that_finds_that_it_suits_the_formula_gets_most():
    assert share_of_the_first(Player(9), Player(5, favour=100)) < 0.1


def test_late_in_a_run_local_search_gets_most_while_models_come_and_a_fixed_share_after():
    def its_share(gain, late):
        finder = Player(5, gain, traits=Traits(proves=False), suitability=0.3)
        return 1 - share_of_the_first(Player(9), finder, late=late)

    assert its_share(gain=0, late=False) < 0.2
    assert its_share(gain=0, late=True) == pytest.approx(0.4, abs=0.05)
    assert its_share(gain=1e-9, late=True) > 0.55


def test_a_rival_that_is_slow_to_start_waits_while_the_gap_is_closing():
    assert share_of_the_first(Player(9, 0.01), Player(5, load_work=80 * SECOND)) == 1
    assert share_of_the_first(Player(5), Player(9, load_work=5 * SECOND)) < 1
