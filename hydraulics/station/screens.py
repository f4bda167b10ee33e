"""A sewage station's screens and their channels. Sewage runs along y."""

from __future__ import annotations

from dataclasses import dataclass

import shapely

from hydraulics.station.building import FLOOR
from hydraulics.station.solids import Solid, X, Y, Z, box, owned, prism, round_solid, round_up

_RAKES_FROM_M3H = 400
_THROUGH_SCREEN_MS = 0.55  # over the whole channel, for about 0.9 between the bars


@dataclass(frozen=True)
class Inflow:
    flow_m3h: float
    diameter_mm: int
    invert_z: float
    volume_m3: float  # that the wet well must hold


@dataclass(frozen=True)
class Screens:
    """A working and a standby one, each in its channel."""

    channel: int
    length: int
    aisle: int
    front: int
    item: str

    @property
    def xs(self) -> tuple[float, float]:
        x = (self.channel + 300 + self.aisle) / 2
        return -x, x

    @property
    def half_width(self) -> float:
        return self.xs[1] + self.channel / 2 + 150


def screens_for(inflow: Inflow) -> Screens:
    depth_m = 0.7 * inflow.diameter_mm / 1000
    channel = max(400, round_up(1000 * inflow.flow_m3h / 3600 / _THROUGH_SCREEN_MS / depth_m, 100))
    if inflow.flow_m3h < _RAKES_FROM_M3H:
        return Screens(min(channel, 600), 700, 700, 900, "grinder")
    return Screens(channel, 1500, 1200, 1500, "screen")


def screen_room(
    screens: Screens,
    middle_x: float,
    head_y: float,
    screen_y: float,
    invert_z: float,
    deck_z: float,
) -> tuple[shapely.Geometry, list[Solid]]:
    """The channels in plan; and their troughs, which spill into the wet well, with the machines."""
    half, xs = screens.channel / 2, [middle_x + x for x in screens.xs]
    runs = [shapely.box(x - half, head_y + 150, x + half, screen_y + 200) for x in xs]
    channels = shapely.union_all(
        [
            *runs,
            shapely.box(xs[0] - half, head_y + 150, xs[1] + half, head_y + 150 + screens.channel),
        ]
    )
    walls = channels.buffer(150, join_style="mitre").intersection(
        shapely.box(-1e6, -1e6, 1e6, screen_y + 200)
    )
    solids = [prism("concrete", walls, (invert_z - 150, invert_z))]
    if deck_z - FLOOR > invert_z:
        solids.append(prism("concrete", walls.difference(channels), (invert_z, deck_z - FLOOR)))
    back_y = screen_y - screens.length
    for number, x in enumerate(xs):
        inner, outer = (x - half + 20, x + half - 20), (x - half - 150, x + half + 150)
        if screens.item == "grinder":
            middle = x, screen_y - screens.length / 2, invert_z
            machine = [
                round_solid("screen", middle, Z, deck_z - invert_z, screens.channel - 60),
                box("machine", outer, (back_y, screen_y), (deck_z, deck_z + 200), "grinder"),
                round_solid("motor", (x, middle[Y], deck_z + 200), Z, 600, 320),
            ]
        else:
            machine = [
                box("screen", inner, (back_y + 300, back_y + 600), (invert_z, deck_z)),
                box("screen", outer, (back_y, screen_y - 500), (deck_z, deck_z + 1300), "screen"),
                box(
                    "machine", outer, (screen_y - 500, screen_y), (deck_z, deck_z + 700), "grinder"
                ),
                round_solid("motor", (x - 250, back_y + 500, deck_z + 1460), X, 500, 320),
            ]
        solids += owned(machine, f"screen {number}")
    return channels, solids
