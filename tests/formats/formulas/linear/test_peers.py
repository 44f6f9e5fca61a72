"""We read the same rows, bounds and objective as other programs write and read.

MAXCERT_RANDOM_PROGRAMS sets how many random programs each writer writes.
"""

import lzma
import os
import re
import subprocess
import sys
from collections import Counter
from math import inf

import attrs
import highspy
import pytest

from formats import FormatError, Literal, Names, read_formula
from formats.limits import UNBOUNDED
from formats.values.weight import HARD
from tests.support import corpus
from tests.support.commands import ROOT
from tests.support.program_writers import WRITERS, Program, random_program

COUNT = int(os.environ.get("MAXCERT_RANDOM_PROGRAMS", 40))
PLACEHOLDERS = {"__dummy", "Constant"}  # PuLP's and OR-Tools's, which are fixed to 0 and to 1
SCIP_ROW = re.compile(r"\] <(\w+)>: (.*) ([<>=]=) (\S+?)(?: \(indvar = <i(\w+)>\[B\]\))?;")
SCIP_TERM = re.compile(r"([-+]?)([0-9]*)<(~?)x([0-9]+)>")


def ours(formula):
    """The program that a formula states. Ends that the reader closed are None."""
    names, unit = Names(formula).variables, 10**formula.decimals
    sign = -1 if formula.objective.maximised else 1
    costs, constant, rows = Counter(), formula.objective.offset, []
    entries = [([(1, *each.literals)], 1, formula.weight(each.number), 1) for each in formula]
    entries += [(*row, weight, abs(scale)) for row, weight, scale in formula.rows]
    for terms, bound, weight, scale in entries:
        linear = Counter()
        for coefficient, subject in terms:
            if isinstance(subject, Literal):
                if not subject.at_least:
                    bound, coefficient = bound - coefficient, -coefficient
                subject = subject.variable
            linear[names[subject]] += coefficient
        if weight is HARD:
            rows.append(({x: a / scale for x, a in linear.items()}, bound / scale, inf))
        else:
            constant += sign * weight * bound
            costs.update({x: -sign * weight * a for x, a in linear.items()})
    ends = {UNBOUNDED: inf, -UNBOUNDED: -inf}
    bounds = {x: [ends.get(e, e) for e in formula.range_of(n)] for n, x in names.items()}
    for variable in formula.origin.narrowed:
        bounds[names[variable]][sign * costs[names[variable]] < 0] = None
    return Program(sign < 0, constant / unit, {x: a / unit for x, a in costs.items()}, bounds, rows)


def read_by_highs(path):
    highs = highspy.Highs()
    highs.silent()
    assert highs.readModel(str(path)) != highspy.HighsStatus.kError
    lp = highs.getLp()
    names, matrix = lp.col_names_, lp.a_matrix_
    rows = [({}, *sides) for sides in zip(lp.row_lower_, lp.row_upper_, strict=True)]
    starts, indexes, values = matrix.start_, matrix.index_, matrix.value_
    for column, name in enumerate(names):
        for place in range(starts[column], starts[column + 1]):
            rows[indexes[place]][0][name] = values[place]
    bounds = dict(zip(names, zip(lp.col_lower_, lp.col_upper_, strict=True), strict=True))
    costs = dict(zip(names, lp.col_cost_, strict=True))
    return Program(lp.sense_ == highspy.ObjSense.kMaximize, lp.offset_, costs, bounds, rows)


def rounded(value):
    return float(f"{value:.11g}")


def inequalities(program):
    found = Counter()
    for terms, low, high in program.rows:
        if terms.keys() == {"__dummy"} and low in (0, -inf) and high in (0, inf):
            continue
        for sign, bound in (1, low), (-1, -high):
            kept = [(x, rounded(sign * a)) for x, a in terms.items() if a and x not in PLACEHOLDERS]
            if bound > -inf and (kept or bound):
                found[frozenset(kept), rounded(bound)] += 1
    return found


def objective(program):
    costs = {x: rounded(a) for x, a in program.costs.items() if a and x not in PLACEHOLDERS}
    return program.maximised, round(program.constant + program.costs.get("Constant", 0), 8), costs


def assert_same(read, expected):
    assert objective(read) == objective(expected)
    assert inequalities(read) == inequalities(expected)
    assert read.bounds.keys() - PLACEHOLDERS == expected.bounds.keys() - PLACEHOLDERS
    for name in read.bounds.keys() - PLACEHOLDERS:
        for end, stated in zip(read.bounds[name], expected.bounds[name], strict=True):
            assert abs(stated) == inf if end is None else end == stated, name


@pytest.mark.long
@pytest.mark.parametrize("writer", WRITERS)
def test_random_programs_are_read_as_they_were_stated(tmp_path, writer):
    command = [sys.executable, "-m", "tests.support.program_writers", writer, tmp_path, str(COUNT)]
    subprocess.run(command, cwd=ROOT, check=True)
    for seed in range(COUNT):
        stated = random_program(seed)
        if writer == "pulp":  # It writes no constant.
            stated = stated._replace(constant=0)
        for suffix in ("lp", "mps"):
            print(path := tmp_path / f"{seed}.{suffix}")
            formula = read_formula(path)
            assert_same(ours(formula), stated)
            # HiGHS writes 17 digits, so that 8.618 becomes 8.6180000000000003.
            expected = "rounded float" if writer == "highs" else "PuLP's comment"
            assert all(expected in warning for warning in formula.warnings)


def listed(*kinds):
    rows = corpus.rows("integer.tsv")
    return [row["file"] for row in rows if row["kind"] in kinds]


@corpus.needs_corpus
@pytest.mark.parametrize("file", listed("decision", "library"))
def test_outside_files_are_read_as_highs_or_scip_reads_them(tmp_path, file):
    path = tmp_path / os.path.basename(file).removesuffix(".xz")
    path.write_bytes(lzma.decompress((corpus.INSTANCES / file).read_bytes()))
    formula = read_formula(path)
    if formula.format in ("LP", "MPS"):
        assert_same(ours(formula), read_by_highs(path))
    else:
        assert_same_as_scip(formula, path)


@corpus.needs_corpus
@pytest.mark.parametrize("file", listed("continuous"))
def test_outside_files_with_continuous_variables_are_refused(file):
    with pytest.raises(FormatError, match=r"the variable '.+' is continuous"):
        read_formula(corpus.INSTANCES / file)


def assert_same_as_scip(formula, path):
    """Compares with SCIP's own spelling of what it read, which also shows the soft constraints."""
    scip = pytest.importorskip("pyscipopt").Model()
    scip.hideOutput()
    # SCIP reads nothing from the older syntax, and takes a scale from a comment.
    text = re.sub(r"(?m)^\*.*\n", "", path.read_text()).replace("*", " ")
    path.write_text(re.sub(r"\bv([0-9])", r"x\1", text))
    scip.readProblem(str(path))
    scip.writeProblem(str(listing := path.with_suffix(".cip")), verbose=False)
    prefix = Names(formula).variables[1][0]
    costs = {prefix + each.name[1:]: each.getObj() for each in scip.getVars()}
    hard, soft = [], Counter()
    for name, total, relation, side, switch in SCIP_ROW.findall(listing.read_text()):
        terms, side = Counter(), int(side)
        for sign, size, negated, variable in SCIP_TERM.findall(total):
            coefficient = int(sign + (size or "1"))
            terms[prefix + variable] += -coefficient if negated else coefficient
            side -= coefficient * bool(negated)
        row = terms, -inf if relation == "<=" else side, inf if relation == ">=" else side
        if name == "topcostcons":
            assert formula.top == side + 1
        elif switch:
            [key] = inequalities(Program(False, 0, {}, {}, [row]))
            soft[key] += costs.pop(prefix + switch)
        else:
            hard.append(row)
    for row in formula.rows:
        if row.weight is not HARD:
            alone = {f"{prefix}{variable}": coefficient for coefficient, variable in row.row.terms}
            soft[frozenset(alone.items()), row.row.bound] -= row.weight
    assert not any(soft.values())
    read = ours(attrs.evolve(formula, rows=[row for row in formula.rows if row.weight is HARD]))
    bounds = dict.fromkeys([*costs, *read.bounds], (0, 1))  # SCIP drops the unused variables.
    assert_same(read, Program(False, scip.getObjoffset(), costs, bounds, hard))
