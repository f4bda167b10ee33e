"""Maps of the piezometric head and of the free head in the peak hour."""

from __future__ import annotations

import shapely

from dxf_export.kit import symbols
from dxf_export.kit.canvas import Canvas
from dxf_export.kit.labels import Label, Labeller
from dxf_export.kit.sheet import Press, Sheet
from dxf_export.kit.tables import Panels
from dxf_export.marks import water_node_mark, water_pipe_layer
from dxf_export.water.views import HEADING_MM, LABEL_MM, View, fitted, foot_zones, whole_zone
from hydraulics.design import Design
from hydraulics.water.design import WaterDesign
from hydraulics.water.head_maps import HeadContour
from hydraulics.water.regimes import PEAK
from styles.wording import Wording


def head_map_sheets(design: Design, press: Press) -> list[Sheet]:
    water, review, say = design.water, design.review, press.say
    if water is None or review is None or not review.contours:
        return []
    sheet = press.new_sheet(say("maps.title"))
    canvas = sheet.view()
    for kind, zone in zip(("head", "free_head"), whole_zone(press.paper).columns(2), strict=True):
        sheet.paper.text(
            say(f"maps.{kind}"),
            (zone.centre[0], zone.top + 7),
            HEADING_MM,
            max_width=zone.width - 6,
        )
        contours = [contour for contour in review.contours if contour.kind == kind]
        _draw(canvas, fitted(water.graph, zone), water, kind, contours, say)
    Panels(sheet, foot_zones(press.paper), say).notes([say("maps.note")])
    return [sheet]


def _draw(
    canvas: Canvas,
    view: View,
    water: WaterDesign,
    kind: str,
    contours: list[HeadContour],
    say: Wording,
) -> None:
    graph, peak = water.graph, water.regimes[PEAK]
    obstacles = [
        line for p in graph.pipes if (line := view.draw_pipe(canvas, p.line, water_pipe_layer(p)))
    ]
    points = {i: at for i, node in enumerate(graph.nodes) if (at := view.point(node.position))}
    obstacles += [symbols.WATER_WELL.put(canvas, at) for at in points.values()]
    labeller = Labeller(canvas, view.zone, obstacles)
    heads_m = peak.heads_m if kind == "head" else peak.free_heads_m
    boxes = []  # of the labels, for which the contours are broken
    for index, at in points.items():
        lines = [water_node_mark(graph, index, say), say.number(heads_m[index])]
        label = Label(lines, LABEL_MM, "WATER-TEXT")
        boxes.append(labeller.beside(label, at, 2.5) or labeller.on_leader(label, at, clear=1.5))
    placed = [view.placed(contour.line) for contour in contours]
    for contour, line in zip(contours, placed, strict=True):
        label = Label([say.short_number(contour.level_m)], LABEL_MM, "HEAD-CONTOURS")
        boxes.append(labeller.along(label, line, gaps=()))
    lettered = shapely.union_all(boxes)
    for line in placed:
        canvas.outline(line.difference(lettered), "HEAD-CONTOURS")
