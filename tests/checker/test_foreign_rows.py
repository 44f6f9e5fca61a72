"""The other tools' proof formats cannot speak of rows."""

import pytest

from certify.conversion.converting import convert
from checker.verdict import NO_FOREIGN_ROWS
from formats.errors import MaxcertError
from tests.checker.kernel.case import formula
from tests.support.engines import verdict_of

PROOFS = {
    "LRAT": b"3 0 1 2 0\n",
    "binary LRAT": b"a\x06\x00\x02\x04\x00",
    "DRAT": b"0\n",
    ".msres": b"t msres < h 1 | 1 | h -1 >\n",
}


@pytest.mark.parametrize("replay", ["reference", "fast"])
@pytest.mark.parametrize("name", PROOFS)
def test_they_are_refused_for_a_formula_with_rows(name, replay):
    assert verdict_of(formula("h: 1, h: -1"), PROOFS[name], replay=replay).verified
    refusal = verdict_of(formula("h: 1, h: -1", "h: 1x1 >= 0"), PROOFS[name], replay=replay).refusal
    assert refusal.reason == NO_FOREIGN_ROWS


def test_no_proof_about_rows_is_converted_to_msres(tmp_path):
    (tmp_path / "p.mcert").write_text("maxcert 1\nconclude bounds 0 inf\n")
    with pytest.raises(MaxcertError, match="cannot express linear constraints"):
        convert(formula("h: 1", "h: 1x1 >= 0"), tmp_path / "p.mcert", tmp_path / "p.msres")
