"""Decides the order of the engines' turns, and what each engine may know in each turn.

Nothing here reads a clock. The engine that has been charged least has the next turn, and its work
is charged at a discount if it suits the formula, or has lately closed much of the gap between the
bounds. A turn's report is *accepted* when that turn is next in this order, however early it came.

An engine's turn is planned as soon as its last turn but one is accepted. So an idle CPU always has
a turn to play ahead, at the price that a model reaches the other engines one turn late.
"""

from collections import deque
from collections.abc import Sequence

from certify.engines.common.work import SECOND
from certify.portfolio.bounds import SharedBounds
from certify.portfolio.messages import Report, Turn
from certify.portfolio.slot import Slot
from formats.values.weight import HARD, Weight

PLANNED_TURNS = 2  # for each engine, counting the one that is being played
# A turn is this fraction of all the work so far, within these limits.
TURN_FRACTION = 1 / 40
SHORTEST_TURN = SECOND // 50
LONGEST_TURN = SECOND // 4

# An engine's priority is its suitability times a sum of these weights. The engine that is closing
# the gap fastest adds 1 to the sum, and the others add less in proportion.
IDLE_WEIGHT = 0.15  # for every engine, so that none starves
LEADING_WEIGHT = 0.5  # for the favourite, while no engine gains and its bound is the best
# A new engine is taken to be gaining. By this much work, a quarter of that benefit is left.
WARMING_WORK = 2 * SECOND // 5
HEAD_START = SECOND // 10  # the favourite is not charged for this much work, nor for starting
SLIGHT_GAIN = 0.01  # a share of the gap below which gains hardly count
FIRST_MODEL_GAIN = 0.1  # the share of the gap that finding any model at all is taken to close

# Local search improves in rare bursts, so its recent gains say little. In the second half of a
# time limit it therefore has this weight, whatever they are.
LATE_MODEL_WEIGHT = 4.0
# That ends once it has done this many times the work that it had done at its last improvement,
# and has also had this share of all the work.
STALL_FACTOR = 5.0
LATE_MODEL_SHARE = 0.4


class Account:
    """One engine's place in the order."""

    def __init__(self) -> None:
        self.planned: deque[Turn] = deque()  # the turns that it has not begun
        self.played: deque[Report] = deque()  # the reports that wait to be accepted
        self.work = 0
        self.free_work = 0
        self.charged = 0.0  # its work, each part divided by the priority that it had then
        self.gain = 0.0  # the share of the gap that it closed in about the last half of its work
        self.work_at_last_gain = 0
        self.explored, self.favour = 0.0, 1.0  # as it last reported them


class Scheduler:
    """`bounds` holds what the accepted reports have said. The first slot is the favourite's."""

    def __init__(self, slots: Sequence[Slot], bounds: SharedBounds) -> None:
        self.bounds = bounds
        self.favourite = slots[0]
        self.accounts: dict[Slot, Account] = {}  # of the engines that are still in the run
        self.work = 0  # of all the accepted turns
        self.late = False  # half of a time limit has gone
        for slot in slots:
            self.admit(slot)

    def admit(self, slot: Slot) -> None:
        account = Account()
        account.charged = min((each.charged for each in self.accounts.values()), default=0.0)
        self.accounts[slot] = account
        if slot is self.favourite:
            # It is not told of its own first attempt, whose early models would only mislead it.
            account.free_work = slot.entrant.start_work + HEAD_START
            account.planned.append(Turn(slot.entrant.load_work + HEAD_START, None, HARD, 0))
        else:
            self._plan(account, slot.entrant.load_work)
        while len(account.planned) < PLANNED_TURNS:
            self._plan(account)

    def remove(self, slot: Slot) -> None:
        self.accounts.pop(slot, None)

    def in_order(self) -> list[Slot]:
        """The engines by whose turn comes first. Only the first place is final."""
        return sorted(self.accounts, key=self._rank)

    def has_turn(self, slot: Slot) -> bool:
        return bool(self.accounts[slot].planned)

    def take_turn(self, slot: Slot) -> Turn:
        return self.accounts[slot].planned.popleft()

    def hand_in(self, slot: Slot, report: Report) -> None:
        self.accounts[slot].played.append(report)

    def accept_next(self, any_order: bool = False) -> tuple[Slot, Report] | None:
        """Accepts the report of the next turn, if that has been played."""
        for slot in self.in_order()[: None if any_order else 1]:
            account = self.accounts[slot]
            if account.played:
                report = account.played.popleft()
                self._charge(slot, report, self._note(slot, report))
                if report.ending is None:
                    self._plan(account)
                else:
                    self.remove(slot)
                return slot, report
        return None

    def _plan(self, account: Account, load_work: int = 0) -> None:
        length = min(max(SHORTEST_TURN, int(TURN_FRACTION * self.work)), LONGEST_TURN)
        bounds = self.bounds
        account.planned.append(Turn(load_work + length, bounds.model, bounds.cost, bounds.bound))

    def _note(self, slot: Slot, report: Report) -> float:
        """Takes in a report, and gives the share of the gap that the engine closed with it."""
        bounds, account = self.bounds, self.accounts[slot]
        old_cost, old_bound, best_bound = bounds.cost, bounds.bound_of(slot), bounds.bound
        bounds.note(slot, report)
        gain = max(0.0, report.explored - account.explored) / (1.000001 - account.explored)
        account.explored, account.favour = report.explored, report.favour
        if bounds.cost < old_cost:
            first = old_cost is HARD
            gain += FIRST_MODEL_GAIN if first else _share(bounds.cost, old_cost, best_bound)
        bound = bounds.bound_of(slot)
        if bounds.top is HARD:
            return gain + _share(old_bound, bound, 0) / 2
        # A bound that trails the best one has most of its way still to go, so it counts for less.
        standing = 1 - _share(bounds.bound, bound, bounds.top)
        return gain + _share(bound, old_bound, bounds.top) * standing**2

    def _charge(self, slot: Slot, report: Report, gain: float) -> None:
        account = self.accounts[slot]
        spent = report.work - account.work
        chargeable = max(0, report.work - max(account.work, account.free_work))
        account.gain = account.gain * (account.work / max(1, report.work)) ** 2 + gain
        account.work = report.work
        if gain:
            account.work_at_last_gain = account.work
        account.charged += chargeable / self._priority(slot)
        self.work += spent

    def _rank(self, slot: Slot) -> float:
        """What the engine will have been charged after a short turn."""
        account, ahead = self.accounts[slot], float(SHORTEST_TURN)
        if not account.work:
            if slot is self.favourite:
                return 0.0
            # Starting is costly, so it is put off for longer while another engine is gaining.
            ahead += slot.entrant.start_work * (1 + self._best_gain())
        return account.charged + ahead / self._priority(slot)

    def _best_gain(self) -> float:
        return min(1.0, max(account.gain for account in self.accounts.values()))

    def _priority(self, slot: Slot) -> float:
        account, best_gain = self.accounts[slot], self._best_gain()
        warming = WARMING_WORK + slot.entrant.start_work
        benefit_of_doubt = (1 + account.work / warming) ** -2
        outlook = max(min(1.0, account.gain) / (best_gain + SLIGHT_GAIN), benefit_of_doubt)
        weight = IDLE_WEIGHT + min(1.0, outlook)
        if slot is self.favourite and self.bounds.bound_of(slot) >= self.bounds.bound:
            weight += LEADING_WEIGHT * SLIGHT_GAIN / (best_gain + SLIGHT_GAIN)
        deserved = max(STALL_FACTOR * account.work_at_last_gain, LATE_MODEL_SHARE * self.work)
        if self.late and not slot.entrant.traits.proves and account.work <= deserved:
            weight = LATE_MODEL_WEIGHT
        return slot.entrant.suitability * account.favour * weight


def _share(now: Weight, before: Weight, goal: Weight) -> float:
    """How much of the way from `before` to `goal` has been gone."""
    if now is HARD or before is HARD or goal is HARD or before == goal:
        return 0.0
    return min(1.0, max(0.0, (before - now) / (before - goal)))
