"""Where a traced sewer is cut into design sections."""

from __future__ import annotations

import math
from collections.abc import Sequence
from itertools import pairwise

import numpy as np
import shapely

from hydraulics.crossings.keeping_off import Span, cleared, edges_round, merged
from hydraulics.crossings.obstacles import crossing_points, width_of
from hydraulics.inputs.features import SewerPipe, along
from hydraulics.site.topology.graph import Pipe
from hydraulics.site.town import Town

_CHAMBER_FROM_BANK_M = 10.0
_LEAST_SECTION_M = 30.0
_UNEVENNESS_M = 1.2  # of the ground, that one slope may pass under
_STEEP = 0.05  # beyond this a large flow runs too fast, and the fall is taken in drops
_DROP_M = 3.0
_LEAST_STUB_M = 2.0  # a shorter piece of sewer joins the siphon
_SAMPLE_M = 10.0
_BREAK_PLAY_M = 15.0


def siphon_spans_m(town: Town, pipe: Pipe[SewerPipe], barred: Sequence[Span]) -> tuple[Span, ...]:
    """From bank to bank of each river that a sewer of no stated kind crosses."""
    line = pipe.line
    near = (town.layers.utilities[index] for index in town.utility_index.query(line))
    rivers = [one for one in near if one.kind == "river" and crossing_points(line, one.geometry)]
    if pipe.feature.kind or pipe.feature.is_existing or not rivers:
        return ()
    banks = [one.geometry.buffer(width_of(town, one) / 2 + _CHAMBER_FROM_BANK_M) for one in rivers]
    spans = []
    for piece in shapely.get_parts(line.intersection(shapely.union_all(banks))):
        if not any(river.geometry.crosses(piece) for river in rivers):
            continue
        first_m, last_m = sorted(along(line, shapely.Point(piece.coords[end])) for end in (0, -1))
        first_m, last_m = edges_round(first_m, barred)[0], edges_round(last_m, barred)[1]
        if first_m <= _LEAST_STUB_M:
            first_m = 0.0
        if last_m >= line.length - _LEAST_STUB_M:
            last_m = line.length
        spans.append((first_m, last_m))
    return merged(spans)


def cuts_m(
    town: Town,
    pipe: Pipe[SewerPipe],
    siphons: Sequence[Span],
    barred: Sequence[Span],
    longest_m: float,
) -> list[float]:
    """At siphons; and, unless the line is pinned, where the ground breaks and by length."""
    typed, line = pipe.feature, pipe.line
    cuts = _Cuts(line, siphons, barred)
    pins = typed.name, typed.length_m, typed.invert_start_m, typed.invert_end_m, typed.flow_ls
    if any(pin is not None for pin in (*pins, typed.division)) or typed.kind not in (
        None,
        "gravity",
    ):
        return cuts.inner_m
    samples_m = np.linspace(0, line.length, math.ceil(line.length / _SAMPLE_M) + 1)
    levels_m = town.terrain.heights_m(shapely.get_coordinates(line.interpolate(samples_m)))
    if not np.isnan(levels_m).any():
        ground = shapely.linestrings(samples_m, levels_m)
        for break_m, _ in ground.simplify(_UNEVENNESS_M, preserve_topology=False).coords[1:-1]:
            cuts.add_near(break_m, _BREAK_PLAY_M)
    for first_m, last_m in pairwise(sorted(cuts.marks_m)):
        length_m = last_m - first_m
        fall_m = np.nan_to_num(-np.diff(np.interp([first_m, last_m], samples_m, levels_m))[0])
        drops = (fall_m - _STEEP * length_m) / _DROP_M
        count = math.ceil(max(length_m / longest_m, drops) - 1e-6)
        for number in range(1, count):
            cuts.add_near(first_m + length_m * number / count, length_m / count / 3)
    return cuts.inner_m


class _Cuts:
    def __init__(
        self, line: shapely.LineString, siphons: Sequence[Span], barred: Sequence[Span]
    ) -> None:
        self._length_m, self._siphons, self._barred = line.length, siphons, barred
        self._vertices_m = np.cumsum(np.hypot(*np.diff(line.coords, axis=0).T))
        self.marks_m = {0.0, line.length, *(end for span in siphons for end in span)}

    @property
    def inner_m(self) -> list[float]:
        return sorted(self.marks_m)[1:-1]

    def add_near(self, mark_m: float, play_m: float) -> None:
        """At a vertex if one is near: a turn has a manhole anyway."""
        vertex_m = float(self._vertices_m[np.abs(self._vertices_m - mark_m).argmin()])
        mark_m = cleared(vertex_m if abs(vertex_m - mark_m) < play_m else mark_m, self._barred)
        has_room = min(abs(mark_m - other) for other in self.marks_m) >= _LEAST_SECTION_M
        is_in_siphon = any(first < mark_m < last for first, last in self._siphons)
        if has_room and not is_in_siphon and 0 < mark_m < self._length_m:
            self.marks_m.add(mark_m)
