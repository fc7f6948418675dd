"""Plain config values in, typed dataclasses out. The annotations say what is valid."""

import contextlib
import dataclasses
import functools
import math
import operator
import types
from collections.abc import Mapping
from typing import Annotated, Any, Literal, TypeVar, Union, get_args, get_origin, get_type_hints

from annotated_types import Ge, Gt, Le, Lt

from respike.configuration.units import as_text, parse_quantity, symbol
from respike.errors import InputError, nearest

T = TypeVar("T")

_BOUNDS = {
    Gt: ("gt", operator.gt, "above"),
    Ge: ("ge", operator.ge, "at least"),
    Lt: ("lt", operator.lt, "below"),
    Le: ("le", operator.le, "at most"),
}


def validate(kind: type[T], value: Any, key: str = "") -> T:
    """Build a `kind` from `value`, or refuse it in one line that names `key`."""
    return _convert(kind, value, key)


def _convert(kind: Any, value: Any, key: str) -> Any:
    origin, arguments = get_origin(kind), get_args(kind)
    if kind is Any:
        return value
    if origin is Annotated:
        return _bounded(arguments[0], arguments[1:], value, key)
    if origin in (Union, types.UnionType):
        return _either(arguments, value, key)
    if origin is Literal:
        if value not in arguments:
            raise _refusal(key, value, f"one of {', '.join(map(str, arguments))}")
        return value
    if origin is tuple:
        return _sequence(arguments, value, key)
    if origin is dict:
        return {name: _convert(arguments[1], item, _join(key, name)) for name, item in _mapping(value, key).items()}
    if isinstance(kind, type) and dataclasses.is_dataclass(kind):
        return _record(kind, _mapping(value, key), key)
    return _scalar(kind, value, key)


def _scalar(kind: type, value: Any, key: str) -> Any:
    if kind in (int, float) and isinstance(value, str):
        with contextlib.suppress(ValueError):  # a number in quotes is a number still
            return _scalar(kind, float(value), key)
    is_number = isinstance(value, int | float) and not isinstance(value, bool) and abs(value) < 1e300
    if kind is float and is_number:
        return float(value)
    if kind is int and is_number and value == int(value):
        return int(value)
    if kind is str and (is_number or isinstance(value, str)):
        return str(value)
    if kind is bool and isinstance(value, bool):
        return value
    raise _refusal(key, value, {float: "a number", int: "a whole number", str: "text", bool: "true or false"}[kind])


def _bounded(kind: type, marks: tuple[Any, ...], value: Any, key: str) -> Any:
    units = [mark for mark in marks if type(mark) not in _BOUNDS]
    result = _quantity(units[0], value, key) if units else _convert(kind, value, key)
    for mark in marks:
        if type(mark) in _BOUNDS:
            attribute, holds, words = _BOUNDS[type(mark)]
            bound = getattr(mark, attribute)
            if not holds(float(result), float(bound)):
                raise _refusal(key, value, f"{words} {as_text(bound) if hasattr(bound, 'dim') else bound}")
    return result


def _quantity(unit: Any, value: Any, key: str) -> Any:
    quantity = 0 * unit if value == 0 and value is not False else parse_quantity(str(value))
    if quantity is None or quantity.dim != unit.dim or not math.isfinite(float(quantity)):
        raise _refusal(key, value, f"a quantity in {symbol(unit)}, such as 5m{symbol(unit)}")
    return quantity


def _either(kinds: tuple[Any, ...], value: Any, key: str) -> Any:
    if value is None and types.NoneType in kinds:
        return None
    *others, last = (kind for kind in kinds if kind is not types.NoneType)
    for kind in others:
        try:
            return _convert(kind, value, key)
        except InputError:
            continue
    return _convert(last, value, key)


def _sequence(kinds: tuple[Any, ...], value: Any, key: str) -> tuple[Any, ...]:
    if not isinstance(value, list | tuple):
        raise _refusal(key, value, "a list")
    if kinds[-1] is Ellipsis:
        kinds = kinds[:1] * len(value)
    if len(kinds) != len(value):
        raise _refusal(key, value, f"a list of {len(kinds)}")
    return tuple(_convert(kinds[index], item, f"{key}[{index}]") for index, item in enumerate(value))


def _mapping(value: Any, key: str) -> Mapping[str, Any]:
    if not isinstance(value, Mapping):
        raise _refusal(key, value, "a group of keys")
    return value


def _record(kind: type, values: Mapping[str, Any], key: str) -> Any:
    hints = _hints(kind)
    for name in values:
        if name not in hints:
            raise unknown_key(_join(key, name), [_join(key, valid) for valid in hints])
    for field in dataclasses.fields(kind):
        has_default = field.default is not dataclasses.MISSING or field.default_factory is not dataclasses.MISSING
        if field.name not in values and not has_default:
            raise InputError(f"{_join(key, field.name)} is missing")
    converted = {name: _convert(hints[name], value, _join(key, name)) for name, value in values.items()}
    try:
        return kind(**converted)
    except ValueError as error:
        raise InputError(f"{key}: {error}" if key else str(error)) from None


@functools.cache
def _hints(kind: type) -> dict[str, Any]:
    hints = get_type_hints(kind, include_extras=True)
    return {field.name: hints[field.name] for field in dataclasses.fields(kind)}


def unknown_key(key: str, valid: list[str]) -> InputError:
    return InputError(f"unknown key '{key}'; the nearest valid one is '{nearest(key, valid)}'")


def _refusal(key: str, value: Any, wanted: str) -> InputError:
    return InputError(f"{key} must be {wanted}, not {value!r}")


def _join(key: str, name: str) -> str:
    return f"{key}.{name}" if key else str(name)
