"""A digest of what a function computes, so that a sweep never resumes with another measure's numbers."""

import functools
import hashlib
import inspect
import sys
import sysconfig
from collections.abc import Iterator, Mapping, Set
from pathlib import PurePath
from types import CodeType, FunctionType, MethodType, ModuleType
from typing import Any

import attrs
import numpy as np
import pandas as pd

_INSTALLED = tuple({sysconfig.get_path(name) for name in ("stdlib", "purelib", "platlib")})


def fingerprint(thing: Any) -> str:
    """The same in every process. It follows the user's own code into the functions and values that it names.

    Comments, file names and line numbers do not count, and installed libraries count by name only.
    """
    digest = hashlib.sha256()
    for part in _parts(thing, {}):
        digest.update(part.encode(errors="replace") + b"\0")
    return digest.hexdigest()


def _parts(thing: Any, seen: dict[int, Any]) -> Iterator[str]:
    if thing is None or isinstance(thing, int | float | complex | str | bytes | range | PurePath | np.generic):
        yield repr(thing)
    elif isinstance(thing, np.ndarray) and not thing.dtype.hasobject:
        yield f"{thing.dtype}{thing.shape}{hashlib.sha256(thing.tobytes()).hexdigest()}"
    elif isinstance(thing, Set):
        yield from sorted("".join(_parts(item, dict(seen))) for item in thing)
    elif isinstance(thing, tuple) or id(thing) not in seen:
        seen[id(thing)] = thing  # kept alive, so that its id is not used again
        yield type(thing).__name__
        for inner in _contents(thing):
            yield from _parts(inner, seen)
        yield "end"


def _contents(thing: Any) -> list[Any]:
    if isinstance(thing, list | tuple):
        return list(thing)
    if isinstance(thing, Mapping):
        return list(thing.items())
    if isinstance(thing, np.ndarray | pd.Index):
        return thing.tolist()
    if isinstance(thing, pd.DataFrame | pd.Series):
        return [*thing.axes, thing.to_numpy()]
    if isinstance(thing, functools.partial):
        return [thing.func, thing.args, thing.keywords]
    if isinstance(thing, MethodType):
        return [thing.__func__, thing.__self__]
    if isinstance(thing, CodeType):
        return [thing.co_code, thing.co_names, thing.co_consts]
    if isinstance(thing, ModuleType):
        return [thing.__name__]
    if isinstance(thing, FunctionType):
        return _function(thing)
    if isinstance(thing, type):
        members = [each for base in thing.__mro__ if _is_users(base) for each in vars(base).items()]
        return [thing.__name__, *((name, each) for name, each in members if name == "__call__" or name[:2] != "__")]
    if isinstance(thing, property):
        return [thing.fget]
    if (wrapped := inspect.getattr_static(thing, "__wrapped__", None)) is not None:
        return [getattr(thing, "__wrapped__", wrapped)]
    if attrs.has(type(thing)):
        return [type(thing), attrs.asdict(thing, recurse=False)]
    return [type(thing), getattr(thing, "__dict__", None)] if _is_users(type(thing)) else []


def _function(function: FunctionType) -> list[Any]:
    cells = []
    for cell in function.__closure__ or ():
        try:
            cells.append(cell.cell_contents)
        except ValueError:  # not yet assigned
            continue
    if not _is_users(function):
        return [function.__module__, function.__qualname__, cells]
    names = list(_names(function.__code__))
    named = [function.__globals__[name] for name in names if name in function.__globals__]
    modules = [vars(each) for each in named if isinstance(each, ModuleType) and _is_users(each)]
    named += [module[name] for module in modules for name in names if name in module]
    return [function.__code__, function.__defaults__, function.__kwdefaults__, cells, named]


def _names(code: CodeType) -> Iterator[str]:
    yield from code.co_names
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _names(constant)


def _is_users(thing: Any) -> bool:
    name = (thing.__name__ if isinstance(thing, ModuleType) else thing.__module__) or ""
    if name.partition(".")[0] in ("economy", *sys.stdlib_module_names):
        return False
    return name == "__main__" or not (getattr(sys.modules.get(name), "__file__", None) or "").startswith(_INSTALLED)
