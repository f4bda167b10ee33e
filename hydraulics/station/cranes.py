"""What lifts a unit, and the height that it needs: the guide's 4.10."""

from __future__ import annotations

import math

from hydraulics.station.solids import Solid, Span, X, Y, Z, around, box, owned, round_solid

HEIGHT_MODULE = 500
MOST_MONORAIL_TONNES = 1.0
MOST_UNDERSLUNG_TONNES = 5.0  # a heavier load needs a bridge crane
CRANE_TONNES = 0.5, 1.0, 2.0, 3.2, 5.0, 10.0, 16.0, 20.0
_CRANE_RESERVE = 1.1

# The parts of the hall's height, (4.23).
_UNDERSLUNG_AND_HOOK, _BRIDGE_AND_HOOK = 1400, 2000  # h1 + h2
_SLING = 750  # h3, 0.5 to 1 m
_UNDER_LOAD = 500

_BEAM_DEPTH, _BEAM_HALF_WIDTH = 300, 65  # of a track or a hoist's beam
_TRACK_OFF_WALL = 900
_BRIDGE_OFF_WALL = 400
_BRIDGE_DEPTH = 320
_RUNWAY_UNDER_EAVES, _RUNWAY_WIDTH, _RUNWAY_DEPTH = 1200, 300, 600
_GIRDER_DEPTH, _GIRDER_WIDTH, _GIRDER_OFF_MIDDLE = 600, 250, 600
_CRAB_HEIGHT = 500


def crane_tonnes(mass_kg: float) -> float:
    """The smallest standard crane that lifts it; beyond them all, the whole tonnes needed."""
    needed = mass_kg * _CRANE_RESERVE / 1000
    return next((tonnes for tonnes in CRANE_TONNES if tonnes >= needed), math.ceil(needed))


def crane_and_hook(tonnes: float) -> int:
    """h1 + h2 of (4.23)."""
    return _BRIDGE_AND_HOOK if tonnes > MOST_UNDERSLUNG_TONNES else _UNDERSLUNG_AND_HOOK


def lifting_height(load_height: float, tonnes: float) -> float:
    """(4.23) without h5: from the top of what a load passes over to the ceiling."""
    return load_height + _SLING + _UNDER_LOAD + crane_and_hook(tonnes)


def monorail(x: float, ys: Span, eaves_z: float, parked_y: float) -> list[Solid]:
    under_z = eaves_z - _BEAM_DEPTH
    beam = box("steel", around(x, _BEAM_HALF_WIDTH), ys, (under_z, eaves_z))
    return owned([beam, *_hoist(x, parked_y, under_z, "hoist")], "crane")


def crane(
    xs: Span, ys: Span, eaves_z: float, *, tonnes: float, parked_x: float, has_walls: bool = True
) -> list[Solid]:
    """It travels along x. Without walls along its way, a bridge crane's beams end on columns."""
    if tonnes <= MOST_UNDERSLUNG_TONNES:
        return owned(_underslung_crane(xs, ys, eaves_z, parked_x), "crane")
    solids = _bridge_crane(xs, ys, eaves_z, parked_x)
    if not has_walls:
        zs = 0, eaves_z - _RUNWAY_UNDER_EAVES - _RUNWAY_DEPTH
        solids += [box("steel", (xs[1] - _RUNWAY_WIDTH, xs[1]), side, zs) for side in _sides(ys)]
    return owned(solids, "crane")


def _sides(ys: Span) -> tuple[Span, Span]:
    return (ys[0], ys[0] + _RUNWAY_WIDTH), (ys[1] - _RUNWAY_WIDTH, ys[1])


def _underslung_crane(xs: Span, ys: Span, eaves_z: float, x: float) -> list[Solid]:
    track_z = eaves_z - _BEAM_DEPTH
    bridge_z = track_z - _BRIDGE_DEPTH
    track_ys = ys[0] + _TRACK_OFF_WALL, ys[1] - _TRACK_OFF_WALL
    tracks = [box("steel", xs, around(y, _BEAM_HALF_WIDTH), (track_z, eaves_z)) for y in track_ys]
    trolleys = [
        box("steel", around(x, 600), around(y, 130), (track_z - 60, track_z + 90)) for y in track_ys
    ]
    bridge_ys = ys[0] + _BRIDGE_OFF_WALL, ys[1] - _BRIDGE_OFF_WALL
    bridge = box("steel", around(x, 70), bridge_ys, (bridge_z, track_z - 20), "crane")
    return [*tracks, *trolleys, bridge, *_hoist(x, _parked_y(ys), bridge_z)]


def _bridge_crane(xs: Span, ys: Span, eaves_z: float, x: float) -> list[Solid]:
    """Two girders that run on top of beams along the walls, with a crab on them."""
    rail_z, y = eaves_z - _RUNWAY_UNDER_EAVES, _parked_y(ys)
    deck_z, half = rail_z + _GIRDER_DEPTH, _GIRDER_OFF_MIDDLE + _GIRDER_WIDTH
    sides = _sides(ys)
    girder_xs = (x - half, x - _GIRDER_OFF_MIDDLE), (x + _GIRDER_OFF_MIDDLE, x + half)
    between, crab_zs = (sides[0][1], sides[1][0]), (deck_z, deck_z + _CRAB_HEIGHT)
    return [
        *(box("steel", xs, side, (rail_z - _RUNWAY_DEPTH, rail_z)) for side in sides),
        *(box("steel", around(x, half + 300), side, (rail_z, deck_z - 200)) for side in sides),
        *(box("steel", girder, between, (rail_z, deck_z)) for girder in girder_xs),
        box("machine", around(x, half), around(y, 600), crab_zs, "bridge_crane"),
        *_hook(x, y, rail_z),
    ]


def _parked_y(ys: Span) -> float:
    return ys[0] + 0.7 * (ys[1] - ys[0])


def _hoist(x: float, y: float, z: float, item: str = "") -> list[Solid]:
    """It hangs under a beam along y, whose underside is at `z`."""
    drum = round_solid("machine", (x, y - 300, z - 180), Y, 600, 340, item=item)
    return [drum, *_hook(x, y, z - 350)]


def _hook(x: float, y: float, z: float) -> list[Solid]:
    return [
        round_solid("steel", (x, y, z), Z, -280, 30),
        round_solid("steel", (x - 20, y, z - 350), X, 40, 150),
    ]
