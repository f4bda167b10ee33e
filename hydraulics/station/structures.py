"""Stairs, walkways and small machines, which both kinds of station have."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass

import shapely

from hydraulics.station.solids import (
    Solid,
    Span,
    X,
    around,
    box,
    owned,
    rectangle,
    round_solid,
    transposed,
)

STEP = 200  # rise and tread: stairs go at 45°, section 4.17
STAIR = 900  # its width, section 4.17
_FLIGHT_STEPS = 6
_BETWEEN_FLIGHTS = 50
STAIR_TOWER_WIDTH = 2 * STAIR + _BETWEEN_FLIGHTS
STAIR_TOWER_LENGTH = 2 * STAIR + _FLIGHT_STEPS * STEP
WALKWAY = 800
PAIR_LENGTH, PAIR_WIDTH = 900, 1000  # the base of two small pumps, along x and y

SUMP_ROOM = 900  # the sump with its margins

_LANDING_THICKNESS = 80
_DECK_THICKNESS = 60
_DECK_POST = 80
_RAIL_HEIGHT = 1100
_RAIL_BAR = 40
_RAIL_POSTS_APART = 1200
_LADDER = 500  # its width, section 4.17
_LADDER_RISE, _LADDER_TREAD = 260, 150  # 60°, section 4.17
_SUMP = 700
_SUMP_OFF_WALLS = 100


def rail(x: Span, y: Span, z: float) -> list[Solid]:
    """A guard rail along the longer of the two spans."""
    is_along_x = x[1] - x[0] > y[1] - y[0]
    low, high = x if is_along_x else y
    bays = max(1, round((high - low) / _RAIL_POSTS_APART))
    solids = [
        box("steel", x, y, (z + up - _RAIL_BAR, z + up)) for up in (_RAIL_HEIGHT / 2, _RAIL_HEIGHT)
    ]
    zs = z, z + _RAIL_HEIGHT
    for number in range(bays + 1):
        start = low + (high - low - _RAIL_BAR) * number / bays
        post = start, start + _RAIL_BAR
        solids.append(box("steel", post, y, zs) if is_along_x else box("steel", x, post, zs))
    return solids


@dataclass(frozen=True)
class StairTower:
    """Flights to and fro along an axis, with a landing at each end; x and y are its low corner."""

    x: float
    y: float
    along: int

    @property
    def footprint(self) -> shapely.Polygon:
        sizes = STAIR_TOWER_WIDTH, STAIR_TOWER_LENGTH
        dx, dy = sizes[::-1] if self.along == X else sizes
        return rectangle((self.x, self.x + dx), (self.y, self.y + dy))

    def solids(self, bottom_z: float, walkway_z: float | None = None) -> list[Solid]:
        """Down from z = 0, its top landing first. A walkway gets a landing at the far end."""
        flights = _flights(-bottom_z)
        is_returning = False
        if walkway_z is not None:
            upper = _flights(-walkway_z)
            flights = [*upper, *_flights(walkway_z - bottom_z)]
            is_returning = len(upper) % 2 == 0
        x, y = (self.y, self.x) if self.along == X else (self.x, self.y)
        solids, z = [], 0
        for risers in flights:
            solids += _flight(x, y, z, risers, is_returning)
            z -= risers * STEP
            is_returning = not is_returning
        return owned(map(transposed, solids) if self.along == X else solids, "stairs")


def _flights(height: float) -> list[int]:
    """The risers of each, as even as they can be."""
    risers = round(height / STEP)
    flights = math.ceil(risers / (_FLIGHT_STEPS + 1))
    return [(risers + number) // flights for number in range(flights)]


def _flight(x: float, y: float, top_z: float, risers: int, is_returning: bool) -> list[Solid]:
    """A landing and the steps down from it. A short flight starts further from its landing."""
    start, sign = (y + STAIR_TOWER_LENGTH, -1) if is_returning else (y, 1)
    xs = (x, x + STAIR) if is_returning else (x + STAIR_TOWER_WIDTH - STAIR, x + STAIR_TOWER_WIDTH)
    landing_end = start + sign * STAIR
    edge = landing_end + sign * STEP * (_FLIGHT_STEPS + 1 - risers)
    landing_zs = top_z - _LANDING_THICKNESS, top_z
    solids = [box("stair", (x, x + STAIR_TOWER_WIDTH), (start, landing_end), landing_zs)]
    if edge != landing_end:
        solids.append(box("stair", xs, (landing_end, edge), landing_zs))
    for number in range(1, risers):
        z, ys = (
            top_z - number * STEP,
            (edge + sign * STEP * (number - 1), edge + sign * STEP * number),
        )
        solids.append(box("stair", xs, ys, (max(z - 2 * STEP, top_z - risers * STEP), z)))
    return solids


@dataclass(frozen=True)
class Walkway:
    """A deck along x over the pressure lines, with a ladder down into each aisle."""

    xs: Span
    y: float  # its edge by the units
    z: float
    ladder_xs: Sequence[float]

    def solids(self, stairs: shapely.Polygon | None = None) -> list[Solid]:
        """It runs on to stairs at its end, or has a branch to the landing of stairs behind it."""
        xs, far_y, zs = self.xs, self.y + WALKWAY, (self.z - _DECK_THICKNESS, self.z)
        far_gaps, solids = [], []
        if stairs is not None:
            left, front_y, right, _ = stairs.bounds
            if front_y > far_y:
                far_gaps.append(around(right - STAIR / 2, WALKWAY / 2))
                solids += _branch(far_gaps[0], (far_y, front_y), zs)
            else:
                xs = xs[0], left
        near_gaps = [around(x, _LADDER / 2) for x in self.ladder_xs]
        solids += [
            box("deck", xs, (self.y, far_y), zs, "walkway"),
            *_rail_with_gaps(xs, far_gaps, (far_y - _RAIL_BAR, far_y), self.z),
            *_rail_with_gaps(xs, near_gaps, (self.y, self.y + _RAIL_BAR), self.z),
        ]
        for x in self.ladder_xs:
            solids += _ladder(x, self.y, self.z)
            solids += [
                box("steel", around(x, _DECK_POST / 2), (edge, edge + _DECK_POST), (0, zs[0]))
                for edge in (self.y, far_y - _DECK_POST)
            ]
        return owned(solids, "walkway")


def _branch(xs: Span, ys: Span, zs: Span) -> list[Solid]:
    sides = (xs[0], xs[0] + _RAIL_BAR), (xs[1] - _RAIL_BAR, xs[1])
    return [box("deck", xs, ys, zs), *(bar for side in sides for bar in rail(side, ys, zs[1]))]


def _rail_with_gaps(xs: Span, gaps: Sequence[Span], ys: Span, z: float) -> list[Solid]:
    """Along x."""
    edges = [xs[0], *(edge for gap in gaps for edge in gap), xs[1]]
    stretches = zip(edges[::2], edges[1::2], strict=True)
    return [bar for a, b in stretches if b - a > 2 * _RAIL_BAR for bar in rail((a, b), ys, z)]


def _ladder(x: float, top_y: float, top_z: float) -> list[Solid]:
    rises, treads = max(2, round(top_z / _LADDER_RISE)), []
    for number in range(1, rises):
        ys = top_y - _LADDER_TREAD * number, top_y - _LADDER_TREAD * (number - 1)
        z = top_z * (1 - number / rises)
        treads.append(box("stair", around(x, _LADDER / 2), ys, (z - _RAIL_BAR, z)))
    return treads


def sump(x: float, y: float, z: float) -> Solid:
    """The drainage pit, in the corner that is given."""
    near, far = _SUMP_OFF_WALLS, _SUMP_OFF_WALLS + _SUMP
    return box("pit", (x + near, x + far), (y + near, y + far), (z, z + 1))


def drainage(place: shapely.Polygon, z: float) -> list[Solid]:
    """The sump, and its pumps next to it along the longer side of their place."""
    x, y, right, top = place.bounds
    pumps_at = (x + SUMP_ROOM, y) if right - x > top - y else (x, y + SUMP_ROOM)
    return [sump(x, y, z), *small_pair(*pumps_at, z, "drainage_pump")]


def small_pair(x: float, y: float, z: float, item: str) -> list[Solid]:
    """A working and a standby pump on one base, whose lower corner is given."""
    solids = [box("foundation", (x, x + PAIR_LENGTH), (y, y + PAIR_WIDTH), (z, z + 200))]
    for middle in (y + 260, y + PAIR_WIDTH - 260):
        solids += [
            box("machine", (x + 80, x + 820), (middle - 110, middle + 110), (z + 200, z + 260)),
            round_solid("machine", (x + 100, middle, z + 390), X, 160, 260, item=item),
            round_solid("machine", (x + 260, middle, z + 390), X, 160, 80),
            round_solid("motor", (x + 420, middle, z + 390), X, 380, 240),
        ]
    return owned(solids, item)
