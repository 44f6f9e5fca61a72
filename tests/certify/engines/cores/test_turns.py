"""Which SAT solver gets the conflicts of a hard call."""

from itertools import islice
from types import SimpleNamespace

from certify.engines.cores import cadical, turns
from formats import Formula
from tests.certify.engines.cores.test_engine import certified
from tests.support.generate import pigeonhole


def turns_after(conflicts, size_factor=1):
    solver = SimpleNamespace(conflicts=conflicts)
    return turns.Turns(SimpleNamespace(solver=solver, size_factor=lambda: size_factor))


def internal_leads(schedule):
    """For how many rounds of a call the internal solver has the longer turns."""
    leads = [internal > cadical for cadical, internal in islice(schedule.rounds(), 100)]
    assert leads == sorted(leads, reverse=True)
    return sum(leads)


def test_the_internal_solver_leads_for_longer_the_more_it_has_learned_but_never_for_ever():
    leads = [internal_leads(turns_after(conflicts)) for conflicts in (0, 50_000, 10**9)]
    assert 0 < leads[0] < leads[1] < leads[2] == turns.MOST_LEADING_TURNS


def test_cadical_leads_at_once_on_a_very_large_formula():
    assert internal_leads(turns_after(50_000, size_factor=20)) == 0


def test_the_solver_that_answered_the_last_hard_call_leads():
    schedule = turns_after(50_000)
    first, leads = schedule.first(), internal_leads(schedule)
    schedule.record(answered_by_cadical=True)
    assert internal_leads(schedule) == 0 and schedule.first() < first
    schedule.record(answered_by_cadical=False)
    assert (schedule.first(), internal_leads(schedule)) == (first, leads)


def test_the_lead_passes_to_cadical_within_a_call(monkeypatch):
    monkeypatch.setattr(turns, "INTERNAL_CONFLICTS", 2)
    monkeypatch.setattr(turns, "TRAILING_CONFLICTS", 1)
    budgets, solve = [], cadical.Cadical.solve

    def noting_the_budget(self, assumptions, budget):
        budgets.append(budget)
        return solve(self, assumptions, budget)

    monkeypatch.setattr(cadical.Cadical, "solve", noting_the_budget)
    pigeons, holes = pigeonhole(7)
    run, _ = certified(Formula.from_clauses(hard=holes, soft=[(1, each) for each in pigeons]))
    assert (run.finished, run.cost) == (True, 1)
    assert budgets[0] == 1 and budgets[-1] == turns.CADICAL_CONFLICTS
