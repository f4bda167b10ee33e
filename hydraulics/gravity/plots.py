"""Which part of each block drains to which section."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
import shapely

from hydraulics.gravity.tree import PRESSURE, SIPHON, SewerTree
from hydraulics.inputs.features import Feature, along, each_along, position_of
from hydraulics.inputs.kept_numbers import BLOCK, KeptNumbers, typed_kept_or_new
from hydraulics.problems import Place, Report
from hydraulics.site.topology.ground import GroundLine
from hydraulics.site.town import FAR_FROM_NETWORK_M, M2_PER_HA, Town, polygons_of

FRONTAGE_REACH_M = 40.0
LARGEST_BLOCK_HA = 15.0

_CELL_M = 100.0
_MOST_CELLS = 2500
_SAMPLE_M = 4.0
_SQUARENESS_DEG = 40  # a sewer that meets a side more steeply does not run along it


@dataclass(frozen=True)
class DrainedArea:
    shape: shapely.Polygon
    modulus_ls_ha: float
    owner: Feature  # whose people live there


@dataclass(frozen=True)
class Plot:
    block: str
    part: int | None  # where the block is divided
    shape: shapely.Geometry
    modulus_ls_ha: float
    section: int

    @property
    def area_ha(self) -> float:
        return float(self.shape.area) / M2_PER_HA

    @property
    def mean_ls(self) -> float:
        return self.area_ha * self.modulus_ls_ha


class Drains:
    """The sections that can take sewage: not pressure mains or siphons."""

    def __init__(self, lines: dict[int, shapely.LineString], grounds: Sequence[GroundLine]) -> None:
        self.lines, self._grounds = lines, grounds
        self._sections, self._index = np.array(list(lines)), shapely.STRtree(list(lines.values()))

    def nearest(self, shape: shapely.Geometry) -> int:
        return int(self._sections[self._index.query_nearest(shape).min()])

    def lower_sides(self, blocks: Sequence[shapely.Polygon]) -> list[int]:
        """For each block, the section that runs lowest along it."""
        shapes = np.array(blocks, dtype=object)
        margins = shapely.buffer(shapes, FRONTAGE_REACH_M, quad_segs=2)
        block_of, near = self._index.query(margins, predicate="intersects")
        frontages = shapely.intersection(self._index.geometries[near], margins[block_of])
        lengths_m, longest_m = shapely.length(frontages), np.zeros(len(blocks))
        np.maximum.at(longest_m, block_of, lengths_m)
        # A sewer that only touches a corner is no side of the block.
        is_side = (lengths_m > 0) & (lengths_m >= longest_m[block_of] / 2)
        lines, middles = self._index.geometries[near[is_side]], shapely.centroid(frontages[is_side])
        shares = each_along(lines, middles, as_share=True)
        sides: list[list[tuple[float, int]]] = [[] for _ in blocks]
        for block, section, share in zip(
            block_of[is_side], self._sections[near[is_side]].tolist(), shares, strict=True
        ):
            ground = self._grounds[section]
            sides[block].append(
                (round(ground.level_at(share * ground.distances_m[-1]), 3), section)
            )
        return [
            min(found)[1] if found else self.nearest(block.centroid)
            for block, found in zip(blocks, sides, strict=True)
        ]

    def by_bisectors(self, block: shapely.Polygon, lowest: int) -> dict[int, shapely.Geometry]:
        """Each point goes to the nearest of the sides that have a sewer; with none, to `lowest`."""
        samples, sections = [], []
        for start, end in pairwise(np.array(block.simplify(1.0).exterior.coords)):
            steps = math.ceil(math.dist(start, end) / _SAMPLE_M)
            points = shapely.points(start + np.outer((np.arange(steps) + 0.5) / steps, end - start))
            if (section := self._fronting(shapely.LineString([start, end]))) is not None:
                samples += list(points)
                sections += [section] * steps
        if len(set(sections)) < 2:
            return {sections[0] if sections else lowest: block}
        cells = shapely.get_parts(
            shapely.voronoi_polygons(shapely.MultiPoint(samples), extend_to=block)
        )
        owners = np.array(sections)[
            shapely.STRtree(samples).nearest(shapely.point_on_surface(cells))
        ]
        return {
            section: shapely.union_all(shapely.make_valid(cells[owners == section])).intersection(
                block
            )
            for section in dict.fromkeys(sections)
        }

    def by_nearness(self, area: shapely.Polygon) -> dict[int, shapely.Geometry]:
        """For an area too large to be one block."""
        cells: dict[int, list[shapely.Polygon]] = {}
        for cell in cells_of(area):
            cells.setdefault(self.nearest(cell.centroid), []).append(cell)
        return {section: shapely.union_all(parts) for section, parts in cells.items()}

    def _fronting(self, side: shapely.LineString) -> int | None:
        strip = side.buffer(FRONTAGE_REACH_M, cap_style="flat")
        runs_m = {}
        for found in np.sort(self._index.query(strip, predicate="intersects")):
            inside = self._index.geometries[found].intersection(strip)
            reach_m = np.ptp(
                [along(side, point) for point in shapely.points(shapely.get_coordinates(inside))]
            )
            if reach_m > max(
                inside.length * math.cos(math.radians(_SQUARENESS_DEG)), side.length / 4
            ):
                runs_m[int(self._sections[found])] = round(reach_m, 2)
        return max(runs_m, key=runs_m.__getitem__, default=None)


def drains_of(tree: SewerTree, grounds: Sequence[GroundLine]) -> Drains:
    """A network with nothing but pressure mains and siphons has to take its flow into those."""
    lines = {index: pipe.line for index, pipe in enumerate(tree.graph.pipes)}
    open_lines = {
        i: line for i, line in lines.items() if tree.kind_of_pipe(i) not in (PRESSURE, SIPHON)
    }
    return Drains(open_lines or lines, grounds)


def drain_areas(
    town: Town, areas: Sequence[DrainedArea], drains: Drains, way: str, report: Report
) -> tuple[Plot, ...]:
    shapes = [area.shape for area in areas]
    if not shapes:
        return ()
    plots, far = [], dict[tuple[str, int], tuple[Feature, list[shapely.Geometry]]]()
    named = zip(areas, _block_names(town, shapes), drains.lower_sides(shapes), strict=True)
    for area, name, lowest in named:
        parts = {lowest: area.shape}
        if area.shape.area > LARGEST_BLOCK_HA * M2_PER_HA:
            parts = drains.by_nearness(area.shape)
        elif way == "bisectors":
            parts = drains.by_bisectors(area.shape, lowest)
        for part, (section, shape) in enumerate(parts.items()):
            number = part if len(parts) > 1 else None
            plots.append(Plot(name, number, shape, area.modulus_ls_ha, section))
            if drains.lines[section].distance(shape.centroid) > FAR_FROM_NETWORK_M:
                far.setdefault(area.owner.key, (area.owner, []))[1].append(shape)
    for owner, far_shapes in far.values():
        if (area_ha := sum(shape.area for shape in far_shapes) / M2_PER_HA) > 1:
            place = Place(owner.label, position_of(max(far_shapes, key=lambda shape: shape.area)))
            report.warn("blocks_far_from_sewer", owner.LAYER, place, area_ha=area_ha)
    return tuple(plots)


def cells_of(area: shapely.Polygon) -> tuple[shapely.Polygon, ...]:
    """An area too large to be one block, cut into squares."""
    west, south, east, north = area.bounds
    step_m = max(_CELL_M, math.sqrt((east - west) * (north - south) / _MOST_CELLS))
    grid = np.meshgrid(np.arange(west, east, step_m), np.arange(south, north, step_m))
    x, y = (axis.ravel() for axis in grid)
    return polygons_of(shapely.intersection(shapely.box(x, y, x + step_m, y + step_m), area))


def _block_names(town: Town, blocks: Sequence[shapely.Polygon]) -> list[str]:
    traced = town.layers.blocks
    index = shapely.STRtree([block.geometry for block in traced])
    typed = []
    for block in blocks:
        around = (traced[found] for found in index.query(block.point_on_surface(), "intersects"))
        # Where traced blocks overlap, the ground is the smaller one's.
        owner = min(around, key=lambda one: one.geometry.area, default=None)
        typed.append(owner.name if owner else None)
    numbers = KeptNumbers(town.layers.kept_numbers, BLOCK)
    taken = {*numbers.taken, *(block.name for block in traced)}
    return typed_kept_or_new(typed, numbers.in_areas(blocks), taken)
