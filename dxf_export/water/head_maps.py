"""Maps of the piezometric head and of the free head in the peak hour."""

from __future__ import annotations

from dataclasses import replace

import shapely

from dxf_export.kit import symbols
from dxf_export.kit.blocks import GAP_MM, TableBlock
from dxf_export.kit.canvas import Canvas
from dxf_export.kit.labels import Label, Labeller
from dxf_export.kit.panels import Panels
from dxf_export.kit.paper import COLUMN_FOOT_MM, Paper, Zone
from dxf_export.kit.sheet import Press, Sheet
from dxf_export.marks import water_node_mark, water_pipe_layer
from dxf_export.tables.table import Table
from dxf_export.water.views import (
    HEADING_MM,
    LABEL_MM,
    View,
    fitted,
    foot_zones,
    hung_high,
    usual_pipe_mm,
    whole_zone,
)
from hydraulics.design import Design
from hydraulics.water.design import WaterDesign
from hydraulics.water.head_maps import HeadContour
from hydraulics.water.regimes import PEAK
from styles.wording import Wording

_MARGIN_MM = 14
# By paper. A pipe needs 35 mm for a node's two lines at each end; an A3 is for a ring or two.
_ROOMY_PIPES_MM = {"A3": 60, "A2": 35}
_COLUMNS_MM = 35, 32, 38, 32, 38
_NOTE_MM = 30


def head_map_sheets(design: Design, press: Press) -> list[Sheet]:
    water, review, say = design.water, design.review, press.say
    if water is None or review is None or not review.contours:
        return []
    for name, least_mm in _ROOMY_PIPES_MM.items():
        smaller = press.at_most(name)
        if usual_pipe_mm(water.graph, _views(water, smaller.paper)[0]) >= least_mm:
            press = smaller
            break
    sheet, paper = press.new_sheet(say("maps.title")), press.paper
    canvas, views = sheet.view(), _views(water, paper)
    blocks = shapely.GeometryCollection(list(design.town.blocks))
    for kind, view in zip(("head", "free_head"), views, strict=True):
        at = view.zone.centre[0], view.zone.top + 7
        sheet.paper.text(say(f"maps.{kind}"), at, HEADING_MM, max_width=view.zone.width - 6)
        seen = shapely.clip_by_rect(view.placed(blocks), *view.zone.bounds)
        canvas.outline(seen.simplify(0.2), "BASE-STREETS")
        _draw(canvas, view, water, kind, [c for c in review.contours if c.kind == kind], say)
    if views[-1].zone.right < paper.side_panel.left:
        _draw_side(sheet, water, say)
    else:
        _draw_foot(sheet, water, min(view.zone.bottom for view in views), say)
    return [sheet]


def _views(water: WaterDesign, paper: Paper) -> list[View]:
    """Side by side or one over the other, whichever is larger; side by side, they hang high.

    Those of a tall town stand left of the side panel, down to the frame.
    """
    whole = whole_zone(paper)
    beside, stacked, tall = (
        [fitted(water.graph, zone, _MARGIN_MM) for zone in zones]
        for zones in (whole.columns(2), whole.rows(2, gap=2 * HEADING_MM), paper.field.columns(2))
    )
    if tall[0].mm_per_m > max(beside[0].mm_per_m, stacked[0].mm_per_m):
        return tall
    if stacked[0].mm_per_m > beside[0].mm_per_m:
        return stacked
    return [hung_high(water.graph, view, _MARGIN_MM) for view in beside]


def _heads_table(water: WaterDesign, say: Wording) -> Table:
    """It is shown only if there is room: the maps carry its figures too."""
    peak = water.regimes[PEAK]
    levels_m = peak.heads_m - peak.free_heads_m, peak.heads_m, peak.free_heads_m
    figures = zip(*levels_m, peak.required_heads_m, strict=True)
    rows = [
        (water_node_mark(water.graph, node, say), *(say.number(m) if m else "–" for m in row))
        for node, row in enumerate(figures)
    ]
    return Table(say("maps.table"), say("maps.table_columns").split("|"), _COLUMNS_MM, rows)


def _draw_side(sheet: Sheet, water: WaterDesign, say: Wording) -> None:
    panels = Panels(sheet, [sheet.size.side_panel], say)
    table = TableBlock.of(_heads_table(water, say), say)
    if table.height + _NOTE_MM <= panels.room.height:
        panels.put(table)
    panels.notes([say("maps.note")])


def _draw_foot(sheet: Sheet, water: WaterDesign, top: float, say: Wording) -> None:
    paper, table = sheet.size, _heads_table(water, say)
    under = Zone(paper.foot.left, COLUMN_FOOT_MM, paper.foot.right, top - 2)
    columns = int((under.width + GAP_MM) // (sum(_COLUMNS_MM) + GAP_MM))
    parts, notes_zone = TableBlock.of(table, say).in_parts(columns), foot_zones(paper)[0]
    beside = replace(paper.side_panel, top=under.top)
    if parts.fits(under) and beside.height >= _NOTE_MM:
        parts.draw(sheet.paper, under)
        notes_zone = beside
    Panels(sheet, [notes_zone], say).notes([say("maps.note")])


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
