"""Sized parts in three dimensions, in millimetres.

x runs along the hall, y across it from the suction side, z up from the entrance floor.
"""

from __future__ import annotations

from dataclasses import dataclass

XYZ = tuple[float, float, float]
X, Y, Z = 0, 1, 2


@dataclass(frozen=True)
class Solid:
    """A box, or with `axis` a cylinder or cone that fills its box."""

    role: str  # what it is made of or does; the drawing picks layer and hatch by it
    low: XYZ
    high: XYZ
    axis: int | None = None
    radii: tuple[float, float] = (0.0, 0.0)  # at the low and the high end of the axis
    item: str = ""  # its entry in the equipment list

    @property
    def centre(self) -> XYZ:
        x, y, z = ((a + b) / 2 for a, b in zip(self.low, self.high, strict=True))
        return x, y, z


def box(
    role: str,
    x: tuple[float, float],
    y: tuple[float, float],
    z: tuple[float, float],
    item: str = "",
) -> Solid:
    return Solid(role, (min(x), min(y), min(z)), (max(x), max(y), max(z)), item=item)


def round_solid(
    role: str,
    start: XYZ,
    axis: int,
    length: float,
    diameter: float,
    end_diameter: float | None = None,
    item: str = "",
) -> Solid:
    """From `start` along `axis`; a negative length runs backward."""
    radii = diameter / 2, (diameter if end_diameter is None else end_diameter) / 2
    low = [value - max(radii) for value in start]
    high = [value + max(radii) for value in start]
    low[axis], high[axis] = sorted((start[axis], start[axis] + length))
    if length < 0:
        radii = radii[1], radii[0]
    return Solid(role, (low[X], low[Y], low[Z]), (high[X], high[Y], high[Z]), axis, radii, item)


def moved(point: XYZ, axis: int, distance: float) -> XYZ:
    x, y, z = (value + distance * (index == axis) for index, value in enumerate(point))
    return x, y, z


def shifted(solid: Solid, by: XYZ) -> Solid:
    low, high = (
        (corner[X] + by[X], corner[Y] + by[Y], corner[Z] + by[Z])
        for corner in (solid.low, solid.high)
    )
    return Solid(solid.role, low, high, solid.axis, solid.radii, solid.item)
