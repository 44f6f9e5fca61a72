"""The two bounds over the steps of the proof, as SVG."""

from collections.abc import Sequence
from html import escape

from certify.explanation.notation import Notation, printable
from certify.explanation.reasons.tracing import Point
from formats.values.weight import HARD, Weight

WIDTH, HEIGHT = 820, 250  # The size of the picture, in SVG units.
LEFT, RIGHT, TOP, BOTTOM = 90, 800, 34, 205  # The edges of the plotting area, in SVG units.
INFINITY_GAP = 24  # SVG units between an infinite bound and the highest finite one.
LABEL_GAP = 14  # The least distance between two labels of the cost axis, in SVG units.


def bounds_plot(points: Sequence[Point], notation: Notation) -> str:
    last = points[-1]
    finite = [bound for p in points for bound in (p.lower, p.upper) if bound is not HARD]
    highest = max([*finite, 1])
    ceiling = TOP + INFINITY_GAP * (last.lower is HARD)

    # Whole numbers throughout, since a weight may be too large for a float.
    def x(step: int) -> int:
        return LEFT + (RIGHT - LEFT) * step // max(last.step, 1)

    def y(bound: Weight) -> int:
        return TOP if bound is HARD else BOTTOM - (BOTTOM - ceiling) * bound // highest

    def staircase(kind: str, values: list[tuple[int, Weight]]) -> str:
        if not values:
            return ""
        (step, bound), *rest = values
        path = f"M{x(step)} {y(bound)}" + "".join(f"H{x(s)}V{y(b)}" for s, b in rest)
        end = f'<circle class="{kind}" cx="{RIGHT}" cy="{y(values[-1][1])}" r="4"/>'
        return f'<path class="{kind}" d="{path}"/>{end}'

    parts, taken = [], list[int]()
    ticks: list[Weight] = [last.lower, *([] if last.upper is HARD else [last.upper]), 0]
    for bound in [*ticks, max(finite, default=0)]:
        if all(abs(y(bound) - other) >= LABEL_GAP for other in taken):
            taken.append(y(bound))
            label = escape(printable(notation.bound(bound), 10))
            parts.append(f'<path class="grid" d="M{LEFT} {y(bound)}H{RIGHT}"/>')
            parts.append(f'<text x="{LEFT - 8}" y="{y(bound) + 4}" class="end">{label}</text>')
    for step in sorted({last.step * quarter // 4 for quarter in range(5)}):
        parts.append(f'<text x="{x(step)}" y="{BOTTOM + 20}" class="middle">{step:,}</text>')
    parts.append(staircase("lower", [(p.step, p.lower) for p in points]))
    parts.append(staircase("upper", [(p.step, p.upper) for p in points if p.upper is not HARD]))
    return (
        f'<svg class="plot" viewBox="0 0 {WIDTH} {HEIGHT}" role="img"'
        ' aria-label="The lower and the upper bound after each step">'
        f'<text x="{LEFT - 8}" y="14" class="end">Cost</text>'
        f'<path class="lower" d="M{LEFT + 30} 10h24"/><text x="{LEFT + 60}" y="14">'
        "Lower bound: nothing costs less</text>"
        f'<path class="upper" d="M{LEFT + 310} 10h24"/><text x="{LEFT + 340}" y="14">'
        "Upper bound: the best solution shown</text>"
        f'<text x="{(LEFT + RIGHT) // 2}" y="{HEIGHT - 5}" class="middle">Step</text>'
        f"{''.join(parts)}</svg>"
    )
