"""What a pipe meets underground: utilities, roads, railways and rivers."""

from __future__ import annotations

from dataclasses import dataclass

import shapely

from hydraulics.inputs.features import XY, Utility, along
from hydraulics.site.topology.graph import P, Pipe
from hydraulics.site.topology.ground import GroundLine
from hydraulics.site.town import Town

CASING_OVER_PIPE_MM = 200


@dataclass(frozen=True)
class Obstacle:
    """It fills the levels from `underside_m` to `top_m`; a road's or river's reach the ground."""

    kind: str
    name: str
    position: XY
    along_m: float  # on the pipe that meets it
    half_width_m: float
    top_m: float
    underside_m: float
    clearance_m: float
    casing_length_m: float = 0.0  # that the pipe needs under it
    diameter_mm: int | None = None
    is_assumed: bool = False  # its depth is a customary one
    main: tuple[int, float] | None = None  # our own water main, and the distance along that
    is_new: bool = False  # one of our own pipes that is not yet laid

    @property
    def can_give_way(self) -> bool:
        return self.is_new and self.main is not None

    def highest_invert_m(self, diameter_mm: int) -> float:
        cased_mm = CASING_OVER_PIPE_MM // 2 if self.casing_length_m else 0
        return self.underside_m - self.clearance_m - (diameter_mm + cased_mm) / 1000


def crossing_points(line: shapely.LineString, other: shapely.Geometry) -> list[shapely.Point]:
    parts = shapely.get_parts(line.intersection(other))
    return [part for part in parts if isinstance(part, shapely.Point) and not part.is_empty]


def distance_along(pipe: Pipe[P], point: shapely.Point) -> float:
    return round(along(pipe.line, point, as_share=True) * pipe.length_m, 2)


def utilities_across(town: Town, pipe: Pipe[P], ground: GroundLine) -> list[Obstacle]:
    if not town.layers.utilities:
        return []
    near = (town.layers.utilities[i] for i in sorted(town.utility_index.query(pipe.line)))
    return [
        _obstacle(town, utility, pipe, ground, point)
        for utility in near
        for point in crossing_points(pipe.line, utility.geometry)
    ]


def width_of(town: Town, utility: Utility) -> float:
    return utility.width_m or town.norms["crossings"].where(kind=utility.kind)[0]["width_m"]


def _obstacle(
    town: Town, utility: Utility, pipe: Pipe[P], ground: GroundLine, point: shapely.Point
) -> Obstacle:
    rule = town.norms["crossings"].where(kind=utility.kind)[0]
    along_m, width_m = distance_along(pipe, point), width_of(town, utility)
    if width_m:  # a slanting crossing is longer
        inside = pipe.line.intersection(utility.geometry.buffer(width_m / 2))
        width_m = max(width_m, min(shapely.get_parts(inside), key=point.distance).length)
    ground_m = ground.level_at(along_m)
    underside_m = ground_m - (rule["depth_m"] if utility.depth_m is None else utility.depth_m)
    diameter_mm = utility.diameter_mm or rule["diameter_mm"]
    beyond_m = rule["casing_beyond_m"]
    return Obstacle(
        kind=utility.kind,
        name=utility.name or "",
        position=(point.x, point.y),
        along_m=along_m,
        half_width_m=width_m / 2,
        top_m=underside_m + diameter_mm / 1000 if diameter_mm else ground_m,
        underside_m=underside_m,
        clearance_m=rule["clearance_m"],
        casing_length_m=round(width_m + 2 * beyond_m, 1) if beyond_m else 0.0,
        diameter_mm=utility.diameter_mm,
        is_assumed=utility.depth_m is None and bool(rule["depth_m"]),
    )
