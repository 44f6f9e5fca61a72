"""CPMpy's models, against enumeration by CPMpy's own evaluation."""

import os
import random
from itertools import product

import pytest

import certify
import checker
from formats import Names
from formats.formulas.reading import load

cp = pytest.importorskip("cpmpy")

CONDITIONS = [
    "cp.AllDifferent(x, y, z)",
    "cp.AllDifferentExcept0(x, y, z)",
    "cp.AllEqual(x, y + 1)",
    "cp.Table([x, y], [[0, 1], [-1, 2], [2, 2]])",
    "cp.NegativeTable([x, z], [[0, 1], [1, 1]])",
    "cp.InDomain(x, [-1, 2])",
    "cp.Xor([a, b, x > 0])",
    "cp.IfThenElse(a, x < y, ~b)",
    "cp.Increasing([x, y, z])",
    "cp.LexLess([x, y], [z, x])",
    "cp.Circuit([y, z, cp.abs(x)])",
    "cp.Cumulative([x, y], [2, 1], [x + 2, y + 1], [1, 2], 2)",
    "cp.NoOverlap([y, z], [1, 2], [y + 1, z + 2])",
    "cp.GlobalCardinalityCount([x, y], [0, 1], [z, 1])",
    "(a == (x >= z)) | (b != ~a) & (y == 1)",
    "cp.any([a, False, ~b]) & cp.all([b, True])",
    "cp.BoolVal(True)",
    "cp.ShortTable([x, y], [['*', 1], [-1, 2]])",
    "cp.Regular([y, z], [('s', 0, 't'), ('s', 1, 's'), ('t', 2, 't'), ('t', 0, 's')], 's', ['t'])",
    "cp.Inverse([x, y], [z, y])",
    "cp.Precedence([x, y, z], [0, 1])",
]
NUMBERS = [
    "3 * x - 2 * y + 5 * ~a",
    "cp.sum([x, y, a, 2])",
    "-x - (z == 1) + 2 * (a & b)",
    "x * y",
    "a * x + 2 * (y - z)",
    "cp.min(x, y) + cp.max(x, z)",
    "cp.abs(x - z)",
    "cp.cpm_array([3, -1, 4])[y]",
    "cp.cpm_array([x, y, 2])[z]",
    "x // (z + 1)",
    "x % (y + 2)",
    "x ** 2",
    "cp.Count([x, y, z], 1)",
    "cp.NValue([x, y, z])",
]
# These are undefined for some values, which makes the nearest condition around them false.
PARTIAL = ["(cp.cpm_array([3, -1])[x] >= 0)", "(y // x == 1)"]


def random_model(seed):
    """Each seed starts from another of the conditions and of the numbers above."""
    rng = random.Random(seed)
    scope = {name: cp.boolvar(name=name) for name in "ab"}
    scope |= {
        name: cp.intvar(low, 2, name=name) for name, low in zip("xyz", (-2, 0, 0), strict=True)
    }
    variables, simple = list(scope.values()), CONDITIONS + PARTIAL
    first = f"({simple[seed % len(simple)]})"
    second = f"({rng.choice(NUMBERS)} {rng.choice(['<=', '>', '==', '!='])} {rng.randint(0, 2)})"
    forms = [
        f"[{first}, {second}]",
        f"[~{first}]",
        f"[{second}.implies({first})]",
        f"[{first} != {second}]",
    ]
    model = cp.Model(eval(rng.choice(forms), {"cp": cp, **scope}))
    objective = eval(f"{NUMBERS[seed % len(NUMBERS)]} + 2 * b - z", {"cp": cp, **scope})
    model.objective(objective, minimize=rng.random() < 0.5)
    return model, variables


def holds(model):
    return all(cp.expressions.utils.argval(each) for each in model.constraints)


@pytest.mark.parametrize(
    "seed", range(int(os.environ.get("MAXCERT_EXAMPLES", len(CONDITIONS + PARTIAL))))
)
def test_the_optimum_is_that_of_enumeration(seed, tmp_path):
    model, variables = random_model(seed)
    found = []
    for point in product((False, True), (False, True), range(-2, 3), range(3), range(3)):
        for variable, held in zip(variables, point, strict=True):
            variable._value = held
        if holds(model):
            found.append(model.objective_value())
    best = (min if model.objective_is_min else max)(found, default=None)
    for call in certify.solve, checker.check:
        for variable in variables:
            variable.clear()
        assert call(model, tmp_path / "proof").optimum == best
        assert model.status().exitstatus.name == ("OPTIMAL" if found else "UNSATISFIABLE")
        assert not found or (holds(model) and model.objective_value() == best)


def test_a_circuit_that_need_not_hold_rules_out_nothing():
    after, wanted = cp.intvar(0, 2, shape=3), cp.boolvar()
    certify.solve(cp.Model(wanted.implies(cp.Circuit(after)), after[1] == 2, after[2] == 1))
    assert wanted.value() is False


def test_names_are_kept_and_helpers_have_none():
    queens = cp.intvar(1, 4, shape=4, name="queen")
    apart = cp.AllDifferent(queens)
    apart.set_description("One in each column")
    model = cp.Model(apart, cp.max(queens[:2]) == 2, [queens[0] > queens[1], queens[3] == 3])
    result = certify.solve(model)
    assert queens.value().tolist() == [2, 1, 4, 3] and model.status().exitstatus.name == "FEASIBLE"
    assert result.values == {f"queen[{i}]": held for i, held in enumerate([2, 1, 4, 3])}
    labels = {label.text for label in Names(load(model)).labels}
    assert {"One in each column", "queen[3] == 3"} < labels


def test_two_objects_of_one_name_are_one_variable():
    one, other = cp.intvar(0, 5, name="x"), cp.intvar(0, 5, name="x")
    certify.solve(cp.Model(one >= 3, other <= 3))
    assert one.value() == other.value() == 3
    with pytest.raises(ValueError, match="different bounds are named 'x'"):
        certify.solve(cp.Model(one >= 3, cp.intvar(0, 9, name="x") <= 3))


def test_what_is_not_supported_is_named():
    direct = cp.DirectConstraint("AddAutomaton", (cp.intvar(0, 1, shape=2), 0, [0], []))
    with pytest.raises(ValueError, match=r"AddAutomaton.* is not supported"):
        certify.solve(cp.Model(direct))


def test_a_helper_never_takes_the_name_of_a_variable_from_another_process(monkeypatch):
    monkeypatch.setattr(type(cp.intvar(0, 3)), "counter", 0)
    x, y = cp.intvar(0, 3), cp.intvar(0, 9)
    model = cp.Model(cp.max([x, y]) >= 5, minimize=x + y)
    monkeypatch.setattr(type(x), "counter", 0)
    assert certify.solve(model).optimum == 5
