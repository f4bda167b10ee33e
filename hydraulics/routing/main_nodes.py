"""Cuts proposed mains where a node is needed: by consumers, on summits and on long runs."""

from __future__ import annotations

import math
from collections.abc import Sequence
from itertools import pairwise

import numpy as np
import shapely
from shapely.ops import substring

from hydraulics.inputs.features import XY
from hydraulics.routing.offsets import WELL_ROOM_M, Room
from hydraulics.site.town import FAR_FROM_NETWORK_M, Town

_STEP_M = 5.0
_LONGEST_M = 800.0
_SHORTEST_M = 40.0
_SHIFT_M = 30.0  # that a node may move along the main to find room
_SUMMIT_M = 5.0  # above the straight line between two nodes: half the least free head
_METRES_WORTH_A_METRE_OF_ROOM = 20.0


def cut_at_nodes(
    town: Town, lines: Sequence[shapely.LineString], consumers: Sequence[tuple[XY, float]]
) -> list[shapely.LineString]:
    """Each consumer comes with the distance within which it should find a node."""
    room = Room(town)
    mains = [_Main(town, line, room) for line in lines]
    for main in mains:
        main.cut_summits(0.0, main.line.length)
        main.cut_long_runs()
    index = shapely.STRtree(lines)
    for position, reach_m in consumers if lines else ():
        point = shapely.Point(position)
        main = mains[index.nearest(point)]
        nodes = shapely.line_interpolate_point(main.line, main.cuts_m)
        gap_m = shapely.distance(point, nodes).min()
        if gap_m > reach_m and point.distance(main.line) < FAR_FROM_NETWORK_M:
            main.cut_near(main.line.project(point))
    return [substring(main.line, *ends) for main in mains for ends in pairwise(sorted(main.cuts_m))]


class _Main:
    def __init__(self, town: Town, line: shapely.LineString, room: Room) -> None:
        self.line, self.cuts_m, self._room = line, [0.0, line.length], room
        self._along_m = np.linspace(0, line.length, math.ceil(line.length / _STEP_M) + 1)
        self._points = shapely.line_interpolate_point(line, self._along_m)
        self._ground_m = town.terrain.heights_m(shapely.get_coordinates(self._points))

    def cut_near(self, wanted_m: float) -> float | None:
        shifts_m = np.abs(self._along_m - wanted_m)
        to_nodes_m = np.abs(self._along_m[:, None] - self.cuts_m).min(axis=1)
        free = np.flatnonzero(
            (shifts_m <= _SHIFT_M) & (to_nodes_m >= _SHORTEST_M) & np.isfinite(self._ground_m)
        )
        if not len(free):
            return None
        room_m = self._room.at(self._points[free]).clip(max=WELL_ROOM_M)
        best = free[(shifts_m[free] - _METRES_WORTH_A_METRE_OF_ROOM * room_m).argmin()]
        self.cuts_m.append(float(self._along_m[best]))
        return self.cuts_m[-1]

    def cut_summits(self, first_m: float, last_m: float) -> None:
        """Heads are kept at nodes, so a hill between two of them needs its own."""
        is_between = (self._along_m >= first_m) & (self._along_m <= last_m)
        along_m, ground_m = self._along_m[is_between], self._ground_m[is_between]
        rises_m = np.nan_to_num(ground_m - np.interp(along_m, along_m[[0, -1]], ground_m[[0, -1]]))
        if rises_m.max() > _SUMMIT_M and (cut_m := self.cut_near(along_m[rises_m.argmax()])):
            self.cut_summits(first_m, cut_m)
            self.cut_summits(cut_m, last_m)

    def cut_long_runs(self) -> None:
        """A ring that closes on itself is cut in three, to have nodes to draw at."""
        least = 3 if self.line.is_closed and len(self.cuts_m) < 4 else 1
        for first_m, last_m in pairwise(sorted(self.cuts_m)):
            count = max(least, math.ceil((last_m - first_m) / _LONGEST_M))
            for wanted_m in np.linspace(first_m, last_m, count + 1)[1:-1]:
                self.cut_near(wanted_m)
