"""The situation plan: the town among its rivers and railways, with the sources and their zones."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from dxf_export.kit import symbols
from dxf_export.kit.canvas import LARGE, MEDIUM, Canvas
from dxf_export.kit.labels import Label, Labeller
from dxf_export.kit.paper import Zone
from dxf_export.marks import sewer_pipe_layer, water_node_mark
from dxf_export.plan.base_map import UTILITY_LAYERS
from dxf_export.plan.contours import contours_of
from dxf_export.plan.headworks import ZONE_LAYER, Headworks, draw_headworks, rivers_of
from dxf_export.plan.sheet import network_lines
from dxf_export.plan.tiles import fitting_scale
from dxf_export.works import main_stations, works_nodes
from hydraulics.design import Design
from hydraulics.gravity.design import SewerDesign
from hydraulics.inputs.features import XY
from hydraulics.site.topology.graph import Route
from hydraulics.site.town import Town
from hydraulics.water.design import WaterDesign
from hydraulics.water.network import kind_of
from styles.wording import Wording, within

_SANITARY_ZONE_M = 30.0  # the first belt, round a station's reservoirs
_LEAST_ZONE_MM = 7.0
_TITLE_MM = 11
_DETAIL_SEEN_AT = 10_000  # or at a larger scale
_SPECK_MM = 0.5
_SYMBOL_SIZE = 0.7  # of that on the plan
_SMALL_PLAN_MM, _SMALL_SYMBOL_SIZE = 200, 0.5
_TOWER_ROOM_MM = 3.0
_LEADER_DEG = 150

_ToPaper = Callable[[BaseGeometry], BaseGeometry]
_Mark = tuple[Label, XY, float]  # with the point that it names, and the room round that


def draw_situation(
    canvas: Canvas, whole: Zone, design: Design, say: Wording, intake: str | None
) -> None:
    """Of the sewers it shows only the main collectors, with their stations and outfalls."""
    # A frame on a viewport's very edge may be clipped away.
    zone = Zone(whole.left, whole.bottom, whole.right, whole.top - _TITLE_MM).inset(0.5)
    town = design.town
    shown = [*network_lines(design), *(housing.district.geometry for housing in town.housing)]
    scale = fitting_scale(shown, zone.inset(4))
    middle = shapely.total_bounds(shown).reshape(2, 2).mean(axis=0)
    west, south = middle - np.array(zone.centre) * scale / 1000
    ground = replace(canvas, unit=scale / 1000, origin=(west, south))  # it only converts

    def seen(shape: BaseGeometry) -> BaseGeometry:
        return shapely.intersection(ground.shape_on_paper(shape), zone.box)

    title_at = whole.centre[0], whole.top - 5
    canvas.text(say("course.situation", scale=scale), title_at, LARGE, max_width=whole.width)
    canvas.rectangle(*zone.bounds, "TABLE-THIN")
    _draw_town(canvas, town, seen, scale)
    if scale <= _DETAIL_SEEN_AT:
        for block in seen(np.array(town.blocks, dtype=object)):
            canvas.outline(block.simplify(0.15), "BASE-STREETS")
        for _, line in contours_of(town, ground, zone):
            canvas.outline(line.simplify(0.15), "BASE-CONTOURS")
    taken, marks = list[BaseGeometry](), list[_Mark]()
    for sewer in design.sewers:
        marks += _draw_sewer(canvas, sewer, seen, taken, within(say, sewer.network.key))
    if design.water:
        marks += _draw_water(canvas, zone, design.water, town, seen, taken, say=say, intake=intake)
    labeller = Labeller(canvas, zone, taken)
    for label, at, radius in marks:
        labeller.on_leader(label, at, _LEADER_DEG, radius)
    _name_utilities(labeller, town, seen)


def _draw_sewer(
    canvas: Canvas, sewer: SewerDesign, seen: _ToPaper, taken: list[BaseGeometry], say: Wording
) -> Iterator[_Mark]:
    network, graph, ends = sewer.network, sewer.graph, set(sewer.tree.ends)
    mains: dict[int, Route] = {}
    for route in sewer.tree.collectors:
        if route.nodes[-1] in ends:
            mains.setdefault(route.nodes[-1], route)
    for index in (index for route in mains.values() for index in route.pipes):
        taken.append(seen(graph.pipes[index].line).simplify(0.15))
        canvas.outline(taken[-1], sewer_pipe_layer(sewer, index))
    stations, works = main_stations(sewer), works_nodes(sewer)
    on_mains = {node for route in mains.values() for node in route.nodes}
    lifts = {lift.node for lift in sewer.lifts} & on_mains
    for node in sorted(ends | stations | lifts):
        symbol, key = symbols.OUTFALL, f"{network.key}_outfall"
        if node in stations:
            symbol, key = symbols.SEWAGE_STATION, "main_station"
        elif node in lifts:
            symbol, key = symbols.LIFT_STATION, f"{network.key}_station"
        elif node in works:
            symbol, key = symbols.WORKS, "works_at"
        at = seen(shapely.Point(graph.nodes[node].position)).coords[0]
        taken.append(symbol.of(network).put(canvas, at, size=_SYMBOL_SIZE))
        text = say(f"mark.{key}", name=sewer.node_manholes[node].name)
        yield Label([text], MEDIUM), at, symbol.radius * _SYMBOL_SIZE


def _draw_water(
    canvas: Canvas,
    zone: Zone,
    water: WaterDesign,
    town: Town,
    seen: _ToPaper,
    taken: list[BaseGeometry],
    *,
    say: Wording,
    intake: str | None,
) -> Iterator[_Mark]:
    lines = shapely.MultiLineString([pipe.line for pipe in water.graph.pipes])
    mains = seen(shapely.line_merge(lines)).simplify(0.15)
    canvas.outline(mains, "WATER-PIPES")
    taken.append(mains)
    for node in water.network.sources:
        place = shapely.Point(water.graph.nodes[node].position)
        at = seen(place).coords[0]
        is_station = kind_of(water.graph, node) == "station"
        symbol = symbols.WATER_STATION if is_station else symbols.TOWER
        taken.append(symbol.put(canvas, at, size=_SYMBOL_SIZE))
        radius, texts = _TOWER_ROOM_MM, [water_node_mark(water.graph, node, say)]
        headworks = Headworks()
        if is_station and intake:
            rivers = [seen(river) for river in rivers_of(town)]
            size = _SYMBOL_SIZE if zone.width > _SMALL_PLAN_MM else _SMALL_SYMBOL_SIZE
            headworks = draw_headworks(
                canvas, zone, at, intake, rivers=rivers, taken=[mains], say=say, size=size
            )
        if headworks.shapes:
            taken += headworks.shapes
            yield from ((Label([text]), spot, clear) for text, spot, clear in headworks.marks)
            texts.append(say("course.headworks_zone"))
        elif is_station:
            belt = seen(place.buffer(_SANITARY_ZONE_M))
            radius = max(shapely.minimum_bounding_radius(belt), _LEAST_ZONE_MM)
            canvas.circle(at, radius, ZONE_LAYER)
            taken.append(shapely.Point(at).buffer(radius))
            texts.append(say("course.sanitary_zone", width=_SANITARY_ZONE_M))
        yield Label(texts, MEDIUM), at, radius


def _draw_town(canvas: Canvas, town: Town, seen: _ToPaper, scale: int) -> None:
    """The built-up area as one patch, with the rivers, railways and roads."""
    areas = [housing.district.geometry for housing in town.housing] or list(town.blocks)
    with_streets = shapely.union_all(areas).buffer(town.settings.town.street_width_m, 2)
    quarter_mm_m = scale / 4000
    built = seen(with_streets.simplify(quarter_mm_m)).buffer(_SPECK_MM, 2).buffer(-_SPECK_MM, 2)
    canvas.fill(built, "BASE-BLOCKS-FILL")
    canvas.outline(built, "BASE-BLOCKS")
    for utility in town.layers.utilities:
        if utility.kind in UTILITY_LAYERS:
            canvas.outline(seen(utility.geometry).simplify(0.1), UTILITY_LAYERS[utility.kind])


def _name_utilities(labeller: Labeller, town: Town, seen: _ToPaper) -> None:
    for utility in town.layers.utilities:
        parts = [part for part in shapely.get_parts(seen(utility.geometry)) if part.length]
        if utility.name and utility.kind in UTILITY_LAYERS and parts:
            labeller.along(
                Label([utility.name], layer="BASE-TEXT"), max(parts, key=lambda part: part.length)
            )
