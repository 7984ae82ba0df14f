"""Options: one frozen attrs class a plugin, filled from Python values or from `--set` text."""

import keyword
import math
import numbers
import operator
import os
import types
import typing
from collections.abc import Callable, Mapping
from functools import cache
from typing import Any, Literal, TypeVar

import attrs

from hyflex_py._contracts.errors import InputError, suggest

T = TypeVar("T")

_TRUTH = {"true": True, "yes": True, "1": True, "false": False, "no": False, "0": False}


def option(
    default: Any,
    help: str,
    *,
    above: float | None = None,
    at_least: float | None = None,
    at_most: float | None = None,
    only_if_set: bool = False,
    matters: Callable[[Any], bool] | None = None,
) -> Any:
    """An attrs field with help text and, for a number, its bounds.

    With `only_if_set`, a result does not record the default. So a new option can leave the names
    of a study's stored runs as they are. `matters` gets all the options, and says whether this one
    can change a result. Where it cannot, it is no part of those names either.
    """
    bounds = [
        (above, operator.gt, "above"),
        (at_least, operator.ge, "at least"),
        (at_most, operator.le, "at most"),
    ]

    def check(_: object, field: "attrs.Attribute[Any]", value: Any) -> None:
        for bound, holds, words in bounds:
            if value is not None and bound is not None and not holds(value, bound):
                raise ValueError(f"{_typed_name(field.name)} must be {words} {bound}, got {value}")

    limits = {"above": above, "at_least": at_least, "at_most": at_most}
    metadata = {"help": help, "only_if_set": only_if_set, "matters": matters, **limits}
    return attrs.field(default=default, validator=check, metadata=metadata)


def recorded(options: Any) -> dict[str, Any]:
    """The values that a result keeps."""
    values = attrs.asdict(
        options,
        filter=lambda field, value: not field.metadata.get("only_if_set") or value != field.default,
    )
    return {_typed_name(name): value for name, value in values.items()}


def _typed_name(field: str) -> str:
    """A field cannot be named `break`, so `break_` stands for that option."""
    return field[:-1] if field.endswith("_") and keyword.iskeyword(field[:-1]) else field


def idle(options: Any) -> set[str]:
    """The names of the options that cannot change a result, given the values of the others."""
    return {
        field.name
        for field in attrs.fields(type(options))
        if (matters := field.metadata.get("matters")) and not matters(options)
    }


def load_options(cls: type[T], values: Mapping[str, Any], owner: str) -> T:
    """Build an options class from values or their text. `owner` names the plugin in messages."""
    hints = _hints(typing.cast(type, cls))
    converted = {}
    for name, value in values.items():
        if (field := f"{name}_" if keyword.iskeyword(name) else name) not in hints:
            known = suggest(name, list(map(_typed_name, hints)))
            raise InputError(f"{owner} has no option {name!r}. {known}")
        try:
            converted[field] = _convert(value, hints[field])
        except (ValueError, TypeError, KeyError, OverflowError):
            raise InputError(
                f"{owner}: {name} must be {_expected(hints[field])}, got {value!r}."
            ) from None
    try:
        return cls(**converted)
    except (ValueError, TypeError) as error:
        raise InputError(f"{owner}: {error.args[0]}.") from None


def describe_options(cls: type) -> list[dict[str, Any]]:
    """Name, kind of value, default and help text of each option."""
    return [
        {
            "name": _typed_name(field.name),
            "type": _expected(_hints(cls)[field.name]),
            "default": field.default if _is_plain(field.default) else None,
            "help": field.metadata.get("help", ""),
        }
        for field in attrs.fields(cls)
    ]


def option_type(cls: type, name: str) -> Any:
    """An option's type, without any `| None`."""
    hint = _hints(cls)[name]
    return _optional(hint) or hint


def _is_plain(value: object) -> bool:
    return isinstance(value, str | int | float | tuple)


@cache
def _hints(cls: type) -> dict[str, Any]:
    hints = typing.get_type_hints(cls)
    return {field.name: hints.get(field.name, Any) for field in attrs.fields(cls)}


def _optional(hint: Any) -> Any:
    """The `X` of `X | None`, or None for any other hint."""
    if typing.get_origin(hint) in (types.UnionType, typing.Union):
        kinds = [kind for kind in typing.get_args(hint) if kind is not types.NoneType]
        if len(kinds) == 1:
            return kinds[0]
    return None


def _convert(value: Any, hint: Any) -> Any:
    """Unlike `int(2.7)` or `bool("no")`, never change what the user meant."""
    if inner := _optional(hint):
        unset = value is None or (isinstance(value, str) and value.lower() == "none")
        return None if unset else _convert(value, inner)
    if typing.get_origin(hint) is Literal:
        return {str(choice): choice for choice in typing.get_args(hint)}[str(value)]
    if typing.get_origin(hint) is tuple:
        items = [part.strip() for part in value.split(",")] if isinstance(value, str) else value
        return tuple(_convert(item, typing.get_args(hint)[0]) for item in items)
    if hint is bool:
        return _TRUTH[str(value).lower()]
    if hint in (int, float):
        return _number(value, hint)
    if hint is str and not isinstance(value := _path_as_text(value), str):
        raise TypeError
    return value


def _path_as_text(value: Any) -> Any:
    return os.fspath(value) if isinstance(value, os.PathLike) else value


def _number(value: Any, kind: type) -> float:
    if isinstance(value, bool):
        raise TypeError
    if kind is int and (isinstance(value, numbers.Integral) or str(value).isdecimal()):
        return int(value)
    number = float(value)
    if not math.isfinite(number) or (kind is int and not number.is_integer()):
        raise ValueError
    return int(number) if kind is int else number


def _expected(hint: Any) -> str:
    if inner := _optional(hint):
        return f"{_expected(inner)} or none"
    if typing.get_origin(hint) is Literal:
        return "one of " + ", ".join(map(str, typing.get_args(hint)))
    if typing.get_origin(hint) is tuple:
        return "a comma-separated list"
    words = {bool: "true or false", int: "a whole number", float: "a finite number", str: "text"}
    return words.get(hint, "a value")
