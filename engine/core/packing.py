"""Results as bytes and back, as data alone: reading them imports nothing and calls nothing they name.

A value is a number, text, bytes, None or a NumPy array; a list, tuple, set or dict of values; or one of the
engine's own dataclasses or named tuples. Each is packed as MessagePack, behind a tag that gives its type.
"""

import sys
from collections.abc import Callable
from dataclasses import fields, is_dataclass
from typing import Any

import msgspec
import numpy as np

_OURS = "seisdeck.engine."
_PLAIN_DTYPES = "biufcSU"
_COLLECTIONS: dict[str, Any] = {"list": list, "tuple": tuple, "set": set, "frozenset": frozenset}


class Unpackable(TypeError):
    """A value that is more than data, such as a function."""


def pack(value: object, standing_in: Callable[[object], bytes | None] = lambda value: None) -> bytes:
    """Equal bytes mean equal values. `standing_in` may give a digest to take the place of any part."""

    def tree(part: Any) -> Any:
        kind = type(part)
        if part is None or kind in (bool, int, float, bytes):
            return part
        if kind is str:  # a file name may hold bytes that are not UTF-8
            return "text", part.encode("utf-8", "surrogatepass")
        if (digest := standing_in(part)) is not None:
            return "digest", digest
        if kind is np.ndarray and part.dtype == object:
            items = part.ravel().tolist()
            if set(map(type, items)) == {str}:  # such as the file of every trace: few differ
                numbers = {text: number for number, text in enumerate(dict.fromkeys(items))}
                return "texts", part.shape, tree(list(numbers)), list(map(numbers.get, items))
            return "objects", part.shape, tree(items)
        if (kind is np.ndarray or isinstance(part, np.generic)) and part.dtype.kind in _PLAIN_DTYPES:
            return "array" if kind is np.ndarray else "scalar", part.dtype.str, part.shape, part.tobytes()
        if kind in (list, tuple):
            return kind.__name__, [tree(one) for one in part]
        if kind in (set, frozenset):
            return kind.__name__, sorted(map(tree, part), key=msgspec.msgpack.encode)
        if kind is dict:
            return "dict", [(tree(key), tree(one)) for key, one in part.items()]
        values = [tree(getattr(part, name)) for name in _field_names(kind)]
        return "record", kind.__module__, kind.__name__, values

    try:
        return msgspec.msgpack.encode(tree(value))
    except OverflowError as error:
        raise Unpackable(str(error)) from error


def unpack(content: bytes) -> Any:
    """The value that `pack` was given. Raises ValueError for anything else."""
    try:
        return _value(msgspec.msgpack.decode(content))
    except (msgspec.MsgspecError, TypeError, LookupError, AttributeError, RecursionError) as error:
        raise ValueError("not a packed value") from error


def _value(tree: Any) -> Any:
    match tree:
        case None | bool() | int() | float() | bytes():
            return tree
        case ["text", content]:
            return content.decode("utf-8", "surrogatepass")
        case ["texts", shape, texts, numbers]:
            return np.array(_value(texts), object)[numbers].reshape(shape)
        case ["objects", shape, items]:
            return np.fromiter(_value(items), object).reshape(shape)
        case ["array" | "scalar" as tag, str(dtype), shape, content] if np.dtype(dtype).kind in _PLAIN_DTYPES:
            array = np.frombuffer(content, dtype).reshape(shape).copy()
            return array if tag == "array" else array[()]
        case ["dict", pairs]:
            return {_value(key): _value(one) for key, one in pairs}
        case ["record", str(module), str(name), parts]:
            return _record(vars(sys.modules[module])[name], [_value(one) for one in parts])
        case [tag, parts]:
            return _COLLECTIONS[tag](map(_value, parts))
    raise ValueError("not a packed value")


def _record(kind: Any, values: list[Any]) -> Any:
    """An instance with its fields filled in directly, so that not even its constructor runs."""
    named = dict(zip(_field_names(kind), values, strict=True))
    if issubclass(kind, tuple):
        return tuple.__new__(kind, values)
    record = object.__new__(kind)
    for name, value in named.items():
        object.__setattr__(record, name, value)
    return record


def _field_names(kind: Any) -> list[str]:
    if isinstance(kind, type) and kind.__module__.startswith(_OURS):
        if is_dataclass(kind):
            return [one.name for one in fields(kind)]
        if issubclass(kind, tuple) and hasattr(kind, "_fields"):
            return list(kind._fields)
    raise Unpackable(f"{kind} is not plain data")
