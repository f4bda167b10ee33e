"""The situation plan: the town among its rivers and railways, with the sources and their zones."""

from __future__ import annotations

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from dxf_export.kit import symbols
from dxf_export.kit.canvas import LARGE, NORMAL, Canvas
from dxf_export.kit.labels import Label, Labeller
from dxf_export.kit.paper import Zone
from dxf_export.marks import water_node_mark
from dxf_export.plan.base_map import UTILITY_LAYERS
from dxf_export.plan.tiles import fitting_scale
from hydraulics.design import Design
from hydraulics.water.design import WaterDesign
from hydraulics.water.network import kind_of
from styles.wording import Wording

_SANITARY_ZONE_M = 30.0  # the first belt, round a station's reservoirs
_LEAST_ZONE_MM = 7.0


def draw_situation(
    canvas: Canvas, whole: Zone, design: Design, water: WaterDesign, say: Wording
) -> None:
    # A frame on a viewport's very edge may be clipped away.
    zone, town = Zone(whole.left, whole.bottom, whole.right, whole.top - 11).inset(0.5), design.town
    lines = [pipe.line for pipe in water.graph.pipes]
    shown = [*lines, *(housing.district.geometry for housing in town.housing)]
    scale = fitting_scale(shown, zone.inset(4))
    middle, window = (
        shapely.total_bounds(shown).reshape(2, 2).mean(axis=0),
        shapely.box(*zone.bounds),
    )

    def seen(shape: BaseGeometry) -> BaseGeometry:
        return shapely.transform(
            shape, lambda xy: (xy - middle) * 1000 / scale + np.array(zone.centre)
        ).intersection(window)

    canvas.text(
        say("course.situation", scale=scale),
        (whole.centre[0], whole.top - 5),
        LARGE,
        max_width=whole.width,
    )
    canvas.rectangle(*zone.bounds, "TABLE-THIN")
    areas = [housing.district.geometry for housing in town.housing] or list(town.blocks)
    built = seen(
        shapely.union_all(areas)
        .buffer(design.town.settings.town.street_width_m, 2)
        .simplify(scale / 4000)
    )
    built = built.buffer(0.5, 2).buffer(-0.5, 2)  # closes specks
    canvas.fill(built, "BASE-BLOCKS-FILL")
    canvas.outline(built, "BASE-BLOCKS")
    for utility in town.layers.utilities:
        if utility.kind in UTILITY_LAYERS:
            canvas.outline(seen(utility.geometry).simplify(0.1), UTILITY_LAYERS[utility.kind])
    obstacles = [seen(shapely.line_merge(shapely.MultiLineString(lines))).simplify(0.15)]
    canvas.outline(obstacles[0], "WATER-PIPES")
    wanted = []
    for node in water.network.sources:
        at = seen(shapely.Point(water.graph.nodes[node].position)).coords[0]
        is_station = kind_of(water.graph, node) == "station"
        obstacles.append(
            (symbols.WATER_STATION if is_station else symbols.TOWER).put(canvas, at, size=0.7)
        )
        radius, texts = 3.0, [water_node_mark(water.graph, node, say)]
        if is_station:
            radius = max(_SANITARY_ZONE_M * 1000 / scale, _LEAST_ZONE_MM)
            canvas.circle(at, radius, "WATER-SHUT")
            obstacles.append(shapely.Point(at).buffer(radius))
            texts.append(say("course.sanitary_zone", width=_SANITARY_ZONE_M))
        wanted.append((Label(texts, NORMAL - 0.5), at, radius))
    labeller = Labeller(canvas, zone, obstacles)
    for label, at, radius in wanted:
        labeller.on_leader(label, at, 150, radius)
    for utility in town.layers.utilities:
        parts = [part for part in shapely.get_parts(seen(utility.geometry)) if part.length]
        if utility.name and utility.kind in UTILITY_LAYERS and parts:
            labeller.along(
                Label([utility.name], layer="BASE-TEXT"), max(parts, key=lambda part: part.length)
            )
