"""A small proof as a graph in SVG: premises above each step, and its conclusions below."""

from collections import defaultdict
from collections.abc import Sequence
from html import escape
from math import fsum  # Unlike `sum`, it rounds floats alike in every version of Python.

import attrs

from certify.explanation.description import Description, ShownClause
from certify.explanation.notation import EMPTY_CLAUSE

MOST_NODES = 90  # A graph with more nodes than this is not drawn.
WIDEST = 1250  # Nor is one that is wider than this many pixels.
# In pixels: the distance between rows, a node's height, the gap between nodes, and the estimated
# width of a label's character.
ROW_HEIGHT, BOX_HEIGHT, GAP, CHARACTER_WIDTH = 54, 26, 12, 7.4


@attrs.define(eq=False)
class _Node:
    kind: str  # the class in the style sheet
    label: str
    tooltip: str
    parents: list["_Node"] = attrs.Factory(list)
    row: int = 0
    x: float = 0

    @property
    def width(self) -> float:
        return BOX_HEIGHT if self.kind == "step" else len(self.label) * CHARACTER_WIDTH + 16

    @property
    def y(self) -> int:
        return self.row * ROW_HEIGHT + BOX_HEIGHT


@attrs.define
class _Scope:
    clauses: dict[int, _Node] = attrs.Factory(dict)  # by number
    facts: dict[int, _Node] = attrs.Factory(dict)  # what was last assumed or fixed, by variable
    results: list[_Node] = attrs.Factory(list)  # what closing the scope rests on


class _Graph:
    def __init__(self) -> None:
        self.nodes: list[_Node] = []
        self._inputs: dict[int, _Node] = {}
        self._scopes = [_Scope()]

    def add(self, step: Description) -> None:
        scope = self._scopes[-1]
        parents = [self._cited(premise) for premise in step.premises]
        variables = (x for premise in step.premises for x in premise.variables)
        parents += dict.fromkeys(scope.facts[x] for x in variables if x in scope.facts)
        if step.keyword == "assume":
            self._scopes.append(_Scope(dict(scope.clauses), dict(scope.facts), list(scope.results)))
        elif step.keyword in ("close", "leave"):
            parents = self._scopes.pop().results
        if step.conclusions or step.narrowed:
            row = max((parent.row for parent in parents), default=0) + 1
            tooltip = f"Step {step.index}: {step.rule}"
            self.nodes.append(_Node("step", str(step.index), tooltip, parents, row))
            self._conclude(step, self.nodes[-1], self._scopes[-1])

    def _conclude(self, step: Description, rule: _Node, scope: _Scope) -> None:
        if step.narrowed:
            self.nodes.append(_Node("fact", step.detail, step.rule, [rule], rule.row + 1))
            scope.facts.update(dict.fromkeys(step.narrowed, self.nodes[-1]))
        for clause in step.conclusions:
            empty = clause.text == EMPTY_CLAUSE
            node = self._clause("empty" if empty else "derived", clause, [rule], rule.row + 1)
            scope.clauses[clause.number] = node
            scope.results += [node] * empty

    def _cited(self, clause: ShownClause) -> _Node:
        if clause.number in self._scopes[-1].clauses:
            return self._scopes[-1].clauses[clause.number]
        if clause.number not in self._inputs:
            self._inputs[clause.number] = self._clause("input", clause, [], 0)
        return self._inputs[clause.number]

    def _clause(self, kind: str, clause: ShownClause, parents: list[_Node], row: int) -> _Node:
        tooltip = f"Number {clause.number}" if clause.number else "The empty clause"
        self.nodes.append(_Node(kind, f"{clause.text}, {clause.weight}", tooltip, parents, row))
        return self.nodes[-1]


def derivation(steps: Sequence[Description]) -> str | None:
    """Returns the SVG of the steps, or None if they cannot all be drawn legibly."""
    graph = _Graph()
    for step in steps:
        if step.premise_count + step.conclusion_count > len(step.premises + step.conclusions):
            return None
        graph.add(step)
    nodes = graph.nodes
    if not 0 < len(nodes) <= MOST_NODES:
        return None
    width, height = _lay_out(nodes), max(node.y for node in nodes) + BOX_HEIGHT
    if width > WIDEST:
        return None
    edges = "".join(_edge(parent, node) for node in nodes for parent in node.parents)
    return (
        f'<svg class="derivation" width="{width:.0f}" viewBox="0 0 {width:.0f} {height}" role="img"'
        f' aria-label="The derivation">{edges}{"".join(map(_shape, nodes))}</svg>'
    )


def _lay_out(nodes: list[_Node]) -> float:
    """Centres each row, ordered by where its parents stand. Returns the width."""
    children = defaultdict(list)
    for node in nodes:
        for parent in node.parents:
            children[parent].append(node)
    rows = defaultdict(list)
    for node in nodes:
        if node.kind == "input" and children[node]:  # just above its first use
            node.row = min(child.row for child in children[node]) - 1
        rows[node.row].append(node)
    for _, row in sorted(rows.items()):
        for node in row:
            node.x = _middle(node.parents)
        for node in row:
            if node.kind == "input":  # beside the clauses that it is used with
                partners = [other for step in children[node] for other in step.parents]
                node.x = _middle([other for other in partners if other.parents])
        row.sort(key=lambda node: node.x)
        _place(row)
    top = min(rows)
    for node in nodes:
        node.row -= top
    left = min(node.x - node.width / 2 for node in nodes) - GAP
    for node in nodes:
        node.x -= left
    return max(node.x + node.width / 2 for node in nodes) + GAP


def _middle(nodes: list[_Node]) -> float:
    return fsum(node.x for node in nodes) / max(len(nodes), 1)


def _place(row: list[_Node]) -> None:
    """Steps stay under their premises where there is room; clauses are packed around 0."""
    is_steps = row[0].kind == "step"
    edge = -WIDEST if is_steps else -fsum(node.width + GAP for node in row) / 2
    for node in row:
        nearest = edge + (node.width + GAP) / 2
        node.x = max(node.x, nearest) if is_steps else nearest
        edge = node.x + (node.width + GAP) / 2


def _edge(start: _Node, end: _Node) -> str:
    top, bottom = start.y + BOX_HEIGHT // 2, end.y - BOX_HEIGHT // 2
    return f'<path class="edge" d="M{start.x:.0f} {top}L{end.x:.0f} {bottom}"/>'


def _shape(node: _Node) -> str:
    return (
        f'<g class="{node.kind}"><title>{escape(node.tooltip)}</title>'
        f'<rect x="{node.x - node.width / 2:.0f}" y="{node.y - BOX_HEIGHT // 2}"'
        f' width="{node.width:.0f}" height="{BOX_HEIGHT}" rx="{13 if node.kind == "step" else 4}"/>'
        f'<text x="{node.x:.0f}" y="{node.y + 4}" class="middle">{escape(node.label)}</text></g>'
    )
