"""The intake, the treatment works and the reservoirs before a station, with their sanitary zones.

The project does not design or place them, so they are a diagram beside the station.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, field

import shapely
from shapely.geometry.base import BaseGeometry
from shapely.ops import nearest_points

from dxf_export.kit import symbols
from dxf_export.kit.canvas import Canvas, polar
from dxf_export.kit.legend import Entry
from dxf_export.kit.paper import Zone
from hydraulics.inputs.features import XY
from hydraulics.site.town import Town
from hydraulics.water.design import WaterDesign
from hydraulics.water.network import kind_of
from styles.wording import Wording

ZONE_LAYER = "WATER-SANITARY"

_LINK_LAYER = "WATER-WELLS"
_PITCH_MM = 15  # from one structure to the next
_AROUND_MM = 8.5  # from a structure's middle to its zone's fence
_FARTHEST_RIVER_MM = 120
_INTAKES = {"river": symbols.RIVER_INTAKE, "wells": symbols.WELL_FIELD}


@dataclass
class Headworks:
    shapes: list[BaseGeometry] = field(default_factory=list)  # for labels to keep clear of
    marks: list[tuple[str, XY, float]] = field(default_factory=list)  # text, place and clearance
    legend: list[Entry] = field(default_factory=list)


def rivers_of(town: Town) -> list[BaseGeometry]:
    return [one.geometry for one in town.layers.utilities if one.kind == "river"]


def stations_of(water: WaterDesign) -> list[XY]:
    nodes = [node for node in water.network.sources if kind_of(water.graph, node) == "station"]
    return [water.graph.nodes[node].position for node in nodes]


def draw_headworks(
    canvas: Canvas,
    zone: Zone,
    station: XY,
    intake: str,
    *,
    rivers: Sequence[BaseGeometry],
    taken: Sequence[BaseGeometry],
    say: Wording,
    size: float = 1.0,
) -> Headworks:
    """All places are on paper. Nothing is drawn where the map has no room for it."""
    pitch_mm, around_mm = _PITCH_MM * size, _AROUND_MM * size
    window = shapely.box(*zone.inset(around_mm + 1).bounds)
    river = shapely.union_all(rivers).intersection(window) if intake == "river" else shapely.Point()
    if river.is_empty or river.distance(shapely.Point(station)) > _FARTHEST_RIVER_MM:
        river = shapely.Point()
    ways = [_places(station, angle_deg, pitch_mm, river) for angle_deg in range(0, 360, 15)]
    ways = [way for way in ways if window.contains(shapely.MultiPoint(way[1:]))]
    if not ways:
        return Headworks()
    index = shapely.STRtree(taken)

    def cost(way: list[XY]) -> tuple[bool, int, float]:
        site = shapely.LineString(way[1:3]).buffer(around_mm)
        is_wet = site.intersects(river) or site.distance(shapely.Point(way[3])) < around_mm
        crossed = len(index.query(site.union(shapely.LineString(way[2:])), "intersects"))
        return is_wet, crossed, math.dist(way[2], way[3])

    way, drawn = min(ways, key=cost), Headworks()
    link = shapely.LineString(way).difference(shapely.Point(station).buffer(4 * size))
    fences = shapely.union(
        shapely.LineString(way[:3]).buffer(around_mm, quad_segs=4),
        shapely.Point(way[3]).buffer(around_mm, quad_segs=4),
    )
    canvas.outline(link, _LINK_LAYER)
    canvas.outline(fences, ZONE_LAYER)
    drawn.shapes += [link, fences]
    structures = {
        "reservoirs": symbols.RESERVOIRS,
        "water_works": symbols.WATER_WORKS,
        f"intake_{intake}": _INTAKES[intake],
    }
    for (key, symbol), at in zip(structures.items(), way[1:], strict=True):
        symbol.put(canvas, at, size=size)
        drawn.marks.append((say(f"mark.{key}"), at, symbol.radius * size))
        drawn.legend.append((symbol, say(f"legend.{key}")))
    drawn.legend.append((ZONE_LAYER, say("legend.sanitary_zone")))
    return drawn


def _places(station: XY, angle_deg: float, pitch_mm: float, river: BaseGeometry) -> list[XY]:
    """Of the station, the reservoirs, the works and the intake."""
    reservoirs, works, intake = (polar(station, angle_deg, n * pitch_mm) for n in (1, 2, 3.5))
    if not river.is_empty:
        intake = nearest_points(river, shapely.Point(works))[0].coords[0]
    return [station, reservoirs, works, intake]
