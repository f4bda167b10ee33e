"""What all traced features share."""

from __future__ import annotations

from dataclasses import dataclass
from typing import ClassVar

import numpy as np
import shapely
from numpy.typing import ArrayLike, NDArray
from shapely.geometry.base import BaseGeometry

from hydraulics.inputs.declared import declared

XY = tuple[float, float]

LEVEL_LIMITS_M = (-450.0, 6000.0)

# The ranges of the course's tables, with a margin. A district and the settings share them.
USUAL_NORM_L_DAY = (25, 450)
USUAL_WATERING_L_DAY = (0, 100)
USUAL_SHOWER_L = (0, 170)  # 500 L shared by three workers
USUAL_STOREYS = (1, 25)
USUAL_DAY_FACTOR = (1, 1.5)
USUAL_ALPHA = (1, 1.5)
USUAL_FIRE_LS = (2.5, 110)


@dataclass(frozen=True)
class Feature:
    LAYER: ClassVar[str]
    SHAPE: ClassVar[str]

    fid: int
    geometry: BaseGeometry
    name: str | None = declared(None, "Name on the sheets and in the results")

    @property
    def key(self) -> tuple[str, int]:
        """Tells features apart. Recalled work may hold an earlier object for the same one."""
        return self.LAYER, self.fid

    @property
    def label(self) -> str:
        return self.name or f"#{self.fid}"

    @property
    def position(self) -> XY:
        return position_of(self.geometry)


def position_of(geometry: BaseGeometry) -> XY:
    """A point on the geometry to zoom to."""
    if shapely.get_dimensions(geometry) == 1 and geometry.length > 0:
        point = shapely.line_interpolate_point(geometry, 0.5, normalized=True)
    else:
        point = geometry.representative_point()
    x, y = shapely.get_coordinates(point)[0].tolist()
    return x, y


def along(line: BaseGeometry, point: BaseGeometry, as_share: bool = False) -> float:
    return float(each_along(line, point, as_share))


def each_along(lines: ArrayLike, points: ArrayLike, as_share: bool = False) -> NDArray[np.float64]:
    """How far along its line each point lies. GEOS before 3.12 raises a false alarm here."""
    with np.errstate(invalid="ignore"):
        return np.asarray(shapely.line_locate_point(lines, points, normalized=as_share))
