"""Soft clauses share a selector only where no two of them can be false together."""

import random
from itertools import product

import pytest

from certify.engines.common.order import OrderEncoding
from certify.engines.cores import encoding
from certify.engines.cores.clauses import Clauses
from formats import Formula, at_least, at_most
from tests.support import oracle
from tests.support.engines import prove, verdict_of
from tests.support.generate import KINDS, random_formula


def sharers(formula):
    """For each soft literal, the numbers of its clauses."""
    order = OrderEncoding(formula, lambda: None)
    encoded = encoding.Encoding(order, Clauses())
    members = map(encoded.members, range(len(encoded.softs)))
    return [[order.numbers[index] for index in indexes] for indexes in members]


def tables(seed, variables=4, size=4):
    """A cost for each pair of values of each pair of variables, in lexicographic order."""
    rng, soft = random.Random(seed), []
    for first, second in product(range(1, variables + 1), repeat=2):
        for pair in product(range(size), repeat=2) if first < second else ():
            clause = []
            for variable, value in zip((first, second), pair, strict=True):
                clause += [
                    at_most(variable, value - 1),
                    at_least(variable, value + 1),
                ]
            soft.append((rng.choice((1, 5)), clause))
    ranges = dict.fromkeys(range(1, variables + 1), (0, size - 1))
    return Formula.from_clauses(soft=soft, ranges=ranges)


def test_a_table_has_one_selector_for_each_cost():
    assert len(sharers(tables(0))) == 6 * 2


def test_the_two_clauses_of_an_edge_share_a_selector_only_if_they_weigh_the_same():
    soft = [(1, [1, 2]), (1, [-1, -2]), (1, [1, 3]), (2, [-1, -3])]
    assert sharers(Formula.from_clauses(soft=soft)) == [[1, 2], [3], [4]]


@pytest.mark.parametrize("kind", KINDS)
def test_sharers_are_never_false_together(kind):
    for seed in range(60):
        formula = random_formula(random.Random(seed), kind)
        clauses = {clause.number: clause.literals for clause in formula}
        groups = [group for group in sharers(formula) if len(group) > 1]
        for values, group in product(oracle.assignments(formula) if groups else (), groups):
            holds = [any(x.holds(values[x.variable - 1]) for x in clauses[n]) for n in group]
            assert holds.count(False) <= 1, (seed, group)


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.parametrize("most", [3, encoding.MOST_SHARING])
def test_shared_selectors_are_certified(seed, most, monkeypatch):
    monkeypatch.setattr(encoding, "MOST_SHARING", most)
    formula = tables(seed)
    assert max(map(len, sharers(formula))) in range(3, most + 1)
    assert verdict_of(formula, prove(formula, "cores")[1]).optimum == oracle.optimum(formula)
