"""The round well of a sewage station, in plan."""

from __future__ import annotations

import math
from dataclasses import dataclass

import shapely

from hydraulics.station.solids import FAR, Span, rectangle

_QUARTER_SEGMENTS = 32


def circle(x: float, y: float, radius: float) -> shapely.Polygon:
    return shapely.Point(x, y).buffer(radius, _QUARTER_SEGMENTS)


@dataclass(frozen=True)
class Well:
    """A blind wall across it parts the wet side, up to `wet_y`, from the dry, from `dry_y` on."""

    x: float
    y: float
    radius: float  # inside
    wet_y: float
    dry_y: float

    @property
    def wet(self) -> shapely.Geometry:
        return self._slice((-FAR, self.wet_y))

    @property
    def wet_m2(self) -> float:
        """The area of a circle's segment."""
        angle = 2 * math.acos((self.y - self.wet_y) / self.radius)
        return (self.radius / 1000) ** 2 * (angle - math.sin(angle)) / 2

    @property
    def blind_wall(self) -> shapely.Geometry:
        return self._slice((self.wet_y, self.dry_y))

    @property
    def dry(self) -> shapely.Geometry:
        return self._slice((self.dry_y, FAR))

    def disc(self, wall: float = 0) -> shapely.Geometry:
        """The inside, with a wall of this thickness."""
        return self._slice((-FAR, FAR), wall)

    def ring(self, wall: float) -> shapely.Geometry:
        return self.disc(wall).difference(self.disc())

    def half_chord(self, off_centre: float, wall: float = 0) -> float:
        return math.sqrt((self.radius + wall) ** 2 - off_centre**2)

    def area_m2(self, wall: float) -> float:
        return math.pi * ((self.radius + wall) / 1000) ** 2

    def _slice(self, ys: Span, wall: float = 0) -> shapely.Geometry:
        disc = circle(self.x, self.y, self.radius + wall)
        return disc.intersection(rectangle((-FAR, FAR), ys))
