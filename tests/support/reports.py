"""Reads a report as its user would: from the text alone, with no code of the product."""

import re
from fractions import Fraction
from html.parser import HTMLParser

from formats import at_least, at_most
from formats.values.linear import Constraint, Disjunction, Goal, LinearModel
from formats.values.translation import formula_of
from formats.values.weight import HARD

NUMBER = r"(?<![\w.])[0-9]+(?:\.[0-9]+)?"


class Document(HTMLParser):
    """`text` has a bar after each piece of text."""

    def __init__(self, html):
        super().__init__()
        self.html, self.text, self.tags, self.attributes = html, "", set(), []
        self.feed(html)

    def handle_starttag(self, tag, attrs):
        self.tags.add(tag)
        self.attributes += attrs

    def handle_data(self, data):
        self.text += f"{data}|"

    def section(self, heading):
        html = self.html.split(f"<h2>{heading}</h2>")[1].split("<h2>")[0]
        return Document(html).text


def expression(text):
    """A function from the values of x1, x2, ... to the value of a sum or a condition."""
    code = re.sub(rf"({NUMBER}) (?=[x\[])", r"\1 * ", text)
    code = re.sub(NUMBER, lambda found: f"F('{found[0]}')" if "." in found[0] else found[0], code)
    for shown, meant in ("≥", ">="), ("≤", "<="), ("[", "("), ("]", ")"):
        code = code.replace(shown, meant)
    code = re.sub(r"x([0-9]+)", r"v[\1 - 1]", code)
    return eval(f"lambda v: {code}", {"F": Fraction})


def reading(constraint):
    """For a constraint of the JSON: a function from values to its sum and its slacks."""
    conditions, said = re.fullmatch(r"(?:if (.*), then )?(.*)", constraint["says"]).groups()
    applies = expression(conditions or "True")
    limit = rf"(-?{NUMBER})"
    if constraint["kind"] == "clause":
        total = expression(" + ".join(f"[{each}]" for each in said.split(" or ")))
        low, high = 1, None
    elif found := re.fullmatch(rf"{limit} ≤ (.*) ≤ {limit}", said):
        low, total, high = Fraction(found[1]), expression(found[2]), Fraction(found[3])
    else:
        found = re.fullmatch(rf"(.*) ([≤≥=]) {limit}", said)
        total, bound = expression(found[1]), Fraction(found[3])
        low, high = None if found[2] == "≤" else bound, None if found[2] == "≥" else bound

    def slacks(values):
        """The slack to the lower limit and to the upper, for those that it has, if it applies."""
        value = total(values)
        sides = [value - low] if low is not None else []
        sides += [high - value] if high is not None else []
        return value, sides if applies(values) else []

    return slacks


def misses(constraint):
    """A function from values to how far a constraint of the JSON is missed, on each side."""
    read = reading(constraint)
    return lambda values: [max(0, -slack) for slack in read(values)[1]] or [0, 0]


def random_model(rng, tightness=0):
    """A formula with decimals, equations, ranges, conditions, labels and both kinds of cost."""
    count = rng.randint(2, 5)
    bounds = {x: (-1, rng.randint(1, 2)) for x in range(1, count + 1) if rng.random() < 0.3}
    hidden = [rng.randint(*bounds.get(x, (0, 1))) for x in range(1, count + 1)]

    def number():
        return Fraction(rng.randint(1, 9), rng.choice((1, 1, 1, 4)))

    def literal():
        x = rng.randint(1, count)
        return at_least(x, 1) if rng.random() < 0.5 else at_most(x, 0)

    def terms():
        chosen = rng.sample(range(1, count + 1), rng.randint(2, count))
        return [(rng.choice((1, 1, -1)) * number(), x) for x in chosen]

    def label():
        return rng.choice(("", "a", "b", "c", "d", "e", "f"))

    model = LinearModel(variables=count, bounds=bounds, maximised=rng.random() < 0.5)
    for _ in range(rng.randint(1, 4) + tightness):
        summed = terms()
        near = sum(a * hidden[x - 1] for a, x in summed) + rng.randint(0, tightness)
        low, high = rng.choice([(near, None), (None, near), (near, near), (near - 1, near + 2)])
        conditions = [literal() for _ in range(rng.choice((0, 0, 0, 1, 2)))]
        model.constraints.append(Constraint(summed, low, high, label(), 0, conditions))
        if rng.random() < 0.2:
            soft = Constraint(terms(), 2, None, label(), 0, (), number(), rng.random() < 0.5)
            model.constraints.append(soft)
    for _ in range(rng.randint(0, 2)):
        weight = rng.choice((HARD, number()))
        model.clauses.append(Disjunction([literal(), literal()], weight, label()))
    for name in ("points", "more")[: rng.choice((0, 1, 1, 1, 2))]:
        model.goals.append(Goal(terms(), rng.randint(-3, 3), name))
    return formula_of(model)
