"""Makes every mutant of a module: one condition, constant or update removed or weakened."""

import ast
from collections import Counter
from copy import copy

import attrs

COMPARISONS = {
    ast.Lt: [ast.LtE, ast.NotEq],
    ast.LtE: [ast.Lt, ast.Eq],
    ast.Gt: [ast.GtE, ast.NotEq],
    ast.GtE: [ast.Gt, ast.Eq],
    ast.Eq: [ast.LtE, ast.GtE],
    ast.NotEq: [ast.Lt, ast.Gt],
}
OPPOSITES = {ast.Add: ast.Sub, ast.Sub: ast.Add}
WEAKER_NAMES = {"min": "max", "max": "min", "all": "any", "sum": "any"}
WEAKER_METHODS = {"require_hard": "cite_any", "of": "declared", "setdefault": "__setitem__"}
PASS_THROUGH = {"min", "max", "overlap", "sorted", "_sorted", "reversed", "dict", "fromkeys"}
REMOVABLE = ast.Expr | ast.Raise | ast.Assign | ast.AugAssign | ast.Continue | ast.Return


@attrs.frozen
class Mutant:
    name: str  # `module.function: old => new`, which stays the same when lines move
    line: int
    code: object


def mutants(path):
    tree, seen = ast.parse(path.read_text()), Counter()
    for function, parent, field, index, node in list(_places(tree, "")):
        for replacement in _variants(parent, field, node):
            _put(parent, field, index, ast.copy_location(replacement, node))
            code = compile(ast.fix_missing_locations(tree), path, "exec")
            _put(parent, field, index, node)
            name = f"{path.stem}.{function}: {ast.unparse(node)} => {ast.unparse(replacement)}"
            seen[name] += 1
            yield Mutant(name if seen[name] == 1 else f"{name} #{seen[name]}", node.lineno, code)


def _places(parent, function):
    """Leaves out annotations, and the text of a refusal."""
    for field, value in ast.iter_fields(parent):
        if field in ("annotation", "returns", "exc"):
            continue
        for index, node in enumerate(value) if isinstance(value, list) else [(None, value)]:
            if isinstance(node, ast.AST):
                yield function, parent, field, index, node
                yield from _places(
                    node, node.name if isinstance(node, ast.FunctionDef) else function
                )


def _put(parent, field, index, node):
    if index is None:
        setattr(parent, field, node)
    else:
        getattr(parent, field)[index] = node


def _but(node, **fields):
    twin = copy(node)
    vars(twin).update(fields)
    return twin


def _variants(parent, field, node):
    if field in ("test", "ifs"):
        yield from (ast.Constant(True), ast.Constant(False))
    is_docstring = isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant)
    if isinstance(node, REMOVABLE) and not is_docstring:
        yield ast.Pass()
    match node:
        case ast.Compare():
            yield from _comparisons(node)
        case ast.Call():
            yield from _calls(node)
        case ast.BoolOp(_, values):
            yield from map(copy, values)
        case ast.UnaryOp(ast.Not(), operand):
            yield copy(operand)
        case ast.BinOp(left, operator, right) if not isinstance(parent, ast.AnnAssign):
            yield from (copy(left), copy(right))
            if type(operator) in OPPOSITES:
                yield _but(node, op=OPPOSITES[type(operator)]())
        case ast.AugAssign(target, _, value):
            yield ast.Assign([target], value, lineno=node.lineno)
        case ast.Constant(bool(value)):
            yield ast.Constant(not value)
        case ast.Constant(int(value)):
            yield from (ast.Constant(value + 1), ast.Constant(value - 1))


def _comparisons(node):
    for place, operator in enumerate(node.ops):
        for other in COMPARISONS.get(type(operator), []):
            yield _but(node, ops=[*node.ops[:place], other(), *node.ops[place + 1 :]])
    if len(node.ops) > 1:
        yield _but(node, ops=node.ops[:-1], comparators=node.comparators[:-1])
        yield ast.Compare(node.comparators[0], node.ops[1:], node.comparators[1:])


def _calls(node):
    function = node.func
    name = (
        function.id
        if isinstance(function, ast.Name)
        else function.attr
        if isinstance(function, ast.Attribute)
        else ""
    )
    if name in WEAKER_NAMES:
        yield _but(node, func=_but(function, id=WEAKER_NAMES[name]))
    if name in WEAKER_METHODS:
        yield _but(node, func=_but(function, attr=WEAKER_METHODS[name]))
    if name in PASS_THROUGH or ast.unparse(function).endswith("domains.read"):
        yield from map(copy, node.args)
    if ast.unparse(function) == "state.read":  # ignores the assumptions
        yield ast.Attribute(_but(node, func=_but(function, attr="cite")), "box", ast.Load())
