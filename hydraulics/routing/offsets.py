"""Moves proposed mains off the streets' centre lines, which are left to the sewers.

Each junction goes to a clear corner. Each main then takes the cheapest way through the lanes on
both sides of its street, paying for every metre beside a sewer and for every change of lane.
"""

from __future__ import annotations

import math
from collections.abc import Collection, Sequence
from itertools import pairwise

import numpy as np
import shapely
from numpy.typing import NDArray
from scipy.spatial import cKDTree

from hydraulics.arrays import Floats
from hydraulics.crossings.keeping_off import utility_strips
from hydraulics.inputs.features import XY
from hydraulics.problems import Progress
from hydraulics.site.town import Town

WELL_ROOM_M = 6.0

_LANES_M = np.array([6.5, -6.5, 4.5, -4.5, 9.0, -9.0, 11.5, -11.5])  # to the left; the best first
_CLEAR_M = 4.2  # between axes: 3 m beside a large main, and the halves of both pipes
_MANHOLE_ROOM_M = 2.0
_NO_ROOM_M = -100.0  # worse than any place on a sewer
_TOUCHING_M = 1.5
_CORNERS_M = 6.5, 9.2, 12.0, 15.0  # from the streets' crossing, tried for a junction's well
_USUAL_CORNER_DEG = 40.0  # the same corner everywhere, so that a main can keep to its side
_CORNERS_TRIED, _MERIT_OF_A_METRE = 60, 0.03
_ONE_JUNCTION_M = 30.0  # two that are joined by less are made one
_STEP_M, _LEAST_STEP_M = 40.0, 12.0
_WOBBLE_M = 1.0
_SAMPLES = 12
_NODE_REACH_M = 5.0  # mains that leave one node are rightly close for this far

# Costs, in metres of main.
_BESIDE_COST = 30.0  # for each metre along a sewer
_CROSSING_COST = 1.0  # for each metre across one
_OFF_LANE_COST = 0.05  # for each metre along, and each metre out of the best lane
_LANE_CHANGE_COST = 25.0
_MANHOLE_COST, _TANGLE_COST = 500.0, 5000.0
_UNKNOWN_GROUND_COST = 20_000.0

Shapes = NDArray[np.object_]


class Room:
    """What a main and its wells keep clear of: the sewers, and the town's other lines."""

    def __init__(
        self,
        town: Town,
        pipes: Sequence[shapely.Geometry] | None = None,
        clear_m: float = _CLEAR_M,
    ) -> None:
        """Or what a sewer keeps `clear_m` from: these `pipes`, and the same other lines."""
        laid = (*town.layers.sewer_pipes, *town.layers.storm_pipes)
        sewers = [one.geometry for one in laid] if pipes is None else pipes
        strips, self._clear_m = utility_strips(town), clear_m
        taken = [
            one.line.buffer(max(one.half_width_m + one.casing_beyond_m, 0.1)) for one in strips
        ]
        self._terrain = town.terrain
        self._taken = shapely.STRtree([*sewers, *taken])
        self._manholes = shapely.STRtree(shapely.points(shapely.get_coordinates(sewers)))
        lines = shapely.get_parts(np.array([*sewers, *(one.line for one in strips)], dtype=object))
        points, line_of = shapely.get_coordinates(shapely.segmentize(lines, 1.0), return_index=True)
        ahead = np.diff(points, axis=0)
        is_along = (np.diff(line_of) == 0) & ahead.any(axis=1)
        self._marks = cKDTree((points[:-1] + ahead / 2)[is_along])
        # The search names a mark past the last where it finds none.
        self._directions = np.vstack([_unit(ahead[is_along]), (0, 0)])

    def at(self, points: Shapes) -> Floats:
        """There is none where the ground is not known."""
        is_unknown = np.isnan(self._terrain.heights_m(shapely.get_coordinates(points)))
        return np.where(is_unknown, _NO_ROOM_M, _distances_m(self._taken, points))

    def costs(self, pieces: Floats) -> Floats:
        """Of straight pieces of main, each given by its two ends."""
        ahead, shares = pieces[:, 1] - pieces[:, 0], (np.arange(_SAMPLES) + 0.5) / _SAMPLES
        samples = pieces[:, :1] + shares[:, None] * ahead[:, None]
        gaps_m, marks = self._marks.query(samples, distance_upper_bound=self._clear_m)
        cosines = (self._directions[marks] * _unit(ahead)[:, None]).sum(axis=2)
        rates = np.where(np.isfinite(gaps_m), _CROSSING_COST + _BESIDE_COST * cosines**2, 0.0)
        costs = np.hypot(*ahead.T) * (1 + rates.mean(axis=1))
        near = self._manholes.query(shapely.linestrings(pieces), "dwithin", _MANHOLE_ROOM_M)[0]
        costs[near] += _MANHOLE_COST
        ground_m = self._terrain.heights_m(np.concatenate([samples, pieces], axis=1))
        costs[np.isnan(ground_m).reshape(len(pieces), -1).any(axis=1)] += _UNKNOWN_GROUND_COST
        return np.asarray(costs)


def moved_aside(
    town: Town,
    lines: Sequence[shapely.LineString],
    sources: Collection[XY],
    joints: Collection[XY],
    progress: Progress,
) -> list[shapely.LineString]:
    """`sources` stay where they are, and `joints` stay on the traced mains."""
    room, traced = Room(town), [pipe.geometry for pipe in town.layers.water_pipes]
    streets = shapely.STRtree([street.geometry for street in town.layers.streets])
    lines, centres = _with_close_junctions_merged(lines, {*sources, *joints})
    arms: dict[XY, list[Floats]] = {centre: [] for centre in centres.values()}
    for line in lines:
        for outward in (line, line.reverse()):
            arms[centres[outward.coords[0]]].append(_stations(outward))
    places = {source: source for source in sources}
    for centre in arms.keys() - places.keys():
        is_joint = centre in joints
        places[centre] = (
            _joint(centre, traced, room)
            if is_joint
            else _corner(centre, arms[centre], room, streets)
        )
    moved: dict[int, shapely.LineString] = {}

    def others(number: int) -> shapely.STRtree:
        return shapely.STRtree([*traced, *(line for n, line in moved.items() if n != number)])

    def move(number: int) -> None:
        start, end = (places[centres[lines[number].coords[side]]] for side in (0, -1))
        moved[number] = _through_lanes(lines[number], start, end, room, others(number))

    # Short mains have the least choice, and go first.
    for done, number in enumerate(sorted(range(len(lines)), key=lambda n: lines[n].length)):
        progress(done / len(lines))
        move(number)
    for number in range(len(lines)):
        if len(others(number).query(moved[number], "crosses")):
            move(number)
    return [moved[number] for number in range(len(lines))]


def _with_close_junctions_merged(
    lines: Sequence[shapely.LineString], fixed: Collection[XY]
) -> tuple[list[shapely.LineString], dict[XY, XY]]:
    """The lines that are left, and the junction to which each end now belongs."""
    centres = {line.coords[side]: line.coords[side] for line in lines for side in (0, -1)}
    kept, merged = [], set[XY]()
    for line in lines:
        start, end = line.coords[0], line.coords[-1]
        is_free = not any(one in fixed or one in merged for one in (start, end))
        if is_free and line.length < _ONE_JUNCTION_M:
            centres[start] = centres[end] = line.interpolate(0.5, normalized=True).coords[0]
            merged |= {start, end}
        else:
            kept.append(line)
    return kept, centres


def _joint(joint: XY, traced: Sequence[shapely.Geometry], room: Room) -> XY:
    """It slides along the traced main to find room, unless it is that main's end."""
    point = shapely.Point(joint)
    main = min(shapely.get_parts(traced), key=point.distance)
    along_m = main.project(point)
    if min(along_m, main.length - along_m) < _LEAST_STEP_M:
        return joint
    places = shapely.line_interpolate_point(main, along_m + _LANES_M)
    x, y = places[room.at(places).clip(max=WELL_ROOM_M).argmax()].coords[0]
    return x, y


def _corner(junction: XY, arms: Sequence[Floats], room: Room, streets: shapely.STRtree) -> XY:
    """Room from the sewers counts most; then clear ways out, along the stations of each arm."""
    radii_m, angles = (
        grid.ravel() for grid in np.meshgrid(_CORNERS_M, np.radians(np.arange(0, 360, 7.5)))
    )
    around = junction + radii_m[:, None] * np.column_stack([np.cos(angles), np.sin(angles)])
    points = shapely.points(around)
    merits = (
        10 * room.at(points).clip(max=WELL_ROOM_M + 0.2)
        - 2 * np.abs(_distances_m(streets, points) - _LANES_M[0])
        - 0.3 * radii_m
        + 1.5 * np.cos(angles - math.radians(_USUAL_CORNER_DEG))
    )
    best = np.argsort(-merits, kind="stable")[:_CORNERS_TRIED]
    around, merits = around[best], merits[best]
    for stations in (arm for arm in arms if len(arm) > 2):
        gates = stations[1] + _LANES_M[:2, None] * _mitres(_unit(np.diff(stations, axis=0)))[0]
        pieces = np.stack(np.broadcast_arrays(around[:, None], gates[None]), axis=2)
        costs = room.costs(pieces.reshape(-1, 2, 2)).reshape(len(around), -1)
        merits -= _MERIT_OF_A_METRE * costs.min(axis=1)
    x, y = around[merits.argmax()].round(2)
    return float(x), float(y)


def _through_lanes(
    centre: shapely.LineString, start: XY, end: XY, room: Room, others: shapely.STRtree
) -> shapely.LineString:
    stations = _stations(centre)
    if len(stations) < 3:
        return shapely.LineString([start, end])
    ahead = _unit(np.diff(stations, axis=0))
    # Every station is passed twice, so that the main can cross the street squarely there.
    gates = np.repeat(stations[1:-1, None] + _LANES_M[:, None] * _mitres(ahead)[:, None], 2, axis=0)
    lanes = len(_LANES_M)
    gates = np.concatenate([np.full((1, lanes, 2), start), gates, np.full((1, lanes, 2), end)])
    pieces = np.stack(np.broadcast_arrays(gates[:-1, :, None], gates[1:, None, :]), axis=3)
    costs = _lane_costs(pieces, ahead, room) + _TANGLE_COST * _tangles(pieces, others)
    points = gates[np.arange(len(gates)), _cheapest_lanes(costs)].round(2)
    return shapely.remove_repeated_points(shapely.LineString(points)).simplify(0.3)


def _stations(centre: shapely.LineString) -> Floats:
    """Its ends, its bends where they are not crowded, and even steps between."""
    first, *bends, last = centre.simplify(_WOBBLE_M).coords
    kept = [first]
    for bend in bends:
        if min(math.dist(bend, kept[-1]), math.dist(bend, last)) >= _LEAST_STEP_M:
            kept.append(bend)
    stations = [first]
    for one, other in pairwise([*kept, last]):
        length_m = math.dist(one, other)
        count = max(math.ceil(length_m / _STEP_M), 2 if length_m > 2 * _LEAST_STEP_M else 1)
        stations += np.linspace(one, other, count + 1)[1:].tolist()
    return np.array(stations)


def _mitres(ahead: Floats) -> Floats:
    """At each inner station, the step to the left that is one metre from both of its legs."""
    left = ahead[:, ::-1] * (-1, 1)
    cosines = (ahead[:-1] * ahead[1:]).sum(axis=1)
    return np.asarray((left[:-1] + left[1:]) / np.maximum(1 + cosines, 0.5)[:, None])


def _lane_costs(pieces: Floats, ahead: Floats, room: Room) -> Floats:
    """By step, the lane left and the lane reached. Even steps run along the street."""
    costs = room.costs(pieces.reshape(-1, 2, 2)).reshape(pieces.shape[:3])
    costs[1:-1] += _LANE_CHANGE_COST * (1 - np.eye(len(_LANES_M)))
    gains_m = ((pieces[::2, ..., 1, :] - pieces[::2, ..., 0, :]) * ahead[:, None, None]).sum(axis=3)
    costs[::2] += _OFF_LANE_COST * np.abs(gains_m * (np.abs(_LANES_M) - _LANES_M[0]))
    costs[::2] += np.where(gains_m < 1, _MANHOLE_COST, 0.0)  # the inside of a tight bend
    return costs


def _tangles(pieces: Floats, others: shapely.STRtree) -> Floats:
    """How many other mains each piece touches, away from the main's own two nodes."""
    pieces = pieces.copy()
    for step, side in ((0, 0), (-1, 1)):
        node, onward = pieces[step, ..., side, :], pieces[step, ..., 1 - side, :]
        node += _NODE_REACH_M * _unit(onward - node)
    lines = shapely.linestrings(pieces.reshape(-1, 2, 2))
    touching = others.query(lines, "dwithin", _TOUCHING_M)[0]
    return np.bincount(touching, minlength=len(lines)).reshape(pieces.shape[:3]).astype(float)


def _cheapest_lanes(costs: Floats) -> list[int]:
    totals, choices = np.zeros(costs.shape[1]), []
    for step in costs:
        reached = totals[:, None] + step
        choices.append(reached.argmin(axis=0))
        totals = reached.min(axis=0)
    lanes = [int(totals.argmin())]
    for choice in choices[::-1]:
        lanes.append(int(choice[lanes[-1]]))
    return lanes[::-1]


def _distances_m(index: shapely.STRtree, points: Shapes) -> Floats:
    distances_m = np.full(len(points), np.inf)
    (found, _), gaps_m = index.query_nearest(points, return_distance=True, all_matches=False)
    distances_m[found] = gaps_m
    return distances_m


def _unit(vectors: Floats) -> Floats:
    return np.asarray(vectors / np.maximum(np.linalg.norm(vectors, axis=-1, keepdims=True), 1e-9))
