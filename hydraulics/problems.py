"""Problems as data. Their wording lives in the translations, under `problem.<code>`."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from typing import Protocol

from hydraulics.inputs.features import XY

ERROR = "error"  # the network it touches is not calculated
WARNING = "warning"  # calculated, but a rule is broken or the input looks wrong
NOTE = "note"  # a recommendation is not met


# Told the share of the work that is done. It may raise, to cancel the work.
Progress = Callable[[float], None]


def no_progress(share: float) -> None:
    """For work that nobody watches."""


def part_of(progress: Progress, first: float, last: float) -> Progress:
    """For one stretch of a longer work."""
    return lambda share: progress(first + (last - first) * share)


class Subject(Protocol):
    """Anything a problem can point at."""

    @property
    def label(self) -> str: ...

    @property
    def position(self) -> XY | None: ...

    @property
    def fid(self) -> int | None: ...


@dataclass(frozen=True)
class Place:
    label: str
    position: XY | None = None
    fid: int | None = None


@dataclass(frozen=True)
class Problem:
    code: str
    severity: str
    layer: str
    feature: str
    position: XY | None
    values: Mapping[str, object] = field(default_factory=dict)
    fid: int | None = None  # of the traced feature, where there is one


@dataclass
class Report:
    """Collects the problems of one stage, so that one run finds them all."""

    problems: list[Problem] = field(default_factory=list)
    progress: Progress = no_progress

    def error(self, code: str, layer: str, subject: Subject, **values: object) -> None:
        self._add(code, ERROR, layer, subject, values)

    def warn(self, code: str, layer: str, subject: Subject, **values: object) -> None:
        self._add(code, WARNING, layer, subject, values)

    def note(self, code: str, layer: str, subject: Subject, **values: object) -> None:
        self._add(code, NOTE, layer, subject, values)

    @property
    def has_errors(self) -> bool:
        return has_errors(self.problems)

    def _add(
        self, code: str, severity: str, layer: str, subject: Subject, values: dict[str, object]
    ) -> None:
        self.problems.append(
            Problem(code, severity, layer, subject.label, subject.position, values, subject.fid)
        )


def has_errors(problems: Iterable[Problem]) -> bool:
    return any(problem.severity == ERROR for problem in problems)
