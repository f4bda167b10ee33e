"""Sewers are joined by the map, so their map must join just what the file joins."""

from __future__ import annotations

import math
from collections import Counter, defaultdict
from collections.abc import Sequence

import shapely

from hydraulics.inputs.features import XY
from vodotrasa.importing.networks import Drawing, Link

_LEVEL_STEP_M, _ROW_STEP_M = 100.0, 50.0
_CLEAR_TOLERANCES = 1.2  # a node keeps so many join tolerances from what it must not join
_MOST_MOVES = 30
_GOLDEN_ANGLE = 2.39996  # in radians; its multiples never repeat a direction


def diagram(links: Sequence[Link]) -> dict[str, XY]:
    """Trees with no crossings: the outfalls at the right, and a row for each branch."""
    above: dict[str, list[str]] = defaultdict(list)
    for link in links:
        above[link.end].append(link.start)
    starts = {link.start for link in links}
    waiting = [(name, 0) for name in above if name not in starts]
    positions, row = {}, 0
    while waiting:
        name, level = waiting.pop()
        positions[name] = -level * _LEVEL_STEP_M, row * _ROW_STEP_M
        waiting += [(upper, level + 1) for upper in above[name]]
        if not above[name]:
            row += 1
    return positions


def keep_apart(drawing: Drawing, links: Sequence[Link], tolerance_m: float) -> list[str]:
    """Moves the nodes that lie on another's line, and returns their names."""
    clear_m = _CLEAR_TOLERANCES * tolerance_m
    _drop_joining_bends(drawing, links, clear_m)
    given, moved = dict(drawing.positions), {}
    for move in range(1, _MOST_MOVES):
        crowded = _crowded(drawing, links, clear_m)
        if not crowded:
            break
        for number, name in enumerate(crowded):
            (x, y), angle, far_m = given[name], (move + number) * _GOLDEN_ANGLE, move * clear_m
            moved[name] = x + far_m * math.cos(angle), y + far_m * math.sin(angle)
        drawing.positions.update(moved)
    return list(moved)


def _drop_joining_bends(drawing: Drawing, links: Sequence[Link], clear_m: float) -> None:
    """Those that two lines share, and those that lie on the line's own ends."""

    def spot(point: XY) -> XY:
        return round(point[0], 2), round(point[1], 2)

    uses = Counter(spot(xy) for link in links for xy in drawing.vertices.get(link.name, []))
    for link in links:
        start, *bends, end = drawing.line(link)
        drawing.vertices[link.name] = [
            xy
            for xy in bends
            if uses[spot(xy)] == 1 and min(math.dist(xy, start), math.dist(xy, end)) > clear_m
        ]


def _crowded(drawing: Drawing, links: Sequence[Link], clear_m: float) -> list[str]:
    names = list(drawing.positions)
    lines = [shapely.LineString(drawing.line(link)) for link in links]
    points = shapely.points([drawing.positions[name] for name in names])
    pairs = shapely.STRtree(lines).query(points, "dwithin", clear_m).T.tolist()
    crowded = {names[n] for n, i in pairs if names[n] not in (links[i].start, links[i].end)}
    for link in links:
        if math.dist(drawing.positions[link.start], drawing.positions[link.end]) <= clear_m:
            crowded.add(link.start)
    return sorted(crowded)
