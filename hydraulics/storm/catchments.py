"""The ground that drains to each section: blocks with their halves of the streets."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import shapely

from hydraulics.arrays import Shapes
from hydraulics.gravity.plots import DrainedArea, Drains, Plot, drain_areas
from hydraulics.inputs.features import SURFACES, Block, Feature, SurfacedFeature
from hydraulics.problems import Report
from hydraulics.site.town import M2_PER_HA, Town
from hydraulics.storm.rain import Rain, sealed_factor

SEALED, LAWN = "sealed", "lawn"

_WIDEST_STREET_M = 60.0  # a wider gap between blocks is open ground
_SAMPLE_M = 15.0
_WOBBLE_M = 1.5


@dataclass(frozen=True)
class Catchment(Plot):
    """Its shape is the block's part alone; `outline` takes in the streets."""

    outline: shapely.Geometry
    surfaces_ha: Mapping[str, float]
    z: float

    @property
    def area_ha(self) -> float:
        return sum(self.surfaces_ha.values())


def surface_factors(town: Town, rain: Rain) -> dict[str, float]:
    factors = {row["surface"]: row["z"] for row in town.norms["storm_surfaces"].rows}
    return {SEALED: sealed_factor(rain, town.norms), **factors}


def drained_blocks(town: Town) -> list[DrainedArea]:
    """Blocks outside every district are parks, which soak up their own rain."""
    housed = [
        DrainedArea(plot, 0.0, housing.district)
        for housing in town.housing
        for plot in housing.plots
    ]
    return housed or [DrainedArea(block, 0.0, Block(0, block)) for block in town.blocks]


def check_surfaces(town: Town, report: Report) -> None:
    for feature in (*town.layers.districts, *town.layers.blocks):
        if (total := sum(feature.typed_surfaces.values())) > 1.001:
            report.error("surfaces_exceed_whole", feature.LAYER, feature, percent=100 * total)


def catchments_of(town: Town, rain: Rain, drains: Drains, report: Report) -> tuple[Catchment, ...]:
    rules, factors = town.settings.storm, surface_factors(town, rain)
    plots = drain_areas(town, drained_blocks(town), drains, rules.drainage, report)
    typed = _TypedSurfaces(town)
    catchments = []
    for plot, street in zip(plots, _street_parts(town, plots), strict=True):
        in_block = typed.at(plot.shape.point_on_surface()) or {SEALED: rules.sealed_share}
        surfaces_ha = dict.fromkeys((*SURFACES, LAWN), 0.0)
        for shape, shares in (
            (plot.shape, in_block),
            (street, {SEALED: rules.street_sealed_share}),
        ):
            for surface, share in {**shares, LAWN: max(1 - sum(shares.values()), 0.0)}.items():
                surfaces_ha[surface] += share * shape.area / M2_PER_HA
        whole_ha = sum(surfaces_ha.values()) or 1.0
        z = sum(factors[surface] * ha for surface, ha in surfaces_ha.items()) / whole_ha
        outline = shapely.union(plot.shape.buffer(0.01, 1), street).simplify(_WOBBLE_M)
        catchments.append(
            Catchment(plot.block, plot.part, plot.shape, 0.0, plot.section, outline, surfaces_ha, z)
        )
    return tuple(catchments)


class _TypedSurfaces:
    def __init__(self, town: Town) -> None:
        features: list[SurfacedFeature] = [*town.layers.blocks, *town.layers.districts]
        self._typed = [one for one in features if one.typed_surfaces]
        self._index = shapely.STRtree([one.geometry for one in self._typed])

    def at(self, point: shapely.Point) -> Mapping[str, float]:
        """A block's own come before its district's."""
        around = [self._typed[found] for found in self._index.query(point, "intersects")]
        return min(around, key=_precedence).typed_surfaces if around else {}


def _precedence(feature: Feature) -> tuple[bool, float]:
    return not isinstance(feature, Block), feature.geometry.area


def _street_parts(town: Town, plots: Sequence[Plot]) -> list[shapely.Geometry]:
    """Each point of a street goes with the nearest plot."""
    parts: list[shapely.Geometry] = [shapely.Polygon()] * len(plots)
    if not (town.blocks and plots):
        return parts
    shapes = np.array([plot.shape for plot in plots], dtype=object)
    streets = _streets_beside(town, shapes)
    # From just inside, so that two plots that touch share no point.
    edges = shapely.segmentize(shapely.buffer(shapes, -0.1, join_style="mitre"), _SAMPLE_M)
    points, plot_of = shapely.get_coordinates(edges, return_index=True)
    points, firsts = np.unique(points.round(2), axis=0, return_index=True)
    if streets.is_empty or len(points) < 3:
        return parts
    cells = shapely.get_parts(
        shapely.voronoi_polygons(shapely.multipoints(points), extend_to=streets)
    )
    nearest = shapely.STRtree(shapely.points(points)).nearest(shapely.centroid(cells))
    owners = plot_of[firsts][nearest]
    for owner in np.unique(owners).tolist():
        own = shapely.union_all(shapely.make_valid(cells[owners == owner]))
        parts[owner] = own.intersection(streets)
    return parts


def _streets_beside(town: Town, plots: Shapes) -> shapely.Geometry:
    """The gaps between them, and half a street round the outside."""
    reach_m = _WIDEST_STREET_M / 2
    grown = shapely.union_all(shapely.buffer(plots, reach_m, join_style="mitre", mitre_limit=2))
    built = grown.buffer(town.settings.town.street_width_m / 2 - reach_m, join_style="mitre")
    return built.difference(shapely.union_all([*town.blocks, *plots]))
