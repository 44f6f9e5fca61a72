"""A proof in a format that is not read is refused, and the refusal says that it was not judged."""

import json
import sys

import pytest

from checker.__main__ import main

SQUARE = "p cnf 2 4\n1 2 0\n1 -2 0\n-1 2 0\n-1 -2 0\n"
UNREAD = {
    "VeriPB": "pseudo-Boolean proof version 2.0\nf 4\n",
    "FRAT": "o 1 1 2 0\na 5 1 0\n",
    "a FRAT": b"o\x02\x02\x04\0a\x0a\x02\0",
    "VIPR": "VER 1.0\nVAR 2\n",
    "IDRUP": "p lidrup\ni 1 1 2 0\n",
    "TraceCheck": "1 1 2 0 0\n2 1 -2 0 0\n5 1 0 1 2 0\n",
    "PR or SR": "-3 4 -3 -4 0\n0\n",
    "a PR or SR": "5 -3 4 -3 -4 0 0\n6 0 5 0\n",
    "version 99": "maxcert 99\n",
    "expected a header": "(assume a0 (or p q))\n",
    "a formula": "p cnf 1 1\n1 0\n",
}
WRONG = ["maxcert 1\nconclude unsatisfiable\n", "0\n", "5 0 1 0\n", "o 3\n", "maxcert\n"]


@pytest.fixture
def checked(tmp_path, monkeypatch, capsys):
    def run(proof, *options, formula=SQUARE):
        monkeypatch.chdir(tmp_path)
        (tmp_path / "f").write_text(formula)
        (tmp_path / "p").write_bytes(proof.encode() if isinstance(proof, str) else proof)
        monkeypatch.setattr(sys, "argv", ["checker", "f", "p", *options])
        assert main() == 1
        return capsys.readouterr().out

    return run


@pytest.mark.parametrize("name", UNREAD)
def test_not_judged(checked, name):
    text = checked(UNREAD[name])
    assert "c NOT JUDGED" in text and name in text and text.endswith("s NOT VERIFIED\n")
    fields = json.loads(checked(UNREAD[name], "--json"))
    assert (fields["judged"], fields["verified"], fields["outcome"]) == (False, False, "refused")


def test_a_sat_solvers_proof_is_not_judged_on_a_many_valued_formula(checked):
    text = checked("0\n", formula="p rcnf 1 2 2\n1 1>=2 0\n1 1<=1 0\n")
    assert "c NOT JUDGED" in text and "for Boolean clauses" in text


@pytest.mark.parametrize("proof", WRONG)
def test_a_wrong_proof_was_judged(checked, proof):
    assert "JUDGED" not in checked(proof)
    assert json.loads(checked(proof, "--json"))["judged"] is True
