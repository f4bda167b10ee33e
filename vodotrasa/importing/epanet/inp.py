"""An EPANET or SWMM file as lines of words, and EPANET's units, clock and patterns."""

from __future__ import annotations

import math
import re
from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cached_property
from pathlib import Path

from hydraulics.pressure.curves import M3H_PER_LS
from vodotrasa.importing.cells import decoded, legacy_encoding
from vodotrasa.refusal import RefusalError

FOOT_M = 0.3048
_INCH_MM = 25.4
_CFS_LS = 28.316846592
# The factors below are rounded as EPANET rounds them, so that its heads are reproduced.
_US_FLOWS_IN_A_CFS = {"CFS": 1, "GPM": 448.831, "MGD": 0.64632, "IMGD": 0.5382, "AFD": 1.9837}
_SI_FLOWS_LS = {
    "LPS": 1,
    "SI": 1,
    "LPM": 1 / 60,
    "MLD": 1e6 / 86400,
    "CMH": 1 / 3.6,
    "CMD": 1 / 86.4,
    "CMS": 1000,
}
_PSI_M = FOOT_M / 0.4333
_PRESSURES_M = {"PSI": _PSI_M, "KPA": _PSI_M / 6.895, "BAR": _PSI_M / 0.068948}  # of water
_HEADS_M = {"METERS": 1.0, "FEET": FOOT_M}
_HOUR_S = 3600
_HALF_DAY_HOURS = 12
_SECONDS = {"SEC": 1, "MIN": 60, "HOU": _HOUR_S, "DAY": 24 * _HOUR_S}
_MOST_QUOTED_LETTERS = 80
_HEADING_LETTERS = 4  # tell the sections apart; SWMM allows short headings


class Line(list[str]):
    """The words of one line, without its comment."""

    line_number = 0

    def word(self, position: int) -> str:
        return self[position].upper() if position < len(self) else ""

    def number(self, position: int, default: float | None = None) -> float:
        if default is not None and position >= len(self):
            return default
        if not math.isfinite(value := float(self[position])):
            raise ValueError(value)
        return value


class SectionedFile:
    """Lines under headings such as [JUNCTIONS]."""

    def __init__(self, path: Path, encoding: str | None = None) -> None:
        self.path = path
        self.guessed_encoding = None if encoding else _guessed_encoding(path.read_bytes())
        if self.guessed_encoding:
            content = path.read_bytes().decode(self.guessed_encoding, "replace")
        else:
            content = decoded(path, encoding)
        self._sections: dict[str, list[Line]] = defaultdict(list)
        self._current = Line()
        section = ""
        for number, text in enumerate(re.split(r"\r\n|\r|\n", content.replace("\x1a", "")), 1):
            words = re.findall(r'"([^"]*)"|([^\s"]+)', text.split(";")[0], re.ASCII)
            line = Line(quoted or bare for quoted, bare in words)
            line.line_number = number
            if line and line[0].startswith("["):
                section = line.word(0).strip("[]")[:_HEADING_LETTERS]
            elif line and section != "END":
                self._sections[section].append(line)

    def lines(self, section: str) -> Iterator[Line]:
        for line in self._sections[section[:_HEADING_LETTERS]]:
            self._current = line
            yield line

    @contextmanager
    def reading(self) -> Iterator[None]:
        """A line that cannot be read is refused by its line number."""
        try:
            yield
        except (ValueError, IndexError, KeyError, ZeroDivisionError):
            line = self._current
            text = " ".join(line)[:_MOST_QUOTED_LETTERS]
            raise RefusalError(
                "bad_inp_line", path=self.path, line=line.line_number, text=text
            ) from None

    def option(self, section: str, *key: str) -> Line:
        """What follows the key in the last line that starts with it."""
        found = Line()
        for line in self._sections[section[:_HEADING_LETTERS]]:
            if all(line.word(place).startswith(word) for place, word in enumerate(key)):
                self._current, found = line, Line(line[len(key) :])
        return found


class Inp(SectionedFile):
    """`flow_ls`, `length_m`, `diameter_mm` and `pressure_m` are the sizes of the file's units."""

    @cached_property
    def _flow_unit(self) -> str:
        word = self.option("OPTIONS", "UNIT").word(0) or "GPM"
        units = *_US_FLOWS_IN_A_CFS, *_SI_FLOWS_LS
        return next((unit for unit in units if word.startswith(unit)), word)

    @cached_property
    def is_metric(self) -> bool:
        return self._flow_unit not in _US_FLOWS_IN_A_CFS

    @cached_property
    def flow_ls(self) -> float:
        unit = self._flow_unit
        return _SI_FLOWS_LS[unit] if self.is_metric else _CFS_LS / _US_FLOWS_IN_A_CFS[unit]

    @cached_property
    def length_m(self) -> float:
        return 1.0 if self.is_metric else FOOT_M

    @cached_property
    def diameter_mm(self) -> float:
        return 1.0 if self.is_metric else _INCH_MM

    @cached_property
    def pressure_m(self) -> float:
        named = [line.word(1) for line in self.lines("OPTIONS") if line.word(0) == "PRESSURE"]
        known = [
            unit for word in named for unit in _PRESSURES_M | _HEADS_M if word.startswith(unit)
        ]
        usual = "METERS" if self.is_metric else "PSI"
        unit = known[-1] if known else usual
        if unit in _HEADS_M:
            return _HEADS_M[unit]
        specific_gravity = self.option("OPTIONS", "SPEC").number(1, 1.0)
        return _PRESSURES_M[unit] / specific_gravity

    @cached_property
    def multipliers(self) -> dict[str, float]:
        """Of each pattern, at the start."""
        factors: dict[str, list[float]] = defaultdict(list)
        for line in self.lines("PATTERNS"):
            factors[line[0]] += [line.number(place) for place in range(1, len(line))]
        step_s = seconds(self.option("TIMES", "PATT", "TIME")) or _HOUR_S
        period = seconds(self.option("TIMES", "PATT", "STAR")) // step_s
        return {
            name: cycle[period % len(cycle)] if cycle else 1.0 for name, cycle in factors.items()
        }

    @cached_property
    def curves(self) -> dict[str, list[tuple[float, float]]]:
        points: dict[str, list[tuple[float, float]]] = defaultdict(list)
        for line in self.lines("CURVES"):
            points[line[0]].append((line.number(1), line.number(2)))
        return dict(points)

    def curve_m3h(self, name: str) -> list[tuple[float, float]]:
        """Of flows and heads, in m³/h and m."""
        return [(q * self.flow_ls * M3H_PER_LS, h * self.length_m) for q, h in self.curves[name]]


def seconds(words: Line) -> int:
    """Of `1:30`, `1.5`, `90 MIN` or `1:30 PM`."""
    if not words:
        return 0
    hours: float = sum(float(part) / 60**place for place, part in enumerate(words[0].split(":")))
    if words.word(1) in ("AM", "PM"):
        hours %= _HALF_DAY_HOURS
    if words.word(1) == "PM":
        hours += _HALF_DAY_HOURS
    return round(hours * _SECONDS.get(words.word(1)[:3], _HOUR_S))


def _guessed_encoding(content: bytes) -> str | None:
    """None for Unicode. Cyrillic words are runs of high bytes; Western ones hold one or two."""
    if content.startswith((b"\xff\xfe", b"\xfe\xff")):
        return None
    known = legacy_encoding(content)
    if known == "utf-8":
        return None
    return known or ("cp1251" if re.search(rb"[\xc0-\xff]{3}", content) else "cp1252")
