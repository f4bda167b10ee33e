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


def flank_rooms(well: Well, wall_x: float, eaves_z: float) -> tuple[list[Solid], list[Room]]:
    """Where the stairs take the back of the shaft, the two rooms stand beyond `wall_x`."""
    dry, inner_x = well.dry, wall_x + PARTITION
    if well.x + well.radius - inner_x < _LEAST_ROOM_DEPTH:
        return [], [Room("assembly_bay", dry)]

    def within(xs: Span, ys: Span) -> shapely.Geometry:
        return dry.intersection(rectangle(xs, ys))

    along, beyond = (-FAR, FAR), (inner_x, FAR)
    parting_y = _entrance_y(well) + _PARTING_OFF_CENTRE
    door_ys = [parting_y + offset for offset in _ROOM_DOORS_FROM_PARTING]
    solids = [
        prism("brick", within((wall_x, inner_x), along), (0, eaves_z)),
        prism("brick", within(beyond, (parting_y, parting_y + THIN_PARTITION)), (0, eaves_z)),
        *(box("door", (wall_x, inner_x), (y, y + _ROOM_DOOR), DOOR_Z) for y in door_ys),
    ]
    rooms = [
        Room("assembly_bay", within((-FAR, wall_x), along)),
        Room("staff", within(beyond, (-FAR, parting_y))),
        Room("vent", within(beyond, (parting_y + THIN_PARTITION, FAR))),
    ]
    return solids, rooms


def corner_room(well: Well, x: float, y: float, eaves_z: float) -> tuple[list[Solid], list[Room]]:
    """Where there is room for no more, the staff have the corner beyond `x` and `y`."""
    corner = well.dry.intersection(rectangle((x, FAR), (y, FAR)))
    inside = corner.intersection(rectangle((x + THIN_PARTITION, FAR), (y + THIN_PARTITION, FAR)))
    if inside.area < _LEAST_ROOM_DEPTH**2:
        return [], [Room("assembly_bay", well.dry)]
    door_y = y + 2 * THIN_PARTITION
    solids = [
        prism("brick", corner.difference(inside), (0, eaves_z)),
        box("door", (x, x + THIN_PARTITION), (door_y, door_y + _ROOM_DOOR), DOOR_Z),
    ]
    return solids, [Room("assembly_bay", well.dry.difference(corner)), Room("staff", inside)]


def _entrance_y(well: Well) -> float:
    return max(well.y, well.dry_y + _ENTRANCE_OFF_BLIND_WALL)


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
        y = _entrance_y(well)
        inner, outer = through_wall(y - well.y, width)
        return box(role, (well.x + side * inner, well.x + side * outer), around(y, width / 2), zs)

    return [
        on_axis("window", _WINDOW, 1, WINDOW_Z),
        on_axis("door", DOOR, -1, DOOR_Z),
        in_flank("door", DOUBLE_DOOR, -1, DOOR_Z),
        in_flank("window", _WINDOW, 1, WINDOW_Z),
    ]
