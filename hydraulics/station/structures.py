"""Stairs, walkways, cranes and small machines, which both kinds of station have."""

from __future__ import annotations

from collections.abc import Sequence

from hydraulics.station.solids import Solid, Span, X, Y, Z, around, box, owned, round_solid

STEP = 200  # rise and tread: stairs go at 45°, section 4.17
STAIR = 900  # its width, section 4.17
_FLIGHT_STEPS = 6
_BETWEEN_FLIGHTS = 100
STAIR_TOWER_WIDTH = 2 * STAIR + _BETWEEN_FLIGHTS
STAIR_TOWER_LENGTH = 2 * STAIR + _FLIGHT_STEPS * STEP
WALKWAY = 800
PAIR_LENGTH, PAIR_WIDTH = 900, 1000  # the base of two small pumps, along x and y
_BEAM_DEPTH = 300  # of a crane's track or a hoist's beam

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
_BEAM_HALF_WIDTH = 65
_TRACK_OFF_WALL = 900
_BRIDGE_OFF_WALL = 400
_BRIDGE_DEPTH = 320

# The parts of the hall's height, (4.23).
CRANE_AND_HOOK = 1400  # h1 + h2
_SLING = 750  # h3, 0.5 to 1 m
_UNDER_LOAD = 500
HEIGHT_MODULE = 500  # section 4.10

_CRANE_TONNES = 0.5, 1.0, 2.0, 3.2, 5.0, 10.0, 16.0, 20.0
_CRANE_RESERVE = 1.1


def lifting_height(load_height: float) -> float:
    """(4.23) without h5: from the top of what a load passes over to the ceiling."""
    return load_height + _SLING + _UNDER_LOAD + CRANE_AND_HOOK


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


def _step(xs: Span, y: float, z: float, bottom_z: float) -> Solid:
    return box("stair", xs, (y, y + STEP), (max(z - 2 * STEP, bottom_z), z))


def stair_tower(x: float, y: float, top_z: float, bottom_z: float) -> list[Solid]:
    """Flights to and fro along y, with a landing at each end; `x` and `y` are its lower corner."""
    xs = x, x + STAIR_TOWER_WIDTH
    near, far = (y, y + STAIR), (y + STAIR_TOWER_LENGTH - STAIR, y + STAIR_TOWER_LENGTH)
    solids, z, is_returning = [], top_z, False
    while z > bottom_z + 1:
        if is_returning:
            landing, flight_xs = far, (x, x + STAIR)
            step_ys = [far[0] - (number + 1) * STEP for number in range(_FLIGHT_STEPS)]
        else:
            landing, flight_xs = near, (xs[1] - STAIR, xs[1])
            step_ys = [near[1] + number * STEP for number in range(_FLIGHT_STEPS)]
        solids.append(box("stair", xs, landing, (z - _LANDING_THICKNESS, z)))
        for step_y in step_ys:
            z -= STEP
            if z > bottom_z + 1:
                solids.append(_step(flight_xs, step_y, z, bottom_z))
        z -= STEP
        is_returning = not is_returning
    return owned(solids, "stairs")


def straight_stairs(x: float, top_y: float, bottom_z: float) -> list[Solid]:
    """Down toward smaller y from a landing at z = 0 that ends at `top_y`."""
    xs = x, x + STAIR
    solids = [box("stair", xs, (top_y - STAIR, top_y), (-_LANDING_THICKNESS, 0))]
    for number in range(1, round(-bottom_z / STEP)):
        solids.append(_step(xs, top_y - STAIR - number * STEP, -number * STEP, bottom_z))
    return owned(solids, "stairs")


def walkway(xs: Span, y: float, z: float, ladder_xs: Sequence[float]) -> list[Solid]:
    """A deck over the pressure lines, with a ladder down into each aisle."""
    far_y, under_z = y + WALKWAY, z - _DECK_THICKNESS
    solids = [
        box("deck", xs, (y, far_y), (under_z, z), "walkway"),
        *rail(xs, (far_y - _RAIL_BAR, far_y), z),
    ]
    rail_start = xs[0]
    for x in ladder_xs:
        solids += rail((rail_start, x - _LADDER / 2), (y, y + _RAIL_BAR), z)
        rail_start = x + _LADDER / 2
    for x in ladder_xs:
        solids += _ladder(x, y, z)
        solids += [
            box("steel", around(x, _DECK_POST / 2), (edge, edge + _DECK_POST), (0, under_z))
            for edge in (y, far_y - _DECK_POST)
        ]
    return owned(solids, "walkway")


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


def crane_tonnes(mass_kg: float) -> float:
    """The smallest standard crane that lifts it, or else the largest."""
    enough = (tonnes for tonnes in _CRANE_TONNES if tonnes * 1000 >= mass_kg * _CRANE_RESERVE)
    return next(enough, _CRANE_TONNES[-1])


def hoist(x: float, y: float, z: float, along: int, item: str = "") -> list[Solid]:
    """It hangs under a beam whose underside is at `z`."""
    start = (x - 300, y, z - 180) if along == X else (x, y - 300, z - 180)
    return [
        round_solid("machine", start, along, 600, 340, item=item),
        round_solid("steel", (x, y, z - 350), Z, -280, 30),
        round_solid("steel", (x - 20, y, z - 700), X, 40, 150),
    ]


def monorail(x: float, ys: Span, eaves_z: float, parked_y: float) -> list[Solid]:
    under_z = eaves_z - _BEAM_DEPTH
    beam = box("steel", around(x, _BEAM_HALF_WIDTH), ys, (under_z, eaves_z))
    return owned([beam, *hoist(x, parked_y, under_z, Y, "hoist")], "crane")


def crane(length: float, span: float, eaves_z: float, parked_x: float) -> list[Solid]:
    """An underslung beam crane, section 4.10."""
    track_z = eaves_z - _BEAM_DEPTH
    bridge_z = track_z - _BRIDGE_DEPTH
    track_ys = _TRACK_OFF_WALL, span - _TRACK_OFF_WALL
    tracks = [
        box("steel", (0, length), around(y, _BEAM_HALF_WIDTH), (track_z, eaves_z)) for y in track_ys
    ]
    trolleys = [
        box("steel", around(parked_x, 600), around(y, 130), (track_z - 60, track_z + 90))
        for y in track_ys
    ]
    bridge_ys = _BRIDGE_OFF_WALL, span - _BRIDGE_OFF_WALL
    bridge = box("steel", around(parked_x, 70), bridge_ys, (bridge_z, track_z - 20), "crane")
    return owned([*tracks, *trolleys, bridge, *hoist(parked_x, span * 0.75, bridge_z, Y)], "crane")
