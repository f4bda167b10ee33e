"""The inflows of a SWMM file, each at its peak."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Collection, Sequence

from vodotrasa.importing.epanet.inp import SectionedFile
from vodotrasa.importing.networks import LeftBehind

_PATTERN_KINDS = {"MONTHLY": "month", "DAILY": "day", "HOURLY": "hour", "WEEKEND": "hour"}
_DATE = re.compile(r"\w+[/-]\w+[/-]\d+")


def peak_inflows(
    file: SectionedFile, nodes: Collection[str], left_behind: LeftBehind
) -> dict[str, float]:
    """By node, in upper case; in the file's flow unit.

    [DWF] has node, FLOW, mean, patterns. [INFLOWS] has node, FLOW, series, type, unit factor,
    the series' scale, baseline, the baseline's pattern.
    """
    patterns, series_peaks = _pattern_peaks(file), _series_peaks(file)
    flows: dict[str, float] = defaultdict(float)
    for section, base_column in (("DWF", 2), ("INFLOWS", 6)):
        for line in file.lines(section):
            if line.word(0) not in nodes:
                raise KeyError(line[0])
            if line.word(1) != "FLOW":  # a pollutant
                continue
            used = [patterns[name.upper()] for name in line[base_column + 1 :] if name]
            flows[line.word(0)] += line.number(base_column, 0.0) * _peak_factor(used)
            series = line.word(2) if section == "INFLOWS" else ""
            peak = series_peaks[series] if series else 0.0
            if peak is None:
                left_behind["other_inflows"].append(line[0])
            elif series:
                flows[line.word(0)] += peak * line.number(5, 1.0)
            if used or peak:
                left_behind["varying_inflows"].append(line[0])
    left_behind["other_inflows"] += [line[0] for line in file.lines("RDII")]
    left_behind["other_inflows"] += [line[2] for line in file.lines("GROUNDWATER")]
    left_behind["other_inflows"] += [
        line[2]
        for line in file.lines("FILES")
        if (line.word(0), line.word(1)) == ("USE", "INFLOWS")
    ]
    return flows


def _peak_factor(patterns: Sequence[tuple[str, float]]) -> float:
    """The month's, the day's and the hour's peaks multiply."""
    factor = 1.0
    for period in {period for period, _ in patterns}:
        factor *= max(peak for own, peak in patterns if own == period)
    return factor


def _pattern_peaks(file: SectionedFile) -> dict[str, tuple[str, float]]:
    """Name, a kind on its first line, factors. Each pattern's period and greatest factor."""
    periods: dict[str, str] = {}
    factors: dict[str, list[float]] = defaultdict(list)
    for line in file.lines("PATTERNS"):
        first = 1
        if line.word(0) not in periods:
            periods[line.word(0)], first = _PATTERN_KINDS[line.word(1)], 2
        factors[line.word(0)] += [line.number(column) for column in range(first, len(line))]
    return {name: (period, max(factors[name], default=1.0)) for name, period in periods.items()}


def _series_peaks(file: SectionedFile) -> dict[str, float | None]:
    """Name, then times and values, with or without dates. None for one in another file."""
    peaks: dict[str, float | None] = {}
    for line in file.lines("TIMESERIES"):
        name = line.word(0)
        if line.word(1) == "FILE":
            peaks[name] = None
            continue
        columns = [column for column in range(1, len(line)) if not _DATE.fullmatch(line[column])]
        values = [line.number(column) for column in columns[1::2]]
        if (before := peaks.get(name)) is not None:
            values.append(before)
        peaks[name] = max(values, default=0.0)
    return peaks
