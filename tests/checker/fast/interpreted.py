"""A private copy of the compiled replay, run from its sources, which records where it declines."""

import ast
import builtins
import sys
from pathlib import Path
from types import ModuleType, SimpleNamespace

from checker import fast

FOLDER = Path(fast.__file__).parent
DECLINING = "Declined", "TooLarge"
IN_IMPORT_ORDER = """layout wide containers lexer domains multiset rows residuals totals
    propagation resolution scopes definitions models linear machine exact handover"""


def decline_sites():
    return {
        f"{path.name}:{node.lineno}"
        for path in FOLDER.glob("*.py")
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8")))
        if isinstance(node, ast.Raise) and ast.unparse(node).split()[1] in DECLINING
    }


def interpreted(**constants):
    """Its modules by name, with these constants replaced, and the sites that it has `reached`."""
    copy = SimpleNamespace(reached=set())

    class Declined(Exception):
        def __init__(self):
            frame = sys._getframe(1)
            copy.reached.add(f"{Path(frame.f_code.co_filename).name}:{frame.f_lineno}")

    class TooLarge(Declined):
        pass

    def import_copy(name, *arguments):
        package, _, last = name.rpartition(".")
        if name == fast.__name__:
            return copy
        return vars(copy)[last] if package == fast.__name__ else __import__(name, *arguments)

    replaced = constants | {"Declined": Declined, "TooLarge": TooLarge}
    for name in IN_IMPORT_ORDER.split():
        module, path = ModuleType(f"{fast.__name__}.{name}"), FOLDER / f"{name}.py"
        module.__file__, module.__builtins__ = (
            str(path),
            vars(builtins) | {"__import__": import_copy},
        )
        exec(compile(path.read_text(encoding="utf-8"), path, "exec"), vars(module))
        vars(module).update({key: replaced[key] for key in replaced.keys() & vars(module)})
        vars(copy)[name] = module
    return copy
