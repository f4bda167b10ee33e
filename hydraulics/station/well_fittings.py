"""Likenesses of what stands in and on a submersible station. z = 0 is the top of its cover."""

from __future__ import annotations

from hydraulics.station.building import FLOOR
from hydraulics.station.pipework import OUTER_PER_DN
from hydraulics.station.pumps import Pump
from hydraulics.station.solids import (
    XYZ,
    Solid,
    Span,
    Z,
    around,
    ball,
    box,
    owned,
    round_solid,
    round_up,
)

RAILS_ROOM = 100  # between a pump and its riser's flanges
BASKET_LENGTH = 400
LADDER_WIDTH, LADDER_BAR = 500, 40
MANHOLE = 700

_CASING_SHARE = 0.22  # of a pump's height
_LEAST_UNDER_INLET = 100
_RAIL = 40
_RUNGS_APART = 300
_BASKET_UNDER_INVERT = 350
_FLOAT = 100
_LID = 50
_VENT, _VENT_TOP_Z = 110, 1200
_DAVIT_POST, _DAVIT_TOP_Z = 100, 2000
_CABINET_FRONT, _CABINET_DEPTH, _CABINET_ZS = 800, 400, (400, 1600)


def casing_z(height: float, outlet_dn: int) -> int:
    """Of the middle of a pump's casing over the floor, with room to draw from under it."""
    return round_up(max(_LEAST_UNDER_INLET, outlet_dn) + _CASING_SHARE * height / 2, 10)


def pump_on_rails(
    pump: Pump, casing: XYZ, body: float, riser_x: float, floor_z: float
) -> list[Solid]:
    """It slides down two rails on to the coupling under its riser. `body` is its diameter."""
    (x, y, z), height = casing, 1000 * pump.height_m
    foot_z, half_pipe = z - _CASING_SHARE * height / 2, pump.outlet_dn * OUTER_PER_DN / 2
    rail_x, claw_half = x + (body + RAILS_ROOM) / 2, half_pipe + 2 * _RAIL
    claw_zs = z - half_pipe - _RAIL, z + half_pipe + _RAIL

    def drum(role: str, start: float, end: float, share: float, item: str = "") -> Solid:
        """Placed by shares of the pump's height and diameter."""
        origin = x, y, foot_z + start * height
        return round_solid(role, origin, Z, (end - start) * height, share * body, item=item)

    def rail(side: int, item: str = "") -> Solid:
        foot = rail_x, y + side * (claw_half - _RAIL / 2), claw_zs[1]
        return round_solid("steel", foot, Z, -FLOOR - claw_zs[1], _RAIL, item=item)

    stand_xs = rail_x - _RAIL, riser_x + half_pipe
    return [
        drum("machine", 0, _CASING_SHARE, 1, "pump 0"),
        drum("machine", _CASING_SHARE, 0.34, 0.5),  # seal chamber
        drum("motor", 0.34, 0.86, 0.66, "motor 0"),
        drum("machine", 0.86, 0.93, 0.5),
        drum("machine", 0.93, 1, 0.15),  # lifting eye
        box("machine", around(rail_x, _RAIL), around(y, claw_half), claw_zs),
        box(
            "machine",
            stand_xs,
            around(y, claw_half),
            (floor_z, z - half_pipe),
            f"coupling {pump.outlet_dn}",
        ),
        rail(1, "guide_rails"),
        rail(-1),
    ]


def basket(xs: Span, ys: Span, invert_z: float) -> list[Solid]:
    """Under the sewer's mouth, with the rails that it is drawn up."""
    zs = invert_z - _BASKET_UNDER_INVERT, invert_z
    rails = [
        box("steel", (xs[0], xs[0] + _RAIL), rail_ys, (invert_z, -FLOOR))
        for rail_ys in ((ys[0], ys[0] + _RAIL), (ys[1] - _RAIL, ys[1]))
    ]
    return owned([box("screen", xs, ys, zs, "basket"), *rails], "basket")


def ladder(xs: Span, y: float, floor_z: float) -> list[Solid]:
    ys, zs = (y, y + LADDER_BAR), (floor_z, -FLOOR)
    inner = xs[0] + LADDER_BAR, xs[1] - LADDER_BAR
    rung_zs = range(round(floor_z) + _RUNGS_APART, -FLOOR, _RUNGS_APART)
    solids = [
        box("stair", (xs[0], inner[0]), ys, zs, "ladder"),
        box("stair", (inner[1], xs[1]), ys, zs),
        *(box("stair", inner, ys, (z - LADDER_BAR / 2, z)) for z in rung_zs),
    ]
    return owned(solids, "ladder")


def floats(x: float, stop_z: float, start_z: float) -> list[Solid]:
    """The switches that stop and start the pumps, on their cable."""
    cable = round_solid("steel", (x, 0, stop_z), Z, -FLOOR - stop_z, 10, item="floats")
    return owned(
        [*(ball("machine", (x, 0, z), _FLOAT) for z in (stop_z, start_z)), cable], "floats"
    )


def hatch(xs: Span, ys: Span) -> Solid:
    return box("deck", xs, ys, (0, _LID), "hatch")


def vent(x: float, y: float, bottom_z: float) -> list[Solid]:
    pipe = round_solid("machine", (x, y, bottom_z), Z, _VENT_TOP_Z - bottom_z, _VENT, item="vent")
    cowl = round_solid("machine", (x, y, _VENT_TOP_Z), Z, _VENT, 2 * _VENT, _VENT / 4)
    return owned([pipe, cowl], "vent")


def davit(x: float, y: float, hook_y: float) -> list[Solid]:
    """A post on the wall, with an arm over the pumps."""
    arm_z = _DAVIT_TOP_Z - _DAVIT_POST
    solids = [
        round_solid("machine", (x, y, 0), Z, arm_z, _DAVIT_POST, item="davit"),
        box(
            "machine",
            around(x, _DAVIT_POST / 2),
            (hook_y - _DAVIT_POST, y + _DAVIT_POST / 2),
            (arm_z, _DAVIT_TOP_Z),
        ),
        round_solid("machine", (x, hook_y, arm_z), Z, -2 * _DAVIT_POST, 1.5 * _DAVIT_POST),
    ]
    return owned(solids, "crane")


def cabinet(right_x: float, back_y: float) -> list[Solid]:
    """On two legs."""
    xs, ys = (right_x - _CABINET_FRONT, right_x), (back_y - _CABINET_DEPTH, back_y)
    legs = [box("steel", (x, x + _RAIL), ys, (0, _CABINET_ZS[0])) for x in (xs[0], xs[1] - _RAIL)]
    return owned([box("machine", xs, ys, _CABINET_ZS, "cabinet"), *legs], "panels")
