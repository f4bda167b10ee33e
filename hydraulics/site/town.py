"""The town that both networks serve: its ground, its blocks and who lives in them."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, fields, replace
from functools import cached_property
from itertools import zip_longest
from typing import Any

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from hydraulics.inputs.features import (
    Block,
    Consumer,
    District,
    Layers,
    LevelFeature,
    Street,
    position_of,
)
from hydraulics.inputs.norms import Norms
from hydraulics.inputs.settings import Settings
from hydraulics.problems import Place, Report
from hydraulics.recall import AFRESH, UNSEEN, Recall
from hydraulics.site.overlaps import share_out
from hydraulics.site.terrain import Dem, Terrain

M2_PER_HA = 10_000.0
FAR_FROM_NETWORK_M = 500.0
_LEAST_BLOCK_M2 = 500.0
# An overlap no wider than this is a slip of the hand in tracing, and is not worth a warning.
_BLOCK_SLIVER_M, _DISTRICT_SLIVER_M = 6.0, 15.0
_LEAST_OWN_SHARE = 0.2  # a district with less ground of its own is a second copy of others
_REPLACED_BY_LISTS = {
    "shift_units": ("units", "daily_m3", "first_shift_m3"),
    "shift_workers": ("workers", "first_shift_workers"),
    "shift_hot_workers": ("hot_share",),
}


@dataclass(frozen=True)
class Housing:
    """A district with its defaults filled in."""

    district: District
    population: float
    storeys: int
    norm_l_day: float
    plots: tuple[shapely.Polygon, ...]  # its blocks, or the district itself where it has none

    @property
    def area_ha(self) -> float:
        return _area_ha(self.plots)


@dataclass(frozen=True)
class Basis:
    """What a design keeps to, wherever it lies."""

    settings: Settings
    norms: Norms


@dataclass(frozen=True)
class Town(Basis):
    layers: Layers
    terrain: Terrain
    blocks: tuple[shapely.Polygon, ...]
    housing: tuple[Housing, ...]

    @property
    def basis(self) -> Basis:
        return Basis(self.settings, self.norms)

    def seen_in(self, *names: str) -> Town:
        """With the ground and these layers alone, so that an edit of another changes nothing.

        Blocks and housing go with the districts.
        """
        hidden: dict[str, Any] = {f.name: UNSEEN for f in fields(Layers) if f.name not in names}
        town = replace(self, layers=replace(self.layers, **hidden))
        return town if District.LAYER in names else replace(town, blocks=UNSEEN, housing=UNSEEN)

    def with_numbers_of(self, *kinds: str) -> Town:
        """Likewise without the other kept numbers, which move with the other network's nodes."""
        own = tuple(one for one in self.layers.kept_numbers if one.kind in kinds)
        return replace(self, layers=replace(self.layers, kept_numbers=own))

    @property
    def built_blocks(self) -> tuple[shapely.Polygon, ...]:
        """The blocks that districts house, or all of them where there are no districts."""
        housed = tuple(plot for housing in self.housing for plot in housing.plots)
        return (housed or self.blocks) if self.blocks else ()

    @cached_property
    def utility_index(self) -> shapely.STRtree:
        return shapely.STRtree([utility.geometry for utility in self.layers.utilities])

    @property
    def population(self) -> float:
        at_points = sum(consumer.population or 0 for consumer in self.layers.consumers)
        return at_points + sum(housing.population for housing in self.housing)


def survey_town(
    layers: Layers,
    settings: Settings,
    norms: Norms,
    dem: Dem | None,
    crs: str,
    report: Report,
    recall: Recall = AFRESH,
) -> Town:
    basis = recall.steady("basis", Basis(settings, norms))
    for feature in (*layers.contours, *layers.spot_heights):
        if feature.elevation_m is None:
            report.error("no_elevation", feature.LAYER, feature)
    for consumer in layers.consumers:
        _check_consumer(consumer, norms, report)
    blocks = recall.reported((), report, _traced_blocks, layers.blocks) or recall.result(
        (), _blocks_between, layers.streets, settings.town.street_width_m
    )
    housing = recall.reported((), report, _housing, layers.districts, blocks, basis.settings)
    terrain = terrain_from(layers, settings, dem, crs, recall)
    return Town(basis.settings, basis.norms, layers, terrain, blocks, housing)


def terrain_from(
    layers: Layers, settings: Settings, dem: Dem | None, crs: str, recall: Recall
) -> Terrain:
    surveyed: tuple[LevelFeature, ...] = (*layers.contours, *layers.spot_heights)
    levels = [one for one in surveyed if one.elevation_m is not None]
    return recall.result((), Terrain, levels, dem, crs, settings.town.terrain_smoothing_m)


def _check_consumer(consumer: Consumer, norms: Norms, report: Report) -> None:
    if not (consumer.population or consumer.daily_m3 or consumer.day_workers or consumer.day_units):
        report.warn("idle_consumer", Consumer.LAYER, consumer)
    listed = [row["litres"] for row in norms["unit_norms"].where(use=consumer.use)]
    if consumer.day_units and consumer.daily_m3 is None and not (consumer.norm_l or any(listed)):
        report.error("no_norm", Consumer.LAYER, consumer)
    for first, whole in (("first_shift_workers", "workers"), ("first_shift_m3", "daily_m3")):
        typed, total = getattr(consumer, first), getattr(consumer, whole)
        if typed and total is not None and typed > total:
            report.error("shift_exceeds_day", Consumer.LAYER, consumer, first=first, whole=whole)
    _check_shift_lists(consumer, report)


def _check_shift_lists(consumer: Consumer, report: Report) -> None:
    lists = consumer.by_shift
    for name, amounts in lists.items():
        if len(amounts) != consumer.shift_count:
            counts = {"given": len(amounts), "shifts": consumer.shift_count}
            report.error("shifts_differ", Consumer.LAYER, consumer, field=name, **counts)
        for other in _REPLACED_BY_LISTS[name]:
            if getattr(consumer, other) is not None:
                report.error("typed_twice", Consumer.LAYER, consumer, field=name, other=other)
    staffs = zip_longest(
        lists.get("shift_hot_workers", ()), lists.get("shift_workers", ()), fillvalue=0
    )
    if any(hot > staff for hot, staff in staffs):
        names = {"first": "shift_hot_workers", "whole": "shift_workers"}
        report.error("shift_exceeds_day", Consumer.LAYER, consumer, **names)


def polygons_of(shapes: Sequence[BaseGeometry]) -> tuple[shapely.Polygon, ...]:
    is_plain = all(isinstance(shape, shapely.Polygon) for shape in shapes)
    parts = shapes if is_plain else shapely.get_parts(shapely.get_parts(shapes))
    return tuple(part for part in parts if isinstance(part, shapely.Polygon) and part.area > 0)


def _area_ha(plots: Sequence[shapely.Polygon]) -> float:
    return float(sum(plot.area for plot in plots)) / M2_PER_HA


def _traced_blocks(traced: Sequence[Block], report: Report) -> tuple[shapely.Polygon, ...]:
    own, overlaps = share_out([block.geometry for block in traced], _BLOCK_SLIVER_M)
    for overlap in overlaps:
        block, other = traced[overlap.loser], traced[overlap.keeper]
        place = Place(block.label, position_of(overlap.shared), block.fid)
        lost_ha = (block.geometry.area - own[overlap.loser].area) / M2_PER_HA
        report.warn("blocks_overlap", Block.LAYER, place, other=other.label, area_ha=lost_ha)
    return polygons_of(own)


def _blocks_between(streets: Sequence[Street], width_m: float) -> tuple[shapely.Polygon, ...]:
    if not streets:
        return ()
    # Holes of the paved area, unlike faces of the centre lines, survive near misses in tracing.
    strips = shapely.buffer([street.geometry for street in streets], width_m / 2, quad_segs=2)
    paved = polygons_of([shapely.union_all(strips)])
    holes = (shapely.Polygon(ring).simplify(0.5) for area in paved for ring in area.interiors)
    return tuple(hole for hole in holes if hole.area >= _LEAST_BLOCK_M2)


def _housing(
    districts: Sequence[District],
    blocks: Sequence[shapely.Polygon],
    settings: Settings,
    report: Report,
) -> tuple[Housing, ...]:
    index = shapely.STRtree(blocks)
    return tuple(
        _house(district, ground, index, settings, report)
        for district, ground in zip(districts, _own_grounds(districts, report), strict=True)
    )


def _own_grounds(districts: Sequence[District], report: Report) -> list[BaseGeometry]:
    own, overlaps = share_out([district.geometry for district in districts], _DISTRICT_SLIVER_M)
    for overlap in overlaps:
        district, other = districts[overlap.loser], districts[overlap.keeper]
        place = Place(district.label, position_of(overlap.shared), district.fid)
        whole_m2, own_m2 = district.geometry.area, own[overlap.loser].area
        if own_m2 < _LEAST_OWN_SHARE * whole_m2:
            report.error("district_covered", District.LAYER, place, other=other.label)
        else:
            lost_ha = (whole_m2 - own_m2) / M2_PER_HA
            report.warn(
                "districts_overlap", District.LAYER, place, other=other.label, area_ha=lost_ha
            )
    return own


def _house(
    district: District,
    ground: BaseGeometry,
    blocks: shapely.STRtree,
    settings: Settings,
    report: Report,
) -> Housing:
    touching = blocks.geometries[np.sort(blocks.query(ground, predicate="intersects"))]
    inside = polygons_of(shapely.intersection(touching, ground))
    plots = tuple(plot for plot in inside if plot.area >= _LEAST_BLOCK_M2)
    plots = plots or polygons_of([ground]) or polygons_of([district.geometry])
    population = district.population
    if population is None:
        if district.density_per_ha is None:
            report.warn("no_population", District.LAYER, district)
        population = (district.density_per_ha or 0) * _area_ha(plots)
    if district.waterings and district.green_ha is None and district.paved_ha is None:
        report.warn("waterings_without_area", District.LAYER, district)
    return Housing(
        district,
        population,
        district.storeys or settings.demand.storeys,
        district.norm_l_day or settings.demand.norm_l_day,
        plots,
    )
