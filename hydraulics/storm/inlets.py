"""Storm inlets: along each street by its slope, above its junctions and in its hollows (7.6)."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
import shapely

from hydraulics.gravity.design import SewerDesign
from hydraulics.gravity.grade import GRAVITY
from hydraulics.gravity.manholes import Manhole
from hydraulics.inputs.features import XY
from hydraulics.site.topology.graph import bearing_deg
from hydraulics.site.topology.ground import GroundLine
from hydraulics.site.town import Basis

GRATINGS = 2  # one in each gutter
TO_THE_GUTTER_M = 5.0

_WIDE_STREET_M, _WIDE_STREET_SPACING_M = 30.0, 60.0
_ABOVE_A_JUNCTION_M = 15.0  # clear of the pedestrians' crossing
_LEAST_HOLLOW_M = 0.03
_SAME_PLACE_M = 10.0
_BESIDE_A_BLOCK_M = 40.0
_WORTH_A_SHORT_PIPE = 0.8  # of the spacing: from here a pair stands at a manhole


@dataclass(frozen=True)
class InletPair:
    number: int
    section: int
    along_m: float
    position: XY  # on the sewer, between the two
    bearing_deg: float
    manhole: Manhole
    pipe_m: float  # from each of the two to that manhole
    is_in_hollow: bool

    @property
    def both_pipes_m(self) -> float:
        return GRATINGS * self.pipe_m


def spacing_m(basis: Basis, street_slope: float) -> float:
    """7.6.6. Water runs past the inlets of a street that is steeper than the table's last row."""
    table = basis.norms["storm_inlets"]
    is_steep = street_slope > table.rows[-1]["slope"]
    found: float = table.covering("slope", street_slope)["spacing_m"]
    if is_steep or basis.settings.town.street_width_m > _WIDE_STREET_M:
        return min(found, _WIDE_STREET_SPACING_M)
    return found


def inlets_of(basis: Basis, sewer: SewerDesign) -> tuple[InletPair, ...]:
    """Numbered down each collector in turn. A sewer outside the built streets has none."""
    blocks, pairs = shapely.STRtree([plot.shape for plot in sewer.plots]), list[InletPair]()
    for index in (index for route in sewer.tree.collectors for index in route.pipes):
        if sewer.grades[index].kind != GRAVITY:
            continue
        pipe, hollows_m = sewer.graph.pipes[index], _hollows_m(sewer, index)
        manholes = {0.0: sewer.node_manholes[pipe.start]}
        manholes |= {one.along_m: one for one in sewer.line_manholes[index]}
        manholes[pipe.length_m] = sewer.node_manholes[pipe.end]
        built_m = [along_m for along_m, one in manholes.items() if one.is_built]
        for along_m in _places_m(basis, sewer, index, hollows_m, built_m) if built_m else ():
            behind, point, ahead = shapely.line_interpolate_point(
                pipe.line, np.clip(along_m + np.array([-1, 0, 1]), 0, None) / pipe.length_m, True
            )
            if len(blocks.query(point, "dwithin", _BESIDE_A_BLOCK_M)):
                joins_m = built_m[int(np.abs(np.array(built_m) - along_m).argmin())]
                pairs.append(
                    InletPair(
                        number=len(pairs) + 1,
                        section=index,
                        along_m=round(along_m, 2),
                        position=(point.x, point.y),
                        bearing_deg=bearing_deg(behind.coords[0], ahead.coords[0]),
                        manhole=manholes[joins_m],
                        pipe_m=round(math.hypot(joins_m - along_m, TO_THE_GUTTER_M), 1),
                        is_in_hollow=along_m in hollows_m,
                    )
                )
    return tuple(pairs)


def _places_m(
    basis: Basis,
    sewer: SewerDesign,
    index: int,
    hollows_m: list[float],
    manholes_m: Sequence[float],
) -> Iterator[float]:
    """A section's last pair stands at its end, or above the junction there."""
    pipe, inlets = sewer.graph.pipes[index], sewer.tree.inlets

    def set_back_m(node: int) -> float:
        return _ABOVE_A_JUNCTION_M if len(inlets[node]) > 1 else 0.0

    fixed_m, last_m = set(hollows_m), pipe.length_m - set_back_m(pipe.end)
    if last_m > _SAME_PLACE_M and all(abs(last_m - one) > _SAME_PLACE_M for one in hollows_m):
        fixed_m.add(last_m)
    if not inlets[pipe.start]:
        fixed_m.add(0.0)
    along_m = -set_back_m(pipe.start)
    for next_m in sorted(fixed_m):
        while next_m - along_m > (step_m := _step_m(basis, sewer.grounds[index], along_m)):
            even_m = (next_m - along_m) / math.ceil((next_m - along_m) / step_m)
            near = (m for m in manholes_m if _WORTH_A_SHORT_PIPE <= (m - along_m) / step_m <= 1)
            along_m = max((m for m in near if m < next_m - _SAME_PLACE_M), default=along_m + even_m)
            yield along_m
        yield (along_m := next_m)


def _step_m(basis: Basis, ground: GroundLine, from_m: float) -> float:
    """By the street's slope over the shortest spacing ahead."""
    first_m = max(from_m, 0.0)
    last_m = min(first_m + spacing_m(basis, 0.0), float(ground.distances_m[-1]))
    fall_m = ground.level_at(first_m) - ground.level_at(last_m)
    return spacing_m(basis, abs(fall_m) / max(last_m - first_m, 1.0))


def _hollows_m(sewer: SewerDesign, index: int) -> list[float]:
    """Where the ground rises on both sides; at its end, along every sewer that meets there."""
    ground, end = sewer.grounds[index], sewer.graph.pipes[index].end
    levels_m, found = ground.levels_m, []
    for at in range(1, len(levels_m) - 1):
        if levels_m[at - 1] > levels_m[at] <= levels_m[at + 1]:
            rises_m = _rise_m(levels_m[at::-1].tolist()), _rise_m(levels_m[at:].tolist())
            if min(rises_m) >= _LEAST_HOLLOW_M:
                found.append(float(ground.distances_m[at]))
    ways = [
        sewer.grounds[one].levels_m[:: -1 if one in sewer.tree.inlets[end] else 1].tolist()
        for one in sewer.graph.pipes_at[end]
    ]
    is_hollow = len(ways) > 1 and min(map(_rise_m, ways)) >= _LEAST_HOLLOW_M
    if is_hollow and index == sewer.tree.inlets[end][0]:
        found.append(float(ground.distances_m[-1]))
    return found


def _rise_m(levels_m: list[float]) -> float:
    """How high water would stand at the first point before it ran off this way."""
    top_m = levels_m[0]
    for level_m in levels_m:
        if level_m < levels_m[0]:
            break
        top_m = max(top_m, level_m)
    return top_m - levels_m[0]
