"""A digest of a user's code and of every value that it carries, the same in any process.

A pickle will not do for this: its bytes depend on paths, on the order of sets and on chance.
"""

from __future__ import annotations

import copyreg
import dis
import hashlib
import secrets
import sys
import warnings
import weakref
from collections.abc import Iterable, Iterator
from contextlib import suppress
from functools import cached_property
from types import (
    CellType,
    CodeType,
    FunctionType,
    GeneratorType,
    MappingProxyType,
    MethodType,
    ModuleType,
)
from typing import Any

import numpy as np

from fishsim.engine.users_code import is_users_module

_BOOKKEEPING = ("_abc_impl", "model_fields", "model_computed_fields")
# Every scipy distribution holds it, and it differs in every process.
_GLOBAL_RANDOM_STATE = getattr(np.random.random, "__self__", None)


def fingerprint(code: Any) -> str:
    try:
        with warnings.catch_warnings(action="ignore"):
            return _Digests(code).of(code).hex()
    except Exception:
        # What cannot be told from a changed copy must count as changed.
        return secrets.token_hex(16)


class _Digests:
    def __init__(self, root: Any) -> None:
        self._root = root
        self._path: dict[int, int] = {}
        # Each object is kept beside its digest, so that its id is not given to another.
        self._known: dict[int, tuple[bytes, Any]] = {}

    def of(self, value: Any) -> bytes:
        kind = type(value)
        if value is None or kind in (bool, float, complex, str, type(...)):
            return _hash(ascii(value).encode())
        if kind is int:
            return _hash(hex(value).encode())
        if kind in (bytes, bytearray):
            return _hash(b"bytes", value)
        if id(value) in self._path:
            return _hash(b"back", str(len(self._path) - self._path[id(value)]).encode())
        if id(value) not in self._known:
            self._path[id(value)] = len(self._path)
            parts = list(map(self.of, self._parts(value)))
            del self._path[id(value)]
            ordered = sorted(parts) if isinstance(value, set | frozenset) else parts
            self._known[id(value)] = _hash(ascii(kind.__name__).encode(), *ordered), value
        return self._known[id(value)][0]

    def _parts(self, value: Any) -> Iterable[Any]:
        match value:
            case set() | frozenset():
                return value
            case _ if value is _GLOBAL_RANDOM_STATE:
                return []
            case _ if type(value) in (list, tuple):
                return value
            case _ if type(value) in (dict, MappingProxyType):
                return value.items()
            case _ if type(value) is np.ndarray:
                content = value.tolist() if value.dtype.hasobject else value.tobytes()
                return str(value.dtype), value.shape, content
            case FunctionType():
                return _function_parts(value)
            case CodeType():
                return _code_parts(value)
            case CellType():
                with suppress(ValueError):
                    return [value.cell_contents]
                return []
            case MethodType():
                return value.__func__, value.__self__
            case staticmethod() | classmethod():
                return [value.__func__]
            case property():
                return value.fget, value.fset
            case cached_property():
                return [value.func]
            case GeneratorType():
                frame = value.gi_frame
                return value.gi_code, frame and (frame.f_lasti, dict(frame.f_locals))
            case weakref.ref():
                return [value()]
            case ModuleType():
                return [value.__name__]
            case type():
                return self._class_parts(value)
        return _object_parts(value)

    def _class_parts(self, kind: type) -> Iterable[Any]:
        # A rule or an agent counts as the user's even if it was installed.
        named = kind is self._root or kind is type(self._root)
        if not _is_users(kind.__module__) and not (named and not _is_ours(kind.__module__)):
            return kind.__module__, kind.__qualname__
        members = {
            name: member
            for name, member in sorted(vars(kind).items())
            if name not in _BOOKKEEPING
            and (not name.startswith("__") or isinstance(member, FunctionType))
        }
        # pydantic takes the defaults off the class.
        fields = getattr(kind, "__pydantic_fields__", {})
        fields = {**fields, **getattr(kind, "__private_attributes__", {})}
        defaults = {name: (one.default, one.default_factory) for name, one in fields.items()}
        return kind.__name__, kind.__bases__, members, defaults


def _function_parts(function: FunctionType) -> Iterator[Any]:
    yield from (function.__code__, function.__closure__, vars(function))
    yield from (function.__defaults__, function.__kwdefaults__)
    if not _is_users(function.__globals__.get("__name__")):
        return
    steps = list(_instructions(function.__code__))
    attributes = sorted({step.argval for step in steps if step.opcode in dis.hasname})
    loaded = {step.argval for step in steps if step.opname in ("LOAD_GLOBAL", "LOAD_NAME")}
    read = [function.__globals__[name] for name in sorted(loaded & function.__globals__.keys())]
    yield from read
    for cell in function.__closure__ or ():
        with suppress(ValueError):
            read.append(cell.cell_contents)
    yield from _module_members(read, attributes, set())


def _module_members(values: list[Any], names: list[str], seen: set[str]) -> Iterator[Any]:
    """What a function may read from the user's own modules, as in `config.TAC`."""
    for module in values:
        if isinstance(module, ModuleType) and module.__name__ not in seen:
            seen.add(module.__name__)
            if is_users_module(module):
                members = [vars(module)[name] for name in names if name in vars(module)]
                yield members
                yield from _module_members(members, names, seen)


def _instructions(code: CodeType) -> Iterator[dis.Instruction]:
    yield from dis.get_instructions(code)
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _instructions(constant)


def _code_parts(code: CodeType) -> Iterable[Any]:
    """What it does, and not where it was written: a comment or a move changes nothing."""
    arguments = code.co_argcount, code.co_kwonlyargcount, code.co_varnames
    return code.co_code, code.co_exceptiontable, code.co_consts, code.co_names, arguments


def _object_parts(value: Any) -> Iterable[Any]:
    """The object as `copy` sees it. One that cannot be copied shows only its attributes."""
    kind = type(value)
    try:
        reduce: Any = copyreg.dispatch_table.get(kind)
        recipe = reduce(value) if reduce else value.__reduce_ex__(4)
    except Exception:
        return kind, getattr(value, "__dict__", None)
    if isinstance(recipe, str):
        # Known by name alone, as a function behind a cache is.
        return kind, recipe, getattr(value, "__wrapped__", None)
    items = [list(part or ()) for part in recipe[3:5]]
    return kind, recipe[:3], items


def _is_users(module_name: Any) -> bool:
    """Code that was run from a notebook or from text may have no module."""
    module = sys.modules.get(module_name)
    return module_name == "__main__" or module is None or is_users_module(module)


def _is_ours(module_name: str) -> bool:
    return module_name.partition(".")[0] in ("fishsim", "builtins")


def _hash(*parts: bytes) -> bytes:
    digest = hashlib.blake2b(digest_size=16)
    for part in parts:
        digest.update(part)
    return digest.digest()
