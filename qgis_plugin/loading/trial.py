"""Tries a library that QGIS brings and all plugins share."""

from __future__ import annotations

import io
import re
import sys
import traceback
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager, redirect_stderr
from dataclasses import dataclass
from importlib import import_module
from types import ModuleType


@dataclass(frozen=True)
class Library:
    distribution: str  # as in pyproject.toml
    package: str
    system_package: str
    parts: tuple[str, ...] = ()  # modules that fail when it was built for another numpy
    exercise: Callable[[ModuleType], None] | None = None
    is_optional: bool = False


@dataclass(frozen=True)
class Failure:
    """With neither a version nor an error, the library is absent."""

    library: Library
    least: str = ""
    old_version: str = ""
    error: str = ""
    involved: tuple[str, ...] = ()  # the packages that the error passed through


def try_library(library: Library, least: str) -> Failure | None:
    try:
        with quietly():
            package = import_module(library.package)
            version = str(package.__version__) if least else ""
            if _numbers(version) < _numbers(least):
                return Failure(library, least, old_version=version)
            for part in library.parts:
                import_module(f"{library.package}.{part}")
            if library.exercise:
                library.exercise(package)
    except Exception as fault:  # a broken library may raise anything
        if isinstance(fault, ModuleNotFoundError) and fault.name == library.package:
            return None if library.is_optional else Failure(library, least)
        return Failure(library, least, error=summary(fault), involved=_involved(fault))
    return None


def summary(fault: Exception) -> str:
    first_line = str(fault).strip().partition("\n")[0]
    return f"{type(fault).__name__}: {first_line}"


@contextmanager
def quietly() -> Iterator[None]:
    """An extension that meets the wrong numpy prints a traceback too, which QGIS would show."""
    hook, sys.excepthook = sys.excepthook, lambda *_fault: None
    show_warning, warnings.showwarning = warnings.showwarning, lambda *_warning, **_where: None
    try:
        with redirect_stderr(io.StringIO()):
            yield
    finally:
        sys.excepthook, warnings.showwarning = hook, show_warning


def _numbers(version: str) -> tuple[int, ...]:
    return tuple(int(number) for number in re.findall(r"\d+", version))


def _involved(fault: Exception) -> tuple[str, ...]:
    modules = [
        frame.f_globals.get("__name__") for frame, _ in traceback.walk_tb(fault.__traceback__)
    ]
    if isinstance(fault, ImportError):
        modules.append(fault.name)
    return tuple(name.partition(".")[0] for name in modules if name)
