"""Lines that no manhole or well may stand on: utilities, and the other network's pipes."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np
import shapely

from hydraulics.crossings.obstacles import width_of
from hydraulics.inputs.features import PipeFeature, each_along
from hydraulics.site.topology.graph import P, Pipe
from hydraulics.site.town import Town

Span = tuple[float, float]

_ROOM_M = 2.0  # from a strip's edge, or its casing's end, to a structure's centre
_LEAST_SINE = 0.1  # a flatter crossing is a line that runs alongside
_PROBE_M = 0.1


@dataclass(frozen=True)
class Strip:
    """The ground in plan that a line takes up."""

    kind: str
    name: str
    line: shapely.Geometry
    half_width_m: float = 0.0
    casing_beyond_m: float = 0.0  # that a pipe under it needs on each side


def utility_strips(town: Town) -> list[Strip]:
    return [
        Strip(
            one.kind,
            one.name or "",
            one.geometry,
            width_of(town, one) / 2 + (one.diameter_mm or rule["diameter_mm"] or 0) / 2000,
            rule["casing_beyond_m"] or 0.0,
        )
        for one in town.layers.utilities
        for rule in town.norms["crossings"].where(kind=one.kind)[:1]
    ]


class KeepOff:
    """The other network counts as traced, so that neither design waits for the other."""

    def __init__(self, town: Town, others: Sequence[PipeFeature]) -> None:
        strips = utility_strips(town)
        self._index = shapely.STRtree([b.line for b in strips] + [p.geometry for p in others])
        widths_m = [one.half_width_m + one.casing_beyond_m for one in strips]
        self._reaches_m = np.array(widths_m + [0.0] * len(others)) + _ROOM_M

    def spans_along(self, lines: Sequence[shapely.LineString]) -> list[tuple[Span, ...]]:
        """The barred stretches of each line, in metres on the map. They may pass its ends."""
        own = np.array(lines, dtype=object)
        pairs = self._index.query(own, "intersects")
        met = shapely.intersection(own[pairs[0]], self._index.geometries[pairs[1]])
        parts, pair_of = shapely.get_parts(met, return_index=True)
        is_point = shapely.get_dimensions(parts) == 0
        line_of, strip_of = pairs[:, pair_of[is_point]]
        along_m = each_along(own[line_of], parts[is_point])
        probes_m = (along_m + np.array([[-_PROBE_M], [_PROBE_M]])).clip(0)
        with np.errstate(invalid="ignore"):  # a doubled vertex raises a false alarm
            probes = shapely.line_interpolate_point(own[line_of], probes_m)
            aside_m = shapely.distance(probes, self._index.geometries[strip_of])
        sines = aside_m.max(axis=0) / _PROBE_M
        halves_m = self._reaches_m[strip_of] / np.maximum(sines, _LEAST_SINE)
        spans: list[list[Span]] = [[] for _ in lines]
        for line, middle_m, half_m in zip(
            line_of, along_m.tolist(), halves_m.tolist(), strict=True
        ):
            spans[line].append((round(middle_m - half_m, 2), round(middle_m + half_m, 2)))
        return [merged(found) for found in spans]

    def spans_on(self, pipes: Sequence[Pipe[P]]) -> list[tuple[Span, ...]]:
        """Likewise, by the pipes' own lengths, which may be typed."""
        found = self.spans_along([pipe.line for pipe in pipes])
        stretches = (p.length_m / p.line.length if p.feature.length_m else 1.0 for p in pipes)
        return [
            tuple((first * stretch, last * stretch) for first, last in spans)
            for spans, stretch in zip(found, stretches, strict=True)
        ]


def merged(spans: Iterable[Span]) -> tuple[Span, ...]:
    joined: list[Span] = []
    for first, last in sorted(spans):
        if joined and first < joined[-1][1]:
            joined[-1] = joined[-1][0], max(last, joined[-1][1])
        else:
            joined.append((first, last))
    return tuple(joined)


def edges_round(mark_m: float, spans: Sequence[Span]) -> Span:
    """Of the span that holds the mark; the mark itself twice where none does."""
    return next((span for span in spans if span[0] < mark_m < span[1]), (mark_m, mark_m))


def cleared(mark_m: float, spans: Sequence[Span]) -> float:
    return min(edges_round(mark_m, spans)[::-1], key=lambda edge_m: abs(edge_m - mark_m))


def spaced(first_m: float, last_m: float, spacing_m: float, spans: Sequence[Span]) -> list[float]:
    """Even stops between two fixed ones. One that is barred steps to the edge that calls for fewer.

    They lie more than `spacing_m` apart only across a span that is longer.
    """

    def gaps(from_m: float, to_m: float) -> int:
        return max(1, math.ceil((to_m - from_m) / spacing_m - 1e-9))

    stops_m, open_runs = list[float](), [(first_m, last_m)]
    while open_runs:
        from_m, to_m = open_runs.pop()
        count = gaps(from_m, to_m)
        even_m = [from_m + (to_m - from_m) * n / count for n in range(1, count)]
        barred_m = next((m for m in even_m if cleared(m, spans) != m), None) if spans else None
        if barred_m is None:
            stops_m += even_m
        elif choices := [
            (gaps(from_m, edge_m) + gaps(edge_m, to_m), abs(edge_m - barred_m), edge_m)
            for edge_m in edges_round(barred_m, spans)
            if from_m < edge_m < to_m
        ]:
            stops_m.append(edge_m := min(choices)[-1])
            open_runs += [(from_m, edge_m), (edge_m, to_m)]
    return sorted(stops_m)
