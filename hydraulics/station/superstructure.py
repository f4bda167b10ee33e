"""The rooms, doors and windows above a round sewage station (4.13, 4.17)."""

from __future__ import annotations

import shapely

from hydraulics.station.building import (
    DOOR,
    DOOR_Z,
    DOUBLE_DOOR,
    PARTITION,
    THIN_PARTITION,
    WALL,
    WINDOW_Z,
    Room,
)
from hydraulics.station.power import PANEL
from hydraulics.station.solids import FAR, Solid, Span, around, box, owned, prism, rectangle
from hydraulics.station.well import Well

_PANELS_OFF_WALL = 300
_LEAST_ROOM_DEPTH = 2000
_PARTING_OFF_CENTRE = 1200  # the staff room is the larger
_ROOM_DOOR = 900
_ROOM_DOORS_FROM_PARTING = -1300, 300
_WINDOW = 1500
_ENTRANCE_OFF_BLIND_WALL = 1300  # its middle


def control_panels(well: Well, count: int) -> list[Solid]:
    """In a row along the blind wall."""
    ys = well.dry_y, well.dry_y + PANEL.depth
    first_x = well.x - well.half_chord(max(abs(y - well.y) for y in ys)) + _PANELS_OFF_WALL
    spans = [(first_x + PANEL.front * n, first_x + PANEL.front * (n + 1)) for n in range(count)]
    return owned([box("machine", xs, ys, (0, PANEL.height), PANEL.item) for xs in spans], "panels")


def upper_rooms(well: Well, wall_y: float, eaves_z: float) -> tuple[list[Solid], list[Room]]:
    """An assembly floor as far as `wall_y`; behind it, where there is space, two more rooms."""
    dry = well.dry
    if well.y + well.radius - wall_y < _LEAST_ROOM_DEPTH:
        return [], [Room("assembly_bay", dry)]

    def within(xs: Span, ys: Span) -> shapely.Geometry:
        return dry.intersection(rectangle(xs, ys))

    across, wall_ys, behind = (-FAR, FAR), (wall_y, wall_y + PARTITION), (wall_y + PARTITION, FAR)
    parting_x = well.x + _PARTING_OFF_CENTRE
    door_xs = [parting_x + offset for offset in _ROOM_DOORS_FROM_PARTING]
    solids = [
        prism("brick", within(across, wall_ys), (0, eaves_z)),
        prism("brick", within((parting_x, parting_x + THIN_PARTITION), behind), (0, eaves_z)),
        *(box("door", (x, x + _ROOM_DOOR), wall_ys, DOOR_Z) for x in door_xs),
    ]
    rooms = [
        Room("assembly_bay", within(across, (well.dry_y, wall_y))),
        Room("staff", within((-FAR, parting_x), behind)),
        Room("vent", within((parting_x + THIN_PARTITION, FAR), behind)),
    ]
    return solids, rooms


def openings(well: Well) -> list[Solid]:
    """The wet side and the dry each have their own way in."""

    def through_wall(off_centre: float, width: float) -> Span:
        """How far from the centre an opening begins and ends, to cut the whole curved wall."""
        inner = well.half_chord(abs(off_centre) + width / 2)
        return inner, well.half_chord(max(abs(off_centre) - width / 2, 0), WALL)

    def on_axis(role: str, width: float, side: int, zs: Span) -> Solid:
        inner, outer = through_wall(0, width)
        ys = well.y + side * inner, well.y + side * outer
        return box(role, around(well.x, width / 2), ys, zs)

    def in_flank(role: str, width: float, side: int, zs: Span) -> Solid:
        y = max(well.y, well.dry_y + _ENTRANCE_OFF_BLIND_WALL)
        inner, outer = through_wall(y - well.y, width)
        return box(role, (well.x + side * inner, well.x + side * outer), around(y, width / 2), zs)

    return [
        on_axis("window", _WINDOW, 1, WINDOW_Z),
        on_axis("door", DOOR, -1, DOOR_Z),
        in_flank("door", DOUBLE_DOOR, -1, DOOR_Z),
        in_flank("window", _WINDOW, 1, WINDOW_Z),
    ]
