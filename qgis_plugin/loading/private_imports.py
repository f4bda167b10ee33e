"""Gives the plugin its own copies of libraries, which no other plugin sees.

A carried library is a subpackage of `vendor`. Every module of the plugin, the carried ones
too, gets an `__import__` that reads `import ezdxf` as `import <plugin>.vendor.ezdxf`. So neither
`sys.path` nor the library's plain name in `sys.modules` is used, in whatever thread.
"""

from __future__ import annotations

import builtins
import sys
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from importlib import import_module
from importlib.machinery import ModuleSpec, PathFinder, SourceFileLoader
from importlib.util import module_from_spec
from pathlib import Path
from types import ModuleType
from typing import Any

from qgis_plugin.loading.obstacle import PLUGIN_FOLDER

PLUGIN = __name__.partition(".")[0]
VENDOR = f"{PLUGIN}.vendor"
VENDOR_FOLDER = PLUGIN_FOLDER / "vendor"

Adjustment = Callable[[ModuleType], None]


class PrivateImports:
    """A finder for `sys.meta_path` that answers only for the plugin's own modules."""

    def __init__(self, carried: Sequence[str], adjustments: Mapping[str, Adjustment]) -> None:
        """`adjustments` are applied to carried modules, by plain name, as soon as each has run."""
        self._carried = set(carried)
        self._adjustments = {f"{VENDOR}.{name}": adjust for name, adjust in adjustments.items()}
        self._builtins = {**vars(builtins), "__import__": self._import}

    def install(self) -> None:
        sys.meta_path.insert(0, self)

    def remove(self) -> None:
        if self in sys.meta_path:
            sys.meta_path.remove(self)
        # QGIS forgets only the modules that it saw imported by name, which misses packages.
        take_modules(PLUGIN)

    def add_compiled(self, name: str, folder: Path) -> ModuleType:
        """Imports a package with C extensions from the folder, at once and on the main thread.

        Extensions ask for their package by its plain name as they load, past our `__import__`.
        """
        spec = self.find_spec(f"{VENDOR}.{name}", [str(folder)])
        if spec is None or spec.loader is None:
            raise ModuleNotFoundError(f"no {name} in {folder}")
        self._carried.add(name)
        package = sys.modules[spec.name] = module_from_spec(spec)
        setattr(import_module(VENDOR), name, package)
        with _name_lent(name, package):
            spec.loader.exec_module(package)
        return package

    def find_spec(
        self, name: str, path: Sequence[str] | None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        if not name.startswith(f"{PLUGIN}."):
            return None
        spec = PathFinder.find_spec(name, path)
        if spec and isinstance(spec.loader, SourceFileLoader):
            spec.loader = _Loader(spec.loader, self._builtins, self._adjustments.get(name))
        return spec

    def _import(
        self, name: str, globals: Any = None, locals: Any = None, fromlist: Any = (), level: int = 0
    ) -> ModuleType:
        package = name.partition(".")[0]
        if level or package not in self._carried:
            return builtins.__import__(name, globals, locals, fromlist, level)
        module = builtins.__import__(f"{VENDOR}.{name}", globals, locals, fromlist, 0)
        # `import a.b` binds a, and `from a.b import c` looks in a.b.
        return module if fromlist else sys.modules[f"{VENDOR}.{package}"]


class _Loader(SourceFileLoader):
    def __init__(
        self, plain: SourceFileLoader, own_builtins: dict[str, Any], adjust: Adjustment | None
    ) -> None:
        super().__init__(plain.name, plain.path)
        self._builtins, self._adjust = own_builtins, adjust

    def exec_module(self, module: ModuleType) -> None:
        vars(module)["__builtins__"] = self._builtins
        super().exec_module(module)
        if self._adjust:
            self._adjust(module)


def take_modules(package: str) -> dict[str, ModuleType]:
    """Takes a package and its modules out of `sys.modules`."""
    names = [name for name in list(sys.modules) if name.partition(".")[0] == package]
    return {name: sys.modules.pop(name) for name in names}


@contextmanager
def _name_lent(name: str, package: ModuleType) -> Iterator[None]:
    theirs = take_modules(name)
    sys.modules[name] = package
    try:
        yield
    finally:
        take_modules(name)
        sys.modules.update(theirs)
