"""A sewage station's screens and their channels (4.11, 4.12). Sewage runs along y."""

from __future__ import annotations

import math
from dataclasses import dataclass

import shapely

from hydraulics.station.building import FLOOR
from hydraulics.station.flow import SECONDS_AN_HOUR
from hydraulics.station.solids import (
    FAR,
    Solid,
    Span,
    X,
    Z,
    around,
    box,
    owned,
    prism,
    rectangle,
    round_solid,
    round_up,
)

CHANNEL_WALL = 150

_RAKES_OVER_M3H = 2500  # a smaller station has the grinder screens of section 4.12
_SEWER_FILLING = 0.7
_LEAST_CHANNEL = 400
_SPILL_PAST_SCREEN = 200
_THROUGH_SCREEN_MS = 0.55  # over the whole channel, for about 0.9 between the bars
_TO_GRINDER_MS = 0.9  # enough to keep the channel clean


@dataclass(frozen=True)
class Inflow:
    flow_m3h: float
    diameter_mm: int
    invert_z: float
    volume_m3: float  # that the wet well must hold


@dataclass(frozen=True)
class Screens:
    """A working and a standby one, each in its channel."""

    channel: int  # its width
    length: int
    aisle: int  # round each
    front: int  # the room before them
    has_rakes: bool

    @property
    def xs(self) -> tuple[float, float]:
        """Of their axes, from the middle between them."""
        x = (self.channel + 2 * CHANNEL_WALL + self.aisle) / 2
        return -x, x

    @property
    def depth(self) -> int:
        """From the blind wall to the back of the channel that feeds them."""
        return self.front + self.length + max(self.aisle, self.channel + 2 * CHANNEL_WALL)

    @property
    def half_width(self) -> float:
        return self.xs[1] + self.channel / 2 + CHANNEL_WALL


def screens_for(inflow: Inflow) -> Screens:
    """The channel is b = Q/(v·h) wide. Aisles follow section 4.12."""
    has_rakes = inflow.flow_m3h > _RAKES_OVER_M3H
    velocity_ms = _THROUGH_SCREEN_MS if has_rakes else _TO_GRINDER_MS
    area_m2 = inflow.flow_m3h / SECONDS_AN_HOUR / velocity_ms
    # The lowest sewer may be a small one of several: the channel is at most twice as wide as deep.
    depth_m = max(_SEWER_FILLING * inflow.diameter_mm / 1000, math.sqrt(area_m2 / 2))
    width = 1000 * area_m2 / depth_m
    channel = max(_LEAST_CHANNEL, round_up(width, 100))
    if not has_rakes:
        return Screens(channel, length=max(700, channel), aisle=700, front=700, has_rakes=False)
    return Screens(channel, length=1500, aisle=1200, front=1500, has_rakes=True)


def screen_room(
    screens: Screens,
    *,
    middle_x: float,
    head_y: float,
    screen_y: float,
    invert_z: float,
    deck_z: float,
) -> tuple[shapely.Geometry, list[Solid]]:
    """The channels in plan; and their troughs, which spill into the wet well, with the machines.

    The channels begin at `head_y`, and the screens have their fronts at `screen_y`.
    """
    half, xs = screens.channel / 2, [middle_x + x for x in screens.xs]
    start_y, spill_y = head_y + CHANNEL_WALL, screen_y + _SPILL_PAST_SCREEN
    runs = [rectangle(around(x, half), (start_y, spill_y)) for x in xs]
    distributor = rectangle((xs[0] - half, xs[1] + half), (start_y, start_y + screens.channel))
    channels = shapely.union_all([*runs, distributor])
    troughs = channels.buffer(CHANNEL_WALL, join_style="mitre").intersection(
        rectangle((-FAR, FAR), (-FAR, spill_y))
    )
    solids = [prism("concrete", troughs, (invert_z - CHANNEL_WALL, invert_z))]
    if deck_z - FLOOR > invert_z:
        solids.append(prism("concrete", troughs.difference(channels), (invert_z, deck_z - FLOOR)))
    machine = _raked_screen if screens.has_rakes else _grinder_screen
    ys = screen_y - screens.length, screen_y
    for number, x in enumerate(xs):
        solids += owned(machine(screens.channel, x, ys, (invert_z, deck_z)), f"screen {number}")
    return channels, solids


def _grinder_screen(channel: int, x: float, ys: Span, zs: Span) -> list[Solid]:
    (invert_z, deck_z), y = zs, sum(ys) / 2
    outer = around(x, channel / 2 + CHANNEL_WALL)
    return [
        round_solid("screen", (x, y, invert_z), Z, deck_z - invert_z, channel - 60),
        box("machine", outer, ys, (deck_z, deck_z + 200), "grinder_screen"),
        round_solid("motor", (x, y, deck_z + 200), Z, 600, 320),
    ]


def _raked_screen(channel: int, x: float, ys: Span, zs: Span) -> list[Solid]:
    """Bars in the channel, the rake over them, and a grinder before it."""
    (back_y, front_y), deck_z = ys, zs[1]
    inner, outer = around(x, channel / 2 - 20), around(x, channel / 2 + CHANNEL_WALL)
    grinder_y = front_y - 500
    return [
        box("screen", inner, (back_y + 300, back_y + 600), zs),
        box("screen", outer, (back_y, grinder_y), (deck_z, deck_z + 1300), "screen"),
        box("machine", outer, (grinder_y, front_y), (deck_z, deck_z + 700), "grinder"),
        round_solid("motor", (x - 250, back_y + 500, deck_z + 1460), X, 500, 320),
    ]
