"""The names of `typing` that a short run needs, without the time that `typing` takes to load.

A type checker sees the real ones. At run time only `NamedTuple`, `cast` and `get_args` do anything,
and the others merely fill their place in an annotation or in a list of base classes.
"""

import sys

__all__ = [
    "EXACT_HINTS",
    "IO",
    "TYPE_CHECKING",
    "Any",
    "Final",
    "Generic",
    "Literal",
    "NamedTuple",
    "Protocol",
    "TextIO",
    "TypeAlias",
    "TypeGuard",
    "TypeVar",
    "cast",
    "get_args",
]

# A program that has loaded `typing` may read the hints, as libraries for serialising do. It gets
# the real types in them. A short run of a command has not loaded it.
EXACT_HINTS = "typing" in sys.modules

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import (
        IO,
        Any,
        Final,
        Generic,
        Literal,
        NamedTuple,
        Protocol,
        TextIO,
        TypeAlias,
        TypeGuard,
        TypeVar,
        cast,
        get_args,
    )
else:
    from collections import namedtuple
    from types import GenericAlias

    class _Placeholder:
        __class_getitem__ = classmethod(GenericAlias)

    Any = Protocol = TextIO = TypeAlias = object
    IO = Final = Generic = Literal = TypeGuard = _Placeholder

    if EXACT_HINTS:
        from typing import Any, Literal

    def TypeVar(name, **constraints):
        return object

    def cast(kind, value):
        return value

    def get_args(hint):
        return hint.__args__

    class _TupleMaker(type):
        """Turns the body of a subclass into a `namedtuple`, as `typing.NamedTuple` does."""

        def __new__(cls, name, bases, body):
            if not bases:
                return super().__new__(cls, name, bases, body)
            # From Python 3.14 on, only a finished class has its annotations.
            fields = body.get("__annotations__") or type(name, (), body).__annotations__
            defaults = [body[field] for field in fields if field in body]
            made = namedtuple(name, fields, defaults=defaults, module=body["__module__"])
            made.__new__.__annotations__ = fields
            for key, value in body.items():
                if key not in fields and key not in ("__classcell__", "__classdictcell__"):
                    setattr(made, key, value)
            return made

    class NamedTuple(metaclass=_TupleMaker):
        pass
