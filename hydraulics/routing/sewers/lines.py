"""A layout as lines for the map: no sharp corners, and pressure mains beside the sewers."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

import numpy as np
import shapely

from hydraulics.arrays import Floats, Shapes
from hydraulics.inputs.features import XY
from hydraulics.routing.sewers.layout import Layout
from hydraulics.site.topology.graph import bearing_deg, piece_of, turn_deg

_WOBBLE_M = 0.8  # of a street's centre line, that a sewer runs straight through
_SHARP_DEG = 95.0
_CHAMFER_M = 8.0  # between the two manholes that share a sharp turn
# In order of preference: how far down the outlet an inlet joins, and how long its square arm is.
_ELBOWS_M = (0.0, 6.0), (6.0, 5.5), (12.0, 5.5)
_BESIDE_A_SEWER_M = 2.0
_ELBOW_FROM_M = 15.0
_MAIN_OFFSETS_M = 3.0, -3.0, 4.0, -4.0, 5.5, -5.5, 7.0, -7.0
_MAIN_PARTS_M = 8.0  # from its ends, within which a pressure main leaves the centre line
_BESIDE_ANOTHER_M = 1.0
_BESIDE_WATER_M = 3.6


def gravity_lines(layout: Layout) -> list[shapely.LineString]:
    """Each runs downstream, from a head or a junction to the next junction."""
    ways = layout.ways

    def next_by_new_sewer(node: int) -> int | None:
        outlet = layout.outlets[node]
        is_new = layout.links[node].mean_ls and node not in ways.traced_outlets
        return outlet.node if outlet and is_new and not outlet.main else None

    def is_mid_line(node: int) -> bool:
        inlets = layout.wet_inlets(node)
        has_one_inlet = len(inlets) == 1 and next_by_new_sewer(inlets[0]) is not None
        return has_one_inlet and next_by_new_sewer(node) is not None

    lines = []
    for head in ways.nodes:
        if next_by_new_sewer(head) is not None and not is_mid_line(head):
            nodes = [head]
            while len(nodes) == 1 or is_mid_line(nodes[-1]):
                nodes.append(next_by_new_sewer(nodes[-1]) or 0)
            lines.append(shapely.LineString(ways.points[nodes]).simplify(_WOBBLE_M))
    return lines


def with_moved(
    line: shapely.LineString, moved: Mapping[XY, XY], only: Sequence[int] = ()
) -> shapely.LineString:
    corners = list(line.coords)
    for index in only or range(len(corners)):
        corners[index] = moved.get(corners[index], corners[index])
    return shapely.LineString(corners)


def without_sharp_corners(lines: Sequence[shapely.LineString]) -> list[shapely.LineString]:
    """Sewage may turn through a right angle at most (SN RK 4.01-03-2013)."""
    eased = [chamfered(line) for line in lines]
    leaving = {line.coords[0]: number for number, line in enumerate(eased)}
    for number, line in enumerate(eased):
        outlet = leaving.get(line.coords[-1])
        if outlet is not None and _meets_sharply(line, eased[outlet]):
            others = [one for n, one in enumerate(eased) if n not in (number, outlet)]
            ways = (_with_an_elbow(line, eased[outlet], others, *elbow) for elbow in _ELBOWS_M)
            eased[number] = next(filter(None, ways), line)
    return eased


def chamfered(line: shapely.LineString) -> shapely.LineString:
    xy = shapely.get_coordinates(line)
    points = [xy[0]]
    for before, corner, after in zip(xy, xy[1:], xy[2:], strict=False):
        angle_deg = abs(turn_deg(bearing_deg(before, corner), bearing_deg(corner, after)))
        if angle_deg > _SHARP_DEG:
            sides_m = np.hypot(*(before - corner)), np.hypot(*(after - corner))
            wanted_m = _CHAMFER_M / 2 / max(np.cos(np.radians(angle_deg / 2)), 1e-3)
            cut_m = min(wanted_m, *(side_m / 2.2 for side_m in sides_m))
            points += [
                corner + (end - corner) * cut_m / m
                for end, m in zip((before, after), sides_m, strict=True)
            ]
        else:
            points.append(corner)
    return shapely.LineString([*points, xy[-1]])


def _away_deg(line: shapely.LineString) -> float:
    """As the checker takes it, over the first few metres."""
    return bearing_deg(line.coords[0], line.interpolate(min(5.0, line.length / 2)).coords[0])


def _meets_sharply(inlet: shapely.LineString, outlet: shapely.LineString) -> bool:
    return abs(turn_deg(_away_deg(inlet.reverse()) + 180, _away_deg(outlet))) > _SHARP_DEG


def _with_an_elbow(
    inlet: shapely.LineString,
    outlet: shapely.LineString,
    others: Sequence[shapely.LineString],
    downstream_m: float,
    arm_m: float,
) -> shapely.LineString | None:
    """The inlet swings out, to come in square to the outlet. None if another line is in the way."""
    if downstream_m > outlet.length / 2:
        return None
    below = piece_of(outlet, downstream_m, outlet.length)
    junction, away_deg = np.array(below.coords[0]), _away_deg(below)
    side = np.sign(turn_deg(_away_deg(outlet), _away_deg(inlet.reverse())))
    square = np.radians(away_deg + side * 90)
    elbow = junction + arm_m * np.array([np.cos(square), np.sin(square)])
    kept, kept_m = [inlet.coords[0]], inlet.length - _ELBOW_FROM_M - downstream_m
    if kept_m > 1:
        kept = list(piece_of(inlet, 0.0, kept_m).coords)
    is_in_the_way = shapely.dwithin(others, shapely.Point(elbow), _BESIDE_A_SEWER_M)
    is_in_the_way |= shapely.crosses(others, shapely.LineString([kept[-1], elbow]))
    return None if is_in_the_way.any() else chamfered(shapely.LineString([*kept, elbow, junction]))


def pressure_lines(
    layout: Layout,
    sewers: Sequence[shapely.Geometry],
    water_mains: Sequence[shapely.Geometry],
    join_m: float,
    moved: Mapping[XY, XY],
) -> list[shapely.LineString]:
    """Each keeps to the side where it is clear of junctions, which would join it, and of mains."""
    ways = [
        with_moved(shapely.LineString(layout.ways.points[list(outlet.main.way)]), moved, (0, -1))
        for node, outlet in enumerate(layout.outlets)
        if outlet
        and outlet.main
        and layout.links[node].mean_ls
        and node not in layout.ways.traced_outlets
    ]
    tips = shapely.get_coordinates(shapely.boundary([*sewers, *ways]))
    water = shapely.union_all(shapely.buffer(water_mains, _BESIDE_WATER_M))
    laid: list[shapely.LineString] = []
    for way in ways:
        own_ends = shapely.MultiPoint([way.coords[0], way.coords[-1]])
        junctions = shapely.points(tips)[shapely.distance(shapely.points(tips), own_ends) > join_m]
        taken = shapely.union_all([water, *shapely.buffer(laid, _BESIDE_ANOTHER_M)])
        options = [
            _clear_of(_beside(way, offset_m), junctions, join_m) for offset_m in _MAIN_OFFSETS_M
        ]
        troubles = [
            (
                int(shapely.dwithin(junctions, one, join_m).sum()),
                not one.is_simple,
                round(one.intersection(taken).length / 20),
            )
            for one in options
        ]
        laid.append(options[troubles.index(min(troubles))])
    return laid


def _beside(way: shapely.LineString, offset_m: float) -> shapely.LineString:
    start, end = way.coords[0], way.coords[-1]
    parts_m = min(_MAIN_PARTS_M, way.length / 3)
    xy = shapely.get_coordinates(
        piece_of(way, parts_m, way.length - parts_m).simplify(2 * _WOBBLE_M)
    )
    steps = np.diff(xy, axis=0)
    normals = steps[:, ::-1] * [-1, 1] / np.maximum(np.hypot(*steps.T), 1e-9)[:, None]
    sums = np.vstack([normals, normals[-1:]]) + np.vstack([normals[:1], normals])
    mitres: Floats = 2 * sums / np.maximum((sums**2).sum(axis=1), 1.0)[:, None]
    return shapely.LineString([start, *(xy + offset_m * mitres).round(2), end])


def _clear_of(line: shapely.LineString, junctions: Shapes, join_m: float) -> shapely.LineString:
    """It swerves round each junction that it would pass too near."""
    for junction in junctions[shapely.dwithin(junctions, line, 1.3 * join_m)]:
        along_m, centre = line.project(junction), np.array(junction.coords[0])
        away = np.array(line.interpolate(along_m).coords[0]) - centre
        room_m = 3 * join_m
        if np.hypot(*away) > 0 and room_m < along_m < line.length - room_m:
            before, after = (
                piece_of(line, 0.0, along_m - room_m),
                piece_of(line, along_m + room_m, line.length),
            )
            swerve = centre + away / np.hypot(*away) * 1.6 * join_m
            line = shapely.LineString([*before.coords, swerve, *after.coords])
    return line
