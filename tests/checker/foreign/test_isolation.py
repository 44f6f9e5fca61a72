"""What docs/trust.md calls untrusted may go wrong in any way, and no false verdict comes of it."""

from array import array

import pytest

from checker import replay
from checker.checking import watch
from checker.fast import handover
from checker.foreign.drat import elaborating
from checker.foreign.lrat import LratTranslator
from checker.foreign.recognition import Format
from checker.kernel.state import State
from formats.proofs import steps
from formats.values.literal import Literal
from formats.values.weight import HARD
from tests.checker.kernel.case import certificate, formula
from tests.support.engines import verdict_of
from tests.support.third_party import plain_cnf, source_of, verdict_on

FALSE_CLAIM = certificate("conclude unsatisfiable")


def spoil(state):
    state.lower = HARD
    state.formula.weights[:] = [HARD] * len(state.formula)
    for entry in state.inputs:
        entry.box.clear()


def test_an_observer_cannot_change_the_state(tmp_path):
    class Meddler:
        def start(self, state):
            spoil(state)

        def observe(self, line, step, state):
            spoil(state)

    (tmp_path / "proof").write_text(certificate("top 9; conclude bounds 9 inf"))
    units = formula("1: 1, 1: -1")
    assert not watch(units, tmp_path / "proof", [Meddler()])
    assert units == formula("1: 1, 1: -1")


def test_a_translator_cannot_change_the_state(monkeypatch):
    monkeypatch.setattr(LratTranslator, "begin", lambda self: spoil(self.state) or ())
    assert not replay.replay_source(State(plain_cnf([[1]])), source_of("1 d 0\n"))


@pytest.mark.parametrize("way", ["reference", "fast"])
def test_the_elaborator_is_not_trusted(monkeypatch, way):
    def lie(clauses, weights, source, drat):
        clauses[0], weights[0] = 0, HARD
        yield array("q", [1, 2, 0, 1, 1])  # Line 1 derives the empty clause 2 from clause 1.

    monkeypatch.setattr(elaborating, "elaborate", lie)
    satisfiable = plain_cnf([[1]])
    assert "no conflict" in verdict_of(satisfiable, "0\n", replay=way).refusal.reason
    assert satisfiable == plain_cnf([[1]])


def test_recognition_cannot_make_a_cnf_hard(monkeypatch):
    proof = [(1, steps.Chain(1, (1, 2), 0)), (2, steps.Bounds(1, HARD))]
    monkeypatch.setattr(replay, "recognise", lambda source: Format.LRAT)
    monkeypatch.setattr(replay, "translated", lambda *arguments: proof)
    assert verdict_on(plain_cnf([[1], [-1]]), "maxcert 1\n").outcome == "bounds"


@pytest.mark.parametrize(
    "step",
    [
        steps.Model((0.5,)),
        steps.Model([1]),
        steps.Core(1, iter((1, 2))),
        steps.Core(1, (steps.Lemma(Literal(1, True, 0.5), ()),)),
        steps.Chain(0.5, (1, 2), 0),
    ],
)
def test_a_reader_cannot_slip_in_inexact_or_changing_values(step):
    verdict = replay.replay(State(formula("1: 1, 1: -1")), "", [(1, steps.Assume(())), (2, step)])
    assert "no certificate can write" in verdict.refusal.reason


@pytest.mark.parametrize("jobs", [1, 2])
def test_a_wrong_handover_verifies_nothing(monkeypatch, jobs):
    def export(machine, formula):
        spoil(state := State(formula))
        return state

    monkeypatch.setattr(handover, "export", export)
    assert not verdict_of(formula("1: 1, 1: -1"), FALSE_CLAIM, replay="fast", jobs=jobs)


def test_a_handover_that_fails_costs_no_verdict(monkeypatch):
    monkeypatch.setattr(handover, "export", lambda machine, formula: [][0])
    units = formula("1: 1, 1: -1")
    assert verdict_of(units, certificate("top9; conclude bounds 0 inf"), replay="fast")
    assert "no hard empty clause" in verdict_of(units, FALSE_CLAIM, replay="fast").refusal.reason
