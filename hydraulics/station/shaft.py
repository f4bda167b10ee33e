"""The least round shaft for a dry-hall sewage station: the guide's 4.12.

Its last step is to move the equipment about so as to use the room and make the circle smaller.
Here each sensible place of the stairs, the drainage pumps and the screens is tried.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import count, product

import numpy as np
import shapely

from hydraulics.station.hall import PRESSURE, PumpRow
from hydraulics.station.screens import Inflow, Screens, screens_for
from hydraulics.station.solids import Solid, X, Y, around, extent, rectangle, round_up
from hydraulics.station.structures import (
    PAIR_LENGTH,
    PAIR_WIDTH,
    STAIR,
    STAIR_TOWER_LENGTH,
    STAIR_TOWER_WIDTH,
    SUMP_ROOM,
    StairTower,
)
from hydraulics.station.well import Well

BLIND_WALL = 250  # between the wet side and the dry
_MOST_WATER = 2500  # the wet well's working depth
_LEAST_RADIUS, _RADIUS_MODULE = 3000, 500  # the diameter is whole metres
_SUNKEN_AISLE = 700  # round a unit
_OFF_FITTINGS = 200
_BESIDE_BELL = 300  # and one DN more, from its axis
_BELLS_REACH, _BELLS_REACH_PER_DN = 400, 1.7  # from the blind wall
_CENTRE_GRID = 50
_CENTRE_SHIFTS = np.arange(-30, 31) * _CENTRE_GRID


@dataclass(frozen=True)
class ShaftPlan:
    """Where all but the pumps stands."""

    dry_y: float  # the hall's face of the blind wall
    dry_stairs: StairTower
    drainage: shapely.Polygon
    screens: Screens
    screens_x: float  # the middle between them
    wet_stairs: StairTower

    @property
    def wet_y(self) -> float:
        return self.dry_y - BLIND_WALL

    @property
    def screen_y(self) -> float:
        return self.wet_y - self.screens.front

    @property
    def head_y(self) -> float:
        """Where the channels begin."""
        return self.wet_y - self.screens.depth


def least_shaft(
    row: PumpRow, in_hall: Sequence[Solid], dry_y: float, inflow: Inflow
) -> tuple[ShaftPlan, Well]:
    """`in_hall` are the units and pipes on the dry side of the blind wall."""
    screens, wet_y = screens_for(inflow), dry_y - BLIND_WALL
    fixed, wet_sides = _fixed_room(row, in_hall, wet_y), list(_wet_sides(row, screens, wet_y))
    wet_rooms = [
        shapely.GeometryCollection([fixed, *_screen_room(screens, x, wet_y), stairs.footprint])
        for x, stairs in wet_sides
    ]
    wet_hulls, plans, hulls = shapely.convex_hull(wet_rooms), [], []
    for dry_stairs, drainage in _dry_sides(row, in_hall, dry_y):
        dry_room = dry_stairs.footprint, drainage
        for (screens_x, wet_stairs), wet_hull in zip(wet_sides, wet_hulls, strict=True):
            plans.append(ShaftPlan(dry_y, dry_stairs, drainage, screens, screens_x, wet_stairs))
            hulls.append(shapely.GeometryCollection([wet_hull, *dry_room]))
    least_radii = shapely.minimum_bounding_radius(hulls)
    return next(
        (plans[number], well)
        for radius in count(_LEAST_RADIUS, _RADIUS_MODULE)
        for number in np.argsort(least_radii, kind="stable")
        if least_radii[number] <= radius
        and (well := _well_round(hulls[number], radius, plans[number], inflow.volume_m3))
    )


def _dry_sides(
    row: PumpRow, in_hall: Sequence[Solid], dry_y: float
) -> Iterator[tuple[StairTower, shapely.Polygon]]:
    """The stairs at the end of the row or behind its header, each with the drainage pumps."""
    left, right = extent(_machines(in_hall), X)
    pipes_left, pipes_right = extent([s for s in in_hall if s.owner != "walkway"], X)
    header_dn = row.header_dns[PRESSURE]
    behind_y = round_up(row.header_ys[PRESSURE] + row.header_half_width + _OFF_FITTINGS / 2, 50)
    end_x = round_up(max(right + _SUNKEN_AISLE, pipes_right + _OFF_FITTINGS), 50)
    drainage_x = -round_up(PAIR_LENGTH - min(left - _SUNKEN_AISLE, pipes_left), 50)

    def drainage(x: float, y: float) -> shapely.Polygon:
        return rectangle((x, x + PAIR_LENGTH), (y, y + SUMP_ROOM + PAIR_WIDTH))

    drainages = [drainage(drainage_x, y) for y in (dry_y, dry_y / 2, 0)]
    if row.walkway:
        end_ys = [row.walkway.y + STAIR - STAIR_TOWER_LENGTH]
    else:
        end_ys = [dry_y, round(dry_y / 2, -2), 0]
    towers = [StairTower(end_x, max(y, dry_y), along=Y) for y in end_ys]

    # Behind the header there is room between the mains, and the walkway crosses at a unit.
    free_xs = (
        row.main_xs[0] + header_dn + _OFF_FITTINGS,
        row.main_xs[-1] - header_dn - _OFF_FITTINGS,
    )
    for x in (unit_x + STAIR / 2 - STAIR_TOWER_LENGTH for unit_x in row.xs):
        if free_xs[0] <= x and x + STAIR_TOWER_LENGTH <= free_xs[1]:
            towers.append(StairTower(x, behind_y, along=X))
    y = max(behind_y, extent(_machines(in_hall), Y)[1] + _SUNKEN_AISLE)
    wide, before_mains_x = SUMP_ROOM + PAIR_LENGTH, row.main_xs[0] - header_dn - _OFF_FITTINGS
    drainages.append(rectangle((before_mains_x - wide, before_mains_x), (y, y + PAIR_WIDTH)))
    by_wall_x = extent([s for s in in_hall if s.low[Y] < dry_y + PAIR_WIDTH], X)[0] - _OFF_FITTINGS
    drainages.append(rectangle((by_wall_x - wide, by_wall_x), (dry_y, dry_y + PAIR_WIDTH)))
    if free_xs[1] - free_xs[0] >= PAIR_LENGTH:
        drainages += [drainage(x, y) for x in (free_xs[0], free_xs[1] - PAIR_LENGTH)]
    for tower, place in product(towers, drainages):
        if not tower.footprint.intersects(place):
            yield tower, place


def _wet_sides(row: PumpRow, screens: Screens, wet_y: float) -> Iterator[tuple[float, StairTower]]:
    """The screens more or less off the middle, with the stairs beside them."""
    for shift in range(-2800, 1, 200):
        screens_x = row.xs[-1] / 2 + shift
        x = screens_x + screens.half_width + screens.aisle
        yield screens_x, StairTower(x, wet_y - STAIR_TOWER_WIDTH, along=X)
        yield screens_x, StairTower(x, wet_y - STAIR_TOWER_LENGTH, along=Y)


def _machines(solids: Sequence[Solid]) -> list[Solid]:
    return [solid for solid in solids if solid.role in ("foundation", "machine")]


def _fixed_room(row: PumpRow, in_hall: Sequence[Solid], wet_y: float) -> shapely.Geometry:
    """The units with their aisle, the pipes with room for a spanner, and the bells."""

    def hull(solids: Sequence[Solid]) -> shapely.Geometry:
        corners = [
            (x, y) for s in solids for x in (s.low[X], s.high[X]) for y in (s.low[Y], s.high[Y])
        ]
        return shapely.multipoints(corners).convex_hull

    dn = row.unit_types[0].suction_dn
    bells = rectangle(
        (row.xs[0] - dn - _BESIDE_BELL, row.xs[-1] + dn + _BESIDE_BELL),
        (wet_y - _BELLS_REACH_PER_DN * dn - _BELLS_REACH, wet_y),
    )
    machines = hull(_machines(in_hall)).buffer(_SUNKEN_AISLE + 10, 8)
    return shapely.GeometryCollection(
        [machines, hull(in_hall).buffer(_OFF_FITTINGS / 2, 2), bells]
    ).convex_hull


def _screen_room(screens: Screens, x: float, wet_y: float) -> list[shapely.Geometry]:
    """The screens with their aisle, and their channels."""
    xs, front_y = around(x, screens.half_width), wet_y - screens.front
    machines = rectangle(xs, (front_y - screens.length, front_y))
    return [machines.buffer(screens.aisle, 4), rectangle(xs, (wet_y - screens.depth, wet_y))]


def _well_round(
    hull: shapely.Geometry, radius: int, plan: ShaftPlan, volume_m3: float
) -> Well | None:
    """As near the middle of the equipment as still leaves the wet side its volume (4.13)."""
    middle = shapely.minimum_bounding_circle(hull).centroid
    x, y = (round(value / _CENTRE_GRID) * _CENTRE_GRID for value in (middle.x, middle.y))
    xs, ys = shapely.get_coordinates(hull).T
    middle_ys = y + _CENTRE_SHIFTS
    fitting_ys = middle_ys[np.hypot(xs - x, ys - middle_ys[:, None]).max(axis=1) <= radius].tolist()
    wells = [Well(x, y, radius, plan.wet_y, plan.dry_y) for y in fitting_ys]
    holding = [well for well in wells if well.wet_m2 * _MOST_WATER / 1000 >= volume_m3]
    return min(holding, key=lambda well: abs(well.y - y), default=None)
