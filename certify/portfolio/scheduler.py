"""Shares the cores among the engines, by their bids and by how fast they close the gap."""

import time
from collections.abc import Sequence

from certify.portfolio.slot import Phase, Slot

SHORTEST_TURN = 0.03
LONGEST_TURN = 0.5
TURNS_IN_A_RUN = 30
OVERDUE_SECONDS = 3.0  # an engine that is silent for so long holds up nobody
IDLE_WEIGHT = 0.15  # beside 1 for the engine that gains most
LEADING_WEIGHT = 0.5  # more for the favourite, while nobody gains and its bound is the best
DOUBT_SECONDS = 0.4  # an engine that has hardly begun counts as gaining, and less as it goes on
SLIGHT_GAIN = 0.01
LATE_MODELS = 4.0  # how much more a model counts once half of a time limit has gone
HOPE = 5.0  # but only until its finder has had so many times the seconds that its last one took


class Account:
    """`gain` is the share of the gap closed lately: in about the last half of `seconds`."""

    def __init__(self) -> None:
        self.seconds = 0.0
        self.gain = 0.0
        self.seconds_at_gain = 0.0
        self.charged = 0.0  # its seconds, each divided by its weight at the time
        self.turn_ends = self.resumed = 0.0


class Scheduler:
    def __init__(self, slots: Sequence[Slot], cores: int, workers: int, deadline: float) -> None:
        """A divided engine has `workers` local processes."""
        self.accounts = {slot: Account() for slot in slots}
        self.favourite = slots[0]
        self.cores = cores
        self.workers = workers
        self.started = time.monotonic()
        self.half_time = (self.started + deadline) / 2

    def resume(self, slot: Slot) -> None:
        account, now = self.accounts[slot], time.monotonic()
        account.resumed = now
        if now >= account.turn_ends:
            length = (now - self.started) / TURNS_IN_A_RUN
            account.turn_ends = now + min(max(SHORTEST_TURN, length), LONGEST_TURN)

    def charge(self, slot: Slot, gain: float) -> None:
        """For the time since the engine resumed, in which it closed this share of the gap."""
        account = self.accounts[slot]
        spent = time.monotonic() - account.resumed
        kept = account.seconds / (account.seconds + spent + 1e-9)
        account.gain = account.gain * kept**2 + gain
        account.seconds += spent
        if gain:
            account.seconds_at_gain = account.seconds
        account.charged += spent * max(1, self._width(slot)) / self._weight(slot)

    def next_slots(self) -> list[Slot]:
        """Those that may start or go on now: in mid-turn, or the least charged."""
        now, free = time.monotonic(), self.cores
        ready = []
        for slot, account in self.accounts.items():
            if slot.phase is Phase.RUNNING and now < account.resumed + OVERDUE_SECONDS:
                free -= self._width(slot)
            elif slot.phase in (Phase.UNSTARTED, Phase.WAITING):
                ready.append(slot)
        ready.sort(key=lambda slot: self._rank(slot, now))
        chosen = []
        for slot in ready:
            if self._width(slot) <= max(free, 0):
                chosen.append(slot)
            free -= self._width(slot)  # a wide engine's place is kept for it
        return chosen

    def _rank(self, slot: Slot, now: float) -> tuple[bool, float]:
        account = self.accounts[slot]
        # A start is put off for longer while another engine is closing the gap.
        start = 0 if slot.has_run else slot.entrant.start_seconds * (1 + self._best_gain())
        ahead = SHORTEST_TURN + start
        return now >= account.turn_ends, account.charged + ahead / self._weight(slot)

    def _width(self, slot: Slot) -> int:
        return min(self.workers, self.cores) if slot.entrant.divided else 1

    def _best_gain(self) -> float:
        gains = (each.gain for slot, each in self.accounts.items() if slot.phase != Phase.ENDED)
        return min(1.0, max(gains, default=0.0))

    def _weight(self, slot: Slot) -> float:
        account = self.accounts[slot]
        best = self._best_gain()
        warming = DOUBT_SECONDS + slot.entrant.start_seconds
        doubt = (1 + account.seconds / warming) ** -2
        outlook = max(min(1.0, account.gain) / (best + SLIGHT_GAIN), doubt)
        leads = slot is self.favourite and all(other.bound <= slot.bound for other in self.accounts)
        least = IDLE_WEIGHT + leads * LEADING_WEIGHT * SLIGHT_GAIN / (best + SLIGHT_GAIN)
        weight = slot.entrant.share * (least + min(1.0, outlook))
        late = not slot.entrant.traits.proves and time.monotonic() > self.half_time
        hopeful = account.seconds < HOPE * max(account.seconds_at_gain, warming)
        return weight * LATE_MODELS if late and hopeful else weight
