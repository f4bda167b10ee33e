"""Stairs, walkways, cranes and small machines, which both kinds of station have."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import pairwise

from hydraulics.station.solids import Solid, Span, X, Y, Z, box, owned, round_solid

RISER = 200  # and tread: stairs go at 45°
STAIR = 900
STAIR_TOWER = 2 * STAIR + 100, 2 * STAIR + 6 * RISER  # along x and y
WALKWAY = 800
PAIR = 900, 1000  # the base of two small pumps
CRANE_AND_HOOK = 1400

_RAIL = 1100
_LADDER = 500
_CRANE_TONNES = 0.5, 1.0, 2.0, 3.2, 5.0, 10.0, 16.0, 20.0


def rail(x: Span, y: Span, z: float) -> list[Solid]:
    """A guard rail along the longer of the two spans."""
    along = X if x[1] - x[0] > y[1] - y[0] else Y
    low, high = (x, y)[along]
    posts = max(1, round((high - low) / 1200))
    solids = [box("steel", x, y, (z + up - 40, z + up)) for up in (_RAIL / 2, _RAIL)]
    for post in range(posts + 1):
        start = low + (high - low - 40) * post / posts
        run = start, start + 40
        solids.append(
            box("steel", run if along == X else x, y if along == X else run, (z, z + _RAIL))
        )
    return solids


def stair_tower(x: float, y: float, top_z: float, bottom_z: float) -> list[Solid]:
    """Flights to and fro along y, with a landing at each end; `x` and `y` are its lower corner."""
    solids, z, flight = [], top_z, 0
    ends = (y, y + STAIR), (y + STAIR_TOWER[1] - STAIR, y + STAIR_TOWER[1])
    while z > bottom_z + 1:
        side, back = (
            (x, x + STAIR) if flight % 2 else (x + STAIR + 100, x + STAIR_TOWER[0]),
            flight % 2,
        )
        solids.append(box("stair", (x, x + STAIR_TOWER[0]), ends[back], (z - 80, z)))
        for step in range(6):
            z -= RISER
            start = ends[1][0] - (step + 1) * RISER if back else ends[0][1] + step * RISER
            if z > bottom_z + 1:
                solids.append(
                    box("stair", side, (start, start + RISER), (max(z - 2 * RISER, bottom_z), z))
                )
        z, flight = z - RISER, flight + 1
    return owned(solids, "stairs")


def straight_stairs(x: float, top_y: float, bottom_z: float) -> list[Solid]:
    """Down toward smaller y from a landing at z = 0 that ends at `top_y`."""
    xs = x, x + STAIR
    solids = [box("stair", xs, (top_y - STAIR, top_y), (-80, 0))]
    for step in range(1, round(-bottom_z / RISER)):
        y, z = top_y - STAIR - step * RISER, -step * RISER
        solids.append(box("stair", xs, (y, y + RISER), (max(z - 2 * RISER, bottom_z), z)))
    return owned(solids, "stairs")


def walkway(xs: Span, y: float, z: float, ladder_xs: Sequence[float]) -> list[Solid]:
    """A deck over the pressure lines, with a ladder at 60° down into each aisle."""
    solids = [
        box("deck", xs, (y, y + WALKWAY), (z - 60, z), "walkway"),
        *rail(xs, (y + WALKWAY - 40, y + WALKWAY), z),
    ]
    edges = [xs[0], *(x + side * _LADDER / 2 for x in ladder_xs for side in (-1, 1))]
    for run in list(pairwise(edges))[::2]:
        solids += rail(run, (y, y + 40), z)
    steps = max(2, round(z / 260))
    for x in ladder_xs:
        treads = x - _LADDER / 2, x + _LADDER / 2
        solids += [
            box(
                "stair",
                treads,
                (y - 150 * n, y - 150 * (n - 1)),
                (z * (1 - n / steps) - 40, z * (1 - n / steps)),
            )
            for n in range(1, steps)
        ]
        solids += [
            box("steel", (x - 40, x + 40), (edge, edge + 80), (0, z - 60))
            for edge in (y, y + WALKWAY - 80)
        ]
    return owned(solids, "walkway")


def small_pair(x: float, y: float, z: float, item: str) -> list[Solid]:
    """A working and a standby pump on one base, whose lower corner is given."""
    solids = [box("foundation", (x, x + PAIR[0]), (y, y + PAIR[1]), (z, z + 200))]
    for middle in (y + 260, y + PAIR[1] - 260):
        solids += [
            box("machine", (x + 80, x + 820), (middle - 110, middle + 110), (z + 200, z + 260)),
            round_solid("machine", (x + 100, middle, z + 390), X, 160, 260, item=item),
            round_solid("machine", (x + 260, middle, z + 390), X, 160, 80),
            round_solid("motor", (x + 420, middle, z + 390), X, 380, 240),
        ]
    return owned(solids, item)


def crane_tonnes(mass_kg: float) -> float:
    return next(
        (tonnes for tonnes in _CRANE_TONNES if tonnes * 1000 >= mass_kg * 1.1), _CRANE_TONNES[-1]
    )


def hoist(x: float, y: float, z: float, along: int, item: str = "") -> list[Solid]:
    """It hangs under a beam whose underside is at `z`."""
    start = (x - 300, y, z - 180) if along == X else (x, y - 300, z - 180)
    return [
        round_solid("machine", start, along, 600, 340, item=item),
        round_solid("steel", (x, y, z - 350), Z, -280, 30),
        round_solid("steel", (x - 20, y, z - 700), X, 40, 150),
    ]


def crane(length: float, span: float, eaves_z: float, parked_x: float) -> list[Solid]:
    rail_z, bridge_z, tracks = eaves_z - 300, eaves_z - 620, (900, span - 900)
    solids = [box("steel", (0, length), (y - 65, y + 65), (rail_z, eaves_z)) for y in tracks]
    trolley = parked_x - 600, parked_x + 600
    solids += [
        box("steel", trolley, (y - 130, y + 130), (rail_z - 60, rail_z + 90)) for y in tracks
    ]
    solids.append(
        box(
            "steel",
            (parked_x - 70, parked_x + 70),
            (400, span - 400),
            (bridge_z, rail_z - 20),
            "crane",
        )
    )
    return owned([*solids, *hoist(parked_x, span * 0.75, bridge_z, Y)], "crane")
