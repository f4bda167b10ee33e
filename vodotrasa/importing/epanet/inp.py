"""An EPANET file as rows of words, with its units, clock and patterns."""

from __future__ import annotations

import math
import re
from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cached_property
from pathlib import Path

from vodotrasa.refusal import RefusalError

_FOOT_M = 0.3048
_CFS_LS = 28.316846592
# As EPANET counts them in a cubic foot a second.
_US_FLOWS = {"CFS": 1, "GPM": 448.831, "MGD": 0.64632, "IMGD": 0.5382, "AFD": 1.9837}
_SI_FLOWS_LS = {"LPS": 1, "LPM": 1 / 60, "MLD": 1e6 / 86400, "CMH": 1 / 3.6, "CMD": 1 / 86.4}
_SI_FLOWS_LS["CMS"] = 1000
_PSI_M = _FOOT_M / 0.4333
_PRESSURES_M = {"PSI": _PSI_M, "KPA": _PSI_M / 6.895, "BAR": _PSI_M / 0.068948}
_SECONDS = {"SEC": 1, "MIN": 60, "HOU": 3600, "DAY": 86_400}


class Row(list[str]):
    line_number = 0

    def word(self, position: int) -> str:
        return self[position].upper() if position < len(self) else ""

    def number(self, position: int, default: float | None = None) -> float:
        if default is not None and position >= len(self):
            return default
        if not math.isfinite(value := float(self[position])):
            raise ValueError(value)
        return value


class Inp:
    def __init__(self, path: Path) -> None:
        self.path = path
        self._sections: dict[str, list[Row]] = defaultdict(list)
        self._current = Row()
        section = ""
        for number, line in enumerate(_decoded(path.read_bytes()).splitlines(), 1):
            words = re.findall(r'"([^"]*)"|([^\s"]+)', line.split(";")[0])
            row = Row(quoted or bare for quoted, bare in words)
            row.line_number = number
            if row and row[0].startswith("["):
                section = row.word(0).strip("[]")
            elif row and section != "END":
                self._sections[section].append(row)

    def rows(self, section: str) -> Iterator[Row]:
        for row in self._sections[section]:
            self._current = row
            yield row

    @contextmanager
    def reading(self) -> Iterator[None]:
        """A row that cannot be read is refused by its line number."""
        try:
            yield
        except (ValueError, IndexError, KeyError, ZeroDivisionError):
            row = self._current
            text = " ".join(row)[:80]
            raise RefusalError(
                "bad_inp_line", path=self.path, line=row.line_number, text=text
            ) from None

    def option(self, section: str, *key: str) -> Row:
        """What follows the key in the last row that starts with it."""
        found = Row()
        for row in self._sections[section]:
            if all(row.word(place).startswith(word) for place, word in enumerate(key)):
                self._current, found = row, Row(row[len(key) :])
        return found

    @cached_property
    def _flow_unit(self) -> str:
        return self.option("OPTIONS", "UNIT").word(0) or "GPM"

    @cached_property
    def is_metric(self) -> bool:
        return self._flow_unit not in _US_FLOWS

    @cached_property
    def flow_ls(self) -> float:
        unit = self._flow_unit
        return _SI_FLOWS_LS[unit] if self.is_metric else _CFS_LS / _US_FLOWS[unit]

    @cached_property
    def length_m(self) -> float:
        return 1.0 if self.is_metric else _FOOT_M

    @cached_property
    def diameter_mm(self) -> float:
        return 1.0 if self.is_metric else 25.4

    @cached_property
    def pressure_m(self) -> float:
        named = [row.word(1) for row in self._sections["OPTIONS"] if row.word(0) == "PRESSURE"]
        known = [unit for unit in named if unit in (*_PRESSURES_M, "METERS", "FEET")]
        unit = known[-1] if known else "METERS" if self.is_metric else "PSI"
        if unit not in _PRESSURES_M:
            return _FOOT_M if unit == "FEET" else 1.0
        return _PRESSURES_M[unit] / self.option("OPTIONS", "SPEC").number(1, 1.0)

    @cached_property
    def multipliers(self) -> dict[str, float]:
        """Of each pattern, at the start."""
        factors: dict[str, list[float]] = defaultdict(list)
        for row in self.rows("PATTERNS"):
            factors[row[0]] += [row.number(place) for place in range(1, len(row))]
        step_s = seconds(self.option("TIMES", "PATT", "TIME")) or 3600
        period = seconds(self.option("TIMES", "PATT", "STAR")) // step_s
        return {
            name: cycle[period % len(cycle)] if cycle else 1.0 for name, cycle in factors.items()
        }

    @cached_property
    def curves(self) -> dict[str, list[tuple[float, float]]]:
        points: dict[str, list[tuple[float, float]]] = defaultdict(list)
        for row in self.rows("CURVES"):
            points[row[0]].append((row.number(1), row.number(2)))
        return dict(points)


def seconds(words: Row) -> int:
    """Of `1:30`, `1.5`, `90 MIN` or `1:30 PM`."""
    if not words:
        return 0
    hours: float = sum(float(part) / 60**place for place, part in enumerate(words[0].split(":")))
    if words.word(1) in ("AM", "PM"):
        hours = hours % 12 + 12 * (words.word(1) == "PM")
    return round(hours * _SECONDS.get(words.word(1)[:3], 3600))


def _decoded(content: bytes) -> str:
    if content.startswith((b"\xff\xfe", b"\xfe\xff")):
        return content.decode("utf-16", "replace")
    try:
        return content.decode("utf-8-sig")
    except UnicodeDecodeError:
        return content.decode("cp1251", "replace")
