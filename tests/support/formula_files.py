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
    "rows.rcnf": (
        "p rcnf 3 1 1 2\nobjective max -1.5\ntop 40\nd 1 0 inf\nd 2 -inf 4\nd 3 0 1\n"
        "c varname 1 chairs\n3 3>=1 0\nc label hours\nr h {-15x1 20x2 7[-3] >= -103} scale -10\n"
        "c label\nr 0.25 {1x1 5[2>=-2] >= 9}\n"
    ),
    "tables.wcsp": (
        "tables 3 3 4 10\n3 3 3\n0 1 0\n1 0 2 1\n1 0\n-2 0 1 0 2\n0 0 10\n2 1 3\n2 1 2 0 -1\n"
    ),
    "small.opb": (
        "* #variable= 3 #constraint= 2\nmin: -4 x1 +3 ~x2 +12 x3 ;\n"
        "+2 ~x1 +1*x3 +1 ~x2 >= +2;\n@two +1 x1 +1 x2 +1 x3 = 2 ;\n"
    ),
    "small.wbo": (
        "* #variable= 2 #constraint= 3 #soft= 2\nsoft: 19 ;\n[5] +2 x1 +3 x2 >= 4 ;\n"
        "[13] -1 x2 >= 0 ;\n+1 x1 +1 x2 >= 1 ;\n"
    ),
    "small.lp": (
        "\\ a shop\nMaximize\n gain: 6.5 a + 5 b - 20 open + 7\nSubject To\n"
        " closed: open = 0 -> a + b <= 0\n hours: 3 a + 2 b\n - 4 shift <= 11\n"
        " mix: -2 <= a - b <= 1e1\nBounds\n -2 <= shift <= 1\n b free\n"
        "Generals\n a b shift\nBinaries\n open\nEnd\n"
    ),
    "small.mps": (
        "* a shop\nNAME shop\nOBJSENSE\n MAX\nROWS\n N gain\n E level\n L load\nCOLUMNS\n"
        " M 'MARKER' 'INTORG'\n p gain 3.5 level 1\n p load 2\n q gain -2 level 1\n"
        " M 'MARKER' 'INTEND'\n z gain 4\nRHS\n rhs gain -10 level 6\n rhs load 9\n"
        "RANGES\n rng level -2\nBOUNDS\n UP bnd p 8\n MI bnd q\n BV bnd z\n"
        "INDICATORS\n IF load z 1\nENDATA\n"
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
