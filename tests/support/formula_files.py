"""Small formula files of every format, and short ways to read text as a file."""

import io

from formats import limits
from formats.formulas.reading import parse_formula
from formats.formulas.solutions import parse_answer
from formats.io.files import Source

SAMPLES = {
    "small.cnf": "c three switches\np cnf 3 4\n1 -2 0\n2 3 0\n-1 0\n-3 2 1 0\n",
    "older.wcnf": "c with a top weight\np wcnf 3 3 20\n20 1 -2 0\n4 2 3 0\n7 -1 0\n",
    "newer.wcnf": "c since 2022\nh 1 -2 0\n1.25 2 3 0\n12345678901234567890123 -1 0\n3e2 -3 0\n",
    "levels.rcnf": "p rcnf 3 3 5\nd 2 -2 4\nd 3 0 1\n4 1>=3 2<=-1 0\nh 2<=3 -3 0\n0.5 1<=1 3 0\n",
    "tables.wcsp": (
        "tables 3 3 4 10\n3 3 3\n0 1 0\n1 0 2 1\n1 0\n-2 0 1 0 2\n0 0 10\n2 1 3\n2 1 2 0 -1\n"
    ),
}


def source_of(content, name="f"):
    data = content.encode() if isinstance(content, str) else content
    return Source(name, io.BytesIO(data), len(data), limits.FORMULA_BYTES)


def parse(content, name="f"):
    return parse_formula(source_of(content, name))


def model_in(content, formula):
    model = parse_answer(source_of(content), formula).model
    return None if model is None else list(model)


def spelled(formula):
    """The clauses as `weight literal ...`, joined by bars."""
    return " | ".join(
        " ".join(map(str, ["h" if clause.weight is None else clause.weight, *clause.literals]))
        for clause in formula
    )
