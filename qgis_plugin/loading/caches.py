"""Keeps the libraries' font caches in the QGIS profile, and out of the user's home."""

from __future__ import annotations

import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from types import ModuleType

_MATPLOTLIB_VARIABLE = "MPLCONFIGDIR"


def move_ezdxf_cache(cache: Path, options: ModuleType) -> None:
    """`options` is `ezdxf._options` of our own copy, before it has looked for fonts."""
    vars(options)["xdg_path"] = lambda _variable, _folder: cache / "ezdxf"


@contextmanager
def matplotlib_folders_in(cache: Path) -> Iterator[None]:
    """matplotlib keeps the folders that it first finds, so they need be named only that once.

    All plugins share it. A user who has settings for it therefore keeps its usual folders.
    """
    if _MATPLOTLIB_VARIABLE in os.environ or _has_matplotlib_settings():
        yield
        return
    os.environ[_MATPLOTLIB_VARIABLE] = str(cache / "matplotlib")
    try:
        yield
    finally:
        del os.environ[_MATPLOTLIB_VARIABLE]


def _has_matplotlib_settings() -> bool:
    configuration = Path(os.environ.get("XDG_CONFIG_HOME") or Path.home() / ".config")
    folders = configuration / "matplotlib", Path.home() / ".matplotlib"
    # Unlike Path.exists, it does not raise on a folder that may not be read.
    exists = os.path.exists
    return any(exists(folder / name) for folder in folders for name in ("matplotlibrc", "stylelib"))
