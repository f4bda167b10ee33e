"""Sized parts in three dimensions, in millimetres. z runs up from the entrance floor."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, replace

import shapely

XYZ = tuple[float, float, float]
Span = tuple[float, float]
X, Y, Z, BALL = 0, 1, 2, 3
FAR = 1e6  # beyond any building


@dataclass(frozen=True)
class Solid:
    """A box; with `axis` a cylinder, a cone or a ball in that box; with `plan` an upright prism."""

    role: str  # what it is made of or does; the drawing picks layer and hatch by it
    low: XYZ
    high: XYZ
    axis: int | None = None
    radii: Span = (0.0, 0.0)  # at the low and the high end of the axis
    item: str = ""  # its entry in the equipment list
    owner: str = ""  # the unit or structure that it is a part of; none for the building
    plan: shapely.Geometry | None = None
    is_flat_topped: bool = False  # an eccentric cone

    @property
    def centre(self) -> XYZ:
        x, y, z = ((a + b) / 2 for a, b in zip(self.low, self.high, strict=True))
        return x, y, z

    @property
    def footprint(self) -> shapely.Geometry:
        return self.plan or shapely.box(*self.low[:2], *self.high[:2])


def box(role: str, x: Span, y: Span, z: Span, item: str = "") -> Solid:
    return Solid(role, (min(x), min(y), min(z)), (max(x), max(y), max(z)), item=item)


def rectangle(x: Span, y: Span) -> shapely.Polygon:
    return shapely.box(x[0], y[0], x[1], y[1])


def around(middle: float, half: float) -> Span:
    return middle - half, middle + half


def prism(role: str, plan: shapely.Geometry, z: Span) -> Solid:
    left, bottom, right, top = plan.bounds
    return Solid(role, (left, bottom, min(z)), (right, top, max(z)), plan=plan)


def ball(role: str, centre: XYZ, diameter: float) -> Solid:
    low, high = (added(centre, (half,) * 3) for half in (-diameter / 2, diameter / 2))
    return Solid(role, low, high, BALL, (diameter / 2,) * 2)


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


def other_in_plan(axis: int) -> int:
    return Y if axis == X else X


def moved(point: XYZ, axis: int, distance: float) -> XYZ:
    by = [0.0, 0.0, 0.0]
    by[axis] = distance
    return added(point, (by[X], by[Y], by[Z]))


def added(point: XYZ, by: XYZ) -> XYZ:
    return point[X] + by[X], point[Y] + by[Y], point[Z] + by[Z]


def turned(point: XYZ) -> XYZ:
    """A quarter turn clockwise about z."""
    return point[Y], -point[X], point[Z]


def shifted(solids: Iterable[Solid], by: XYZ) -> list[Solid]:
    """Not for prisms."""
    return [
        Solid(
            s.role,
            added(s.low, by),
            added(s.high, by),
            s.axis,
            s.radii,
            s.item,
            s.owner,
            None,
            s.is_flat_topped,
        )
        for s in solids
    ]


def transposed(solid: Solid) -> Solid:
    """A box with x and y exchanged."""
    (x0, y0, z0), (x1, y1, z1) = solid.low, solid.high
    return replace(solid, low=(y0, x0, z0), high=(y1, x1, z1))


def turned_plan(plan: shapely.Geometry) -> shapely.Geometry:
    return shapely.transform(plan, lambda xy: xy[:, ::-1] * (1, -1))


def turned_solid(solid: Solid) -> Solid:
    (x0, y0, z0), (x1, y1, z1) = solid.low, solid.high
    axis, radii = solid.axis, solid.radii
    if solid.axis == X:
        axis, radii = Y, radii[::-1]
    elif solid.axis == Y:
        axis = X
    plan = solid.plan and turned_plan(solid.plan)
    return replace(solid, low=(y0, -x1, z0), high=(y1, -x0, z1), axis=axis, radii=radii, plan=plan)


def owned(solids: Iterable[Solid], owner: str) -> list[Solid]:
    return [
        Solid(s.role, s.low, s.high, s.axis, s.radii, s.item, owner, s.plan, s.is_flat_topped)
        for s in solids
    ]


def extent(solids: Iterable[Solid], axis: int) -> Span:
    spans = [(solid.low[axis], solid.high[axis]) for solid in solids]
    return min(low for low, _ in spans), max(high for _, high in spans)


def round_up(value: float, step: int) -> int:
    """To a multiple of `step`, forgiving a rounding error."""
    return -int((1e-6 - value) // step) * step
