"""The situation plan: the town among its rivers and railways, with the sources and their zones."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from dxf_export.kit import symbols
from dxf_export.kit.canvas import LARGE, MEDIUM, Canvas
from dxf_export.kit.labels import Label, Labeller
from dxf_export.kit.paper import Zone
from dxf_export.marks import water_node_mark
from dxf_export.plan.base_map import UTILITY_LAYERS
from dxf_export.plan.headworks import ZONE_LAYER, Headworks, draw_headworks, rivers_of
from dxf_export.plan.tiles import fitting_scale
from hydraulics.design import Design
from hydraulics.site.town import Town
from hydraulics.water.design import WaterDesign
from hydraulics.water.network import kind_of
from styles.wording import Wording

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


def draw_situation(
    canvas: Canvas,
    whole: Zone,
    design: Design,
    water: WaterDesign,
    say: Wording,
    intake: str | None,
) -> None:
    # A frame on a viewport's very edge may be clipped away.
    zone = Zone(whole.left, whole.bottom, whole.right, whole.top - _TITLE_MM).inset(0.5)
    town = design.town
    lines = [pipe.line for pipe in water.graph.pipes]
    shown = [*lines, *(housing.district.geometry for housing in town.housing)]
    scale = fitting_scale(shown, zone.inset(4))
    middle = shapely.total_bounds(shown).reshape(2, 2).mean(axis=0)
    window = zone.box

    def seen(shape: BaseGeometry) -> BaseGeometry:
        placed = shapely.transform(shape, lambda xy: (xy - middle) * 1000 / scale + zone.centre)
        return shapely.intersection(placed, window)

    canvas.text(
        say("course.situation", scale=scale),
        (whole.centre[0], whole.top - 5),
        LARGE,
        max_width=whole.width,
    )
    canvas.rectangle(*zone.bounds, "TABLE-THIN")
    _draw_town(canvas, town, seen, scale)
    if scale <= _DETAIL_SEEN_AT:
        for layer, features in (
            ("STREETS", town.layers.blocks),
            ("CONTOURS", town.layers.contours),
        ):
            for shape in seen(np.array([one.geometry for one in features], dtype=object)):
                canvas.outline(shape.simplify(0.15), f"BASE-{layer}")
    mains = seen(shapely.line_merge(shapely.MultiLineString(lines))).simplify(0.15)
    canvas.outline(mains, "WATER-PIPES")
    obstacles = [mains]
    wanted = []
    for node in water.network.sources:
        at = seen(shapely.Point(water.graph.nodes[node].position)).coords[0]
        is_station = kind_of(water.graph, node) == "station"
        symbol = symbols.WATER_STATION if is_station else symbols.TOWER
        obstacles.append(symbol.put(canvas, at, size=_SYMBOL_SIZE))
        radius, texts = _TOWER_ROOM_MM, [water_node_mark(water.graph, node, say)]
        headworks = Headworks()
        if is_station and intake:
            rivers = [seen(river) for river in rivers_of(town)]
            size = _SYMBOL_SIZE if zone.width > _SMALL_PLAN_MM else _SMALL_SYMBOL_SIZE
            headworks = draw_headworks(
                canvas, zone, at, intake, rivers=rivers, taken=[mains], say=say, size=size
            )
        if headworks.shapes:
            obstacles += headworks.shapes
            wanted += [(Label([text]), place, clear) for text, place, clear in headworks.marks]
            texts.append(say("course.headworks_zone"))
        elif is_station:
            radius = max(_SANITARY_ZONE_M * 1000 / scale, _LEAST_ZONE_MM)
            canvas.circle(at, radius, ZONE_LAYER)
            obstacles.append(shapely.Point(at).buffer(radius))
            texts.append(say("course.sanitary_zone", width=_SANITARY_ZONE_M))
        wanted.append((Label(texts, MEDIUM), at, radius))
    labeller = Labeller(canvas, zone, obstacles)
    for label, at, radius in wanted:
        labeller.on_leader(label, at, _LEADER_DEG, radius)
    _name_utilities(labeller, town, seen)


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
