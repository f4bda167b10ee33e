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


def siphon_spans_m(town: Town, pipe: Pipe[SewerPipe], barred: Sequence[Span]) -> tuple[Span, ...]:
    """From bank to bank of each river that a sewer of no stated kind crosses."""
    line, spans = pipe.line, list[Span]()
    near = (town.layers.utilities[index] for index in town.utility_index.query(line))
    banks = [
        river.geometry.buffer(width_of(town, river) / 2 + _CHAMBER_FROM_BANK_M)
        for river in near
        if river.kind == "river" and not pipe.feature.kind and crossing_points(line, river.geometry)
    ]
    for piece in shapely.get_parts(line.intersection(shapely.union_all(banks))) if banks else ():
        first_m, last_m = sorted(along(line, shapely.Point(piece.coords[end])) for end in (0, -1))
        is_crossed = any(
            river.kind == "river" and river.geometry.crosses(piece)
            for river in town.layers.utilities
        )
        if is_crossed:
            first_m, last_m = edges_round(first_m, barred)[0], edges_round(last_m, barred)[1]
            spans.append(
                (
                    first_m if first_m > 2 else 0.0,
                    last_m if last_m < line.length - 2 else line.length,
                )
            )
    return merged(spans)


def cuts_m(
    town: Town, pipe: Pipe[SewerPipe], siphons: Sequence[Span], barred: Sequence[Span]
) -> list[float]:
    """At siphons; and, unless the line is pinned, where the ground breaks and by length."""
    typed, line = pipe.feature, pipe.line
    marks_m = {0.0, line.length, *(end for span in siphons for end in span)}
    pins = typed.name, typed.length_m, typed.invert_start_m, typed.invert_end_m, typed.flow_ls
    if all(pin is None for pin in pins) and typed.kind in (None, "gravity"):
        samples_m = np.linspace(0, line.length, math.ceil(line.length / 10) + 1)
        levels_m = town.terrain.heights_m(shapely.get_coordinates(line.interpolate(samples_m)))
        vertices_m = np.cumsum(np.hypot(*np.diff(line.coords, axis=0).T))

        def add(mark_m: float, play_m: float) -> None:
            """At a vertex if one is near: a turn has a manhole anyway."""
            nearest_m = float(vertices_m[np.abs(vertices_m - mark_m).argmin()])
            mark_m = cleared(nearest_m if abs(nearest_m - mark_m) < play_m else mark_m, barred)
            is_clear = min(abs(mark_m - other) for other in marks_m) >= _LEAST_SECTION_M
            if (
                is_clear
                and 0 < mark_m < line.length
                and not any(first < mark_m < last for first, last in siphons)
            ):
                marks_m.add(mark_m)

        if not np.isnan(levels_m).any():
            ground = shapely.linestrings(samples_m, levels_m).simplify(
                _UNEVENNESS_M, preserve_topology=False
            )
            for mark_m, _ in ground.coords[1:-1]:
                add(mark_m, 15)
        for first_m, last_m in pairwise(sorted(marks_m)):
            length_m = last_m - first_m
            fall_m = np.nan_to_num(-np.diff(np.interp([first_m, last_m], samples_m, levels_m))[0])
            by_length = length_m / town.settings.sewer.section_length_m
            count = math.ceil(max(by_length, (fall_m - _STEEP * length_m) / _DROP_M) - 1e-6)
            for number in range(1, count):
                add(first_m + length_m * number / count, length_m / count / 3)
    return sorted(marks_m)[1:-1]
