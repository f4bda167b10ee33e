"""What every reader is given."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path

from hydraulics.problems import Progress, no_progress
from styles.wording import Wording
from vodotrasa.pipeline import Source
from vodotrasa.project.store import Store

X_AXES = "east", "north"
MOST_NAMES_TOLD = 20  # in one message


@dataclass(frozen=True)
class Hints:
    """What the user says of a file that does not say it itself."""

    crs: str | None = None
    layers: Sequence[str] = ()
    encoding: str | None = None
    x_axis: str | None = None  # one of X_AXES
    units: str | None = None  # one of UNITS_M
    columns: Sequence[str] = ()  # what each column of a table holds, in order
    population: float | None = None  # to share out among the buildings


@dataclass(frozen=True)
class Request:
    store: Store
    project: Path
    source: Source  # what the project holds before the import
    path: Path  # the file to read, which exists
    role: str  # what it is imported as
    hints: Hints
    say: Wording
    progress: Progress = no_progress


# Puts all of the file into the project, or none of it. Returns what to tell the user.
Reader = Callable[[Request], list[str]]
