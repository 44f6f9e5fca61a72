import gzip

import pytest
from hypothesis import given
from hypothesis import strategies as st

from formats import FormatError, Formula
from formats.formulas.solutions import read_answer
from tests.support.formula_files import model_in, parse

BOOLEAN = parse("p cnf 4 1\n1 2 3 0\n")
REGULAR = parse("p rcnf 3 1 12\nd 2 -1 1\n1 1>=2 2>=0 3>=2 0\n")


@pytest.mark.parametrize(
    ("formula", "output", "model"),
    [
        (BOOLEAN, "c hi\no 3\ns OPTIMUM FOUND\nv 1011\n", [1, 0, 1, 1]),
        (BOOLEAN, "v 01\nv 10\n", [0, 1, 1, 0]),
        (BOOLEAN, "v 1 0 1 0\n", [1, 0, 1, 0]),
        (BOOLEAN, "v 3 -2 1 4\n", [1, 0, 1, 1]),
        (BOOLEAN, "v 1\nc chatter\nv -2 3\nv 4\nv 0\n", [1, 0, 1, 1]),
        (BOOLEAN, "v -1 2 3 0\n", [0, 1, 1, 0]),
        (BOOLEAN, "v 111\n", [1, 1, 1, 0]),
        (BOOLEAN, "v 1111\no 1\nv 0010\nversion 2\n", [0, 0, 1, 0]),
        (BOOLEAN, "v 1 2 3\nv -1 -2 3\n", [0, 0, 1, 0]),
        (BOOLEAN, "v 0110\no 1\nv 11", [0, 1, 1, 0]),
        (BOOLEAN, "v -1 2 3 4\nv 1 2 -", [0, 1, 1, 1]),
        (BOOLEAN, "v 1111\n\x1b[1;32mv 0110\x1b[0m\n", [0, 1, 1, 0]),
        (BOOLEAN, "v 1 2\no 1\nv 3 4\n", [1, 1, 1, 1]),
        (BOOLEAN, "s UNSATISFIABLE\n", None),
        (parse("p cnf 3 1\n1 0\n"), "v 0 1\n", [0, 1, 0]),
        (REGULAR, "v 12 -1 1\n", [12, -1, 1]),
        (REGULAR, "v 2 0\nv 3\nv 10 1 11\nv 4", [10, 1, 11]),
        (parse("1 1 0"), "v 0\n", [0]),
        (parse("1 1 0"), "v 1 0\n", [1]),
        (parse("1 0"), "s OPTIMUM FOUND\nv\n", []),
    ],
)
def test_read(formula, output, model):
    assert model_in(output, formula) == model


@pytest.mark.parametrize(
    ("formula", "output", "error"),
    [
        (BOOLEAN, "o 1\nv 1 3\n", "2: .*no value to variable 2"),
        (BOOLEAN, "v 1 2\no 1\nv 1 2 3\n", "1: the model is incomplete"),
        (BOOLEAN, "v 10110\n", "1: there are more values than the 4 variables"),
        (BOOLEAN, "v 1 2 3 5\n", "1: the formula has no variable 5"),
        (BOOLEAN, "v 1 -1 2 3\n", "1: variable 1 is given twice"),
        (BOOLEAN, "v 1111\nv 1 two\n", "2: .*found 'two'"),
        (BOOLEAN, "v 01\nv 2\n", "2: the model is incomplete"),
        (REGULAR, "v 1 2 3\n", r"1: variable 2 has the value 2, not in -1\.\.1"),
        (REGULAR, "v 1 1 1 1\n", "1: there are more values"),
    ],
)
def test_refused(formula, output, error):
    with pytest.raises(FormatError, match=f"^f:{error}"):
        model_in(output, formula)


@given(st.lists(st.integers(0, 1), min_size=2, max_size=12), st.integers(1, 12), st.randoms())
def test_every_style_gives_the_same_model(model, width, rng):
    formula = Formula.from_clauses(hard=[range(1, len(model) + 1)])
    literals = [str(variable if value else -variable) for variable, value in enumerate(model, 1)]
    rng.shuffle(literals)
    wrapped = [" ".join(literals[at : at + width]) for at in range(0, len(model), width)]
    for lines in ["".join(map(str, model))], [" ".join(map(str, model))], wrapped, [*wrapped, "0"]:
        assert model_in("".join(f"v {line}\n" for line in lines), formula) == model


def test_a_compressed_file_saved_on_windows(tmp_path):
    (tmp_path / "log").write_bytes(gzip.compress("o 0\r\nv 1001\r\n".encode("utf-16")))
    assert list(read_answer(tmp_path / "log", BOOLEAN).model) == [1, 0, 0, 1]
