"""The rooms, doors and windows above a round sewage station."""

from __future__ import annotations

import math

import shapely

from hydraulics.station.building import DOOR_Z, PARTITION, WALL, Room
from hydraulics.station.power import PANEL, Power
from hydraulics.station.solids import Solid, box, owned, prism


def upper_floor(
    centre_x: float,
    centre_y: float,
    radius: float,
    dry: shapely.Geometry,
    dry_y: float,
    wall_y: float,
    eaves_z: float,
    power: Power,
) -> tuple[list[Solid], list[Room]]:
    """An assembly floor with the panels; behind it, where there is room, two more rooms."""
    back_y = dry_y + PANEL[1]
    first_x = (
        centre_x
        - math.sqrt(radius**2 - max(abs(dry_y - centre_y), abs(back_y - centre_y)) ** 2)
        + 300
    )
    panels = [
        box(
            "machine",
            (first_x + PANEL[0] * n, first_x + PANEL[0] * (n + 1)),
            (dry_y, back_y),
            (0, PANEL[2]),
            "panel",
        )
        for n in range(power.panels)
    ]
    solids = owned(panels, "panels")
    if centre_y + radius - wall_y < 2000:
        return solids, [Room("assembly_bay", dry)]

    def strip(x: tuple[float, float], y: tuple[float, float]) -> shapely.Geometry:
        return dry.intersection(shapely.box(x[0], y[0], x[1], y[1]))

    whole, behind, parting = (-1e6, 1e6), (wall_y + PARTITION, 1e6), centre_x + 1200
    solids += [
        prism("brick", strip(whole, (wall_y, behind[0])), (0, eaves_z)),
        prism("brick", strip((parting, parting + 120), behind), (0, eaves_z)),
        *(
            box("door", (x, x + 900), (wall_y, behind[0]), DOOR_Z)
            for x in (parting - 1300, parting + 300)
        ),
    ]
    plans = {
        "assembly_bay": strip(whole, (dry_y, wall_y)),
        "staff": strip((-1e6, parting), behind),
        "vent": strip((parting + 120, 1e6), behind),
    }
    return solids, [Room(name, plan) for name, plan in plans.items()]


def openings(centre_x: float, centre_y: float, radius: float, dry_y: float) -> list[Solid]:
    """Each half has its own way in."""

    def through(middle: float, half: float, side: int) -> tuple[float, float]:
        offsets = abs(middle) + half, max(abs(middle) - half, 0)
        inner, outer = (
            math.sqrt(r**2 - o**2) for r, o in zip((radius, radius + WALL), offsets, strict=True)
        )
        return side * inner, side * outer

    solids = []
    for role, half, side, zs in (("window", 750, 1, (1200, 3000)), ("door", 500, -1, DOOR_Z)):
        low, high = through(0, half, side)
        solids.append(
            box(role, (centre_x - half, centre_x + half), (centre_y + low, centre_y + high), zs)
        )
    y = max(centre_y, dry_y + 1300)
    for role, side, zs in (("door", -1, DOOR_Z), ("window", 1, (1200, 3000))):
        low, high = through(y - centre_y, 750, side)
        solids.append(box(role, (centre_x + low, centre_x + high), (y - 750, y + 750), zs))
    return solids
