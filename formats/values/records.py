"""The part of attrs that the commands need, without the time that attrs takes to load.

Importing attrs and generating its methods takes longer than solving a small formula. So the classes
that every `solve` or `check` defines use `frozen`, `define`, `field` and `evolve` from here, which
mean what they do in attrs. The functions of attrs, such as `asdict`, accept these classes too.
"""

from collections.abc import Callable
from functools import partial

from formats.quick_typing import TYPE_CHECKING, Any

__all__ = ["define", "evolve", "field", "fields_of", "frozen"]

_REQUIRED = object()  # The default of a field that has none.


class _Field:
    def __init__(
        self,
        *,
        default: object = _REQUIRED,
        factory: Callable[[], object] | None = None,
        repr: bool = True,
        eq: bool = True,
        hash: bool | None = None,
    ) -> None:
        self.default, self.factory = default, factory
        self.repr, self.eq, self.hash = repr, eq, hash


def _record(
    cls: Any = None, *, frozen: bool, kw_only: bool = False, eq: bool = True, repr: bool = True
) -> Any:
    """Makes a field of each annotation. A base class must have no fields."""
    if cls is None:
        return partial(_record, frozen=frozen, kw_only=kw_only, eq=eq, repr=repr)
    fields = {}
    for name in cls.__annotations__:
        stated = vars(cls).get(name, _REQUIRED)
        fields[name] = stated if isinstance(stated, _Field) else _Field(default=stated)
        # A pickle that is older than the field gets the default from the class. A field with none
        # is put there too, because `dir` and `unittest.mock` find the fields of attrs in the class.
        setattr(cls, name, None if fields[name].default is _REQUIRED else fields[name].default)
    cls._record_fields = fields
    cls.__match_args__ = () if kw_only else tuple(fields)  # type: ignore[misc]
    cls.__attrs_attrs__, cls.__signature__ = _AttrsFields(cls, kw_only), _Signature(cls, kw_only)
    cls.__init__, cls.__replace__ = _initialise, _evolve
    if frozen:
        cls.__setattr__, cls.__delattr__ = _set_attribute, _refuse_change
    if eq:
        cls.__eq__, cls.__hash__ = _equals, _hash if frozen else None
    if repr:
        cls.__repr__ = _repr
    return cls


def fields_of(record: Any) -> dict[str, Any]:
    """The value of each field, by name and in order."""
    return {name: getattr(record, name) for name in record._record_fields}


def _evolve(record: Any, /, **changes: object) -> Any:
    kept = {name.lstrip("_"): value for name, value in fields_of(record).items()}
    return type(record)(**kept | changes)


def _initialise(self: Any, /, *values: object, **named: object) -> None:
    if len(values) > len(self.__match_args__):
        raise TypeError(f"{type(self).__name__}() got too many positional arguments")
    state = vars(self)
    state.update(zip(self.__match_args__, values, strict=False))
    for name, field in self._record_fields.items():
        if name not in state:
            argument = name.lstrip("_")
            value = named.pop(argument, field.default)
            if value is _REQUIRED and field.factory is None:
                raise TypeError(f"{type(self).__name__}() is missing the argument {argument!r}")
            state[name] = field.factory() if value is _REQUIRED else value
    if named:
        raise TypeError(f"{type(self).__name__}() got an unexpected argument {min(named)!r}")
    if hasattr(self, "__attrs_post_init__"):
        self.__attrs_post_init__()


def _set_attribute(self: Any, name: str, value: object) -> None:
    """Only a subclass may assign, and only once, as a constructor made by `attrs.define` does."""
    is_set = name in vars(self) if name in self._record_fields else hasattr(self, name)
    if is_set or "_record_fields" in vars(type(self)):
        _refuse_change()
    object.__setattr__(self, name, value)


def _refuse_change(*_: object) -> None:
    from attrs.exceptions import FrozenInstanceError

    raise FrozenInstanceError


def _equals(self: Any, other: object) -> Any:
    compared = [name for name, field in self._record_fields.items() if field.eq]
    if type(other) is not type(self):
        return NotImplemented
    return all(getattr(self, name) == getattr(other, name) for name in compared)


def _hash(self: Any) -> int:
    hashed = [name for name, f in self._record_fields.items() if f.eq and f.hash is not False]
    return hash(tuple([getattr(self, name) for name in hashed]))


def _repr(self: Any) -> str:
    shown = [f"{name}={getattr(self, name)!r}" for name, f in self._record_fields.items() if f.repr]
    return f"{type(self).__name__}({', '.join(shown)})"


class _FromAttrs:
    """A class attribute that is taken on demand from a twin of the class, which attrs makes."""

    def __init__(self, cls: Any, kw_only: bool) -> None:
        self._cls, self._kw_only = cls, kw_only

    def _twin(self) -> Any:
        import attrs

        cls, fields = self._cls, {}
        for name, field in cls._record_fields.items():
            stated = {key: value for key, value in vars(field).items() if value is not _REQUIRED}
            fields[name] = attrs.field(type=cls.__annotations__[name], **stated)
        return attrs.make_class(cls.__name__, fields, kw_only=self._kw_only)


class _AttrsFields(_FromAttrs):
    """The attribute by which attrs knows a class and its fields."""

    def __get__(self, *_: object) -> object:
        self._cls.__attrs_attrs__ = self._twin().__attrs_attrs__
        return self._cls.__attrs_attrs__


class _Signature(_FromAttrs):
    """The constructor's parameters, for `inspect.signature` and `help`."""

    def __get__(self, instance: object, owner: Any) -> object:
        from inspect import signature

        if instance is not None or owner.__init__ is not _initialise:
            return None  # `inspect` then looks at a subclass's own methods.
        return signature(self._twin())


if TYPE_CHECKING:  # Type checkers know what the originals do.
    from attrs import define, evolve, field, frozen
else:
    define, frozen = partial(_record, frozen=False), partial(_record, frozen=True)
    evolve, field = _evolve, _Field
