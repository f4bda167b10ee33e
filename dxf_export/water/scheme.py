"""The sheets of calculation schemes: a diagram of each regime, with its table and notes."""

from __future__ import annotations

import math
from dataclasses import replace
from typing import NamedTuple

from dxf_export.kit.blocks import TableBlock
from dxf_export.kit.canvas import LARGE, NORMAL
from dxf_export.kit.panels import Panels
from dxf_export.kit.paper import Zone
from dxf_export.kit.sheet import Press, Sheet
from dxf_export.marks import breach_notes
from dxf_export.tables.regimes import node_table, pipe_table
from dxf_export.tables.table import Table
from dxf_export.water.diagram import RegimeDiagram
from dxf_export.water.views import (
    HEADING_MM,
    View,
    fitted,
    foot_zones,
    size_on_paper,
    tiled,
    usual_pipe_mm,
    whole_zone,
)
from hydraulics.design import Design
from hydraulics.networks import WATER
from hydraulics.water.design import WaterDesign
from hydraulics.water.regimes import PEAK, TOWER_ALONE
from styles.wording import Wording

_ROOMY_PIPE_MM = 55
_MOST_LABELS_AS_NOTES = 4
_MOST_PIPES_FOR_EVERY_REGIME = 400
_KEY_NOTES = "pipes", "nodes", "rings"  # how to read the labels
_HEADING_LINE_MM = 9
_CLOSE_MARGIN_MM = 20  # round a diagram that is shown whole
_WIDE_DIAGRAM_MM = 350
_MOST_REGIMES_IN_TITLE = 3
_MOST_SHARING = 6
_ROW_MM = 6
_FLAG_ROOM_MM = 33  # round the network, where a table shares its zone


class _Diagram(NamedTuple):
    regime: str
    view: View
    part: str = ""  # added to the heading, where the network takes several sheets


class _Page(NamedTuple):
    sheets: list[Sheet]
    is_crowded: bool  # more than two diagrams share it, and some label found no room


def scheme_sheets(design: Design, press: Press) -> list[Sheet]:
    if (water := design.water) is None:
        return []
    press = press.at_least("A2")
    drawn = [_draw_page(design, water, page, press) for page in _pages(water, press, _MOST_SHARING)]
    if any(page.is_crowded for page in drawn):
        drawn = [_draw_page(design, water, page, press) for page in _pages(water, press, 2)]
    return [sheet for page in drawn for sheet in page.sheets]


def _pages(water: WaterDesign, press: Press, most: int) -> list[list[_Diagram]]:
    """As many regimes a sheet as leave room for labels; else one, on as many sheets as it takes."""
    graph, whole = water.graph, whole_zone(press.paper)
    names = list(water.regimes) if len(graph.pipes) <= _MOST_PIPES_FOR_EVERY_REGIME else [PEAK]
    for sheets in range(math.ceil(len(names) / most), math.ceil(len(names) / 2) + 1):
        each = math.ceil(len(names) / sheets)
        if (
            each > 1
            and usual_pipe_mm(graph, _side_by_side(water, whole, each)[0]) >= _ROOMY_PIPE_MM
        ):
            groups = [names[first : first + each] for first in range(0, len(names), each)]
            return [
                list(map(_Diagram, one, _side_by_side(water, whole, len(one)))) for one in groups
            ]
    views = tiled(graph, whole, _ROOMY_PIPE_MM)
    if len(views) == 1:
        return [[_Diagram(name, fitted(graph, whole, _CLOSE_MARGIN_MM))] for name in names]
    return [
        [_Diagram(name, view, press.say("sheet.part", number=number, count=len(views)))]
        for name in names
        for number, view in enumerate(views, 1)
    ]


def _side_by_side(water: WaterDesign, whole: Zone, count: int) -> list[View]:
    """In the rows and columns that show the network largest. Each row has room for headings."""

    def in_rows(rows: int) -> list[View]:
        strips = whole.rows(rows, gap=2 * _HEADING_LINE_MM)
        cells = [cell for strip in strips for cell in strip.columns(math.ceil(count / rows), gap=2)]
        return [fitted(water.graph, cell, _CLOSE_MARGIN_MM) for cell in cells]

    grids = (in_rows(rows) for rows in range(1, min(count, 3) + 1))
    return max(grids, key=lambda views: views[0].mm_per_m)


def _draw_page(design: Design, water: WaterDesign, page: list[_Diagram], press: Press) -> _Page:
    say = press.say
    regimes = ", ".join(say(f"regime.{diagram.regime}") for diagram in page)
    title = say("scheme.title", regimes=regimes) + page[0].part
    if len(page) > _MOST_REGIMES_IN_TITLE:
        title = say("scheme.title_regimes", count=len(page))
    sheet = press.new_sheet(title)
    canvas, unplaced = sheet.view(), []
    for diagram in page:
        view = diagram.view if diagram.part else _beside_its_table(sheet, water, diagram, say)
        _draw_heading(sheet, water, diagram._replace(view=view), say)
        rows = RegimeDiagram(canvas, view, water, diagram.regime, say).draw()
        title = say("scheme.unplaced", regime=diagram.regime)
        captions = say("scheme.unplaced_columns").split("|")
        unplaced.append(Table(title, captions, (45, 140), rows, left_aligned=[0, 1]))
    panels = Panels(sheet, foot_zones(press.paper), say)
    notes = [say(f"scheme.note_{water.mode}"), *breach_notes(design.problems, WATER.layers, say)]
    if any(diagram.regime == TOWER_ALONE for diagram in page):
        short = (one for one in design.problems if one.code == "tower_alone_short")
        notes += [say("scheme.note_tower_short", node=one.feature) for one in short]
    _draw_foot(panels, notes, unplaced, say)
    return _Page(panels.finish(), len(page) > 2 and any(table.rows for table in unplaced))


def _beside_its_table(sheet: Sheet, water: WaterDesign, diagram: _Diagram, say: Wording) -> View:
    """Where the network's shape leaves a strip of its zone free, the regime's table goes there.

    Returns the view, moved clear of the table.
    """
    view, zone = diagram.view, diagram.view.zone
    width, height = (side + 2 * _FLAG_ROOM_MM for side in size_on_paper(water.graph, view))
    beside, under = replace(zone, left=zone.left + width), replace(zone, top=zone.top - height)
    for make in (pipe_table, node_table):
        table = TableBlock.of(replace(make(water, diagram.regime, say), row_mm=_ROW_MM), say)
        if inset := table.whole_in(beside):
            inset.draw(sheet.paper, replace(beside, left=zone.right - inset.width))
            return replace(view, zone=replace(zone, right=zone.right - inset.width))
        if inset := table.whole_in(under):
            left, top = zone.centre[0] - inset.width / 2, zone.bottom + inset.height
            inset.draw(sheet.paper, replace(under, left=left, top=top))
            return replace(view, zone=replace(zone, bottom=top))
    return view


def _draw_heading(sheet: Sheet, water: WaterDesign, diagram: _Diagram, say: Wording) -> None:
    regime, zone = water.regimes[diagram.regime], diagram.view.zone
    x, y, width = zone.centre[0], zone.top + _HEADING_LINE_MM, zone.width - 10
    heading = say("scheme.title", regimes=say(f"regime.{diagram.regime}")) + diagram.part
    sheet.paper.text(
        heading, (x, y), HEADING_MM if zone.width > _WIDE_DIAGRAM_MM else LARGE, max_width=width
    )
    facts = say(
        "scheme.facts",
        start=regime.load.hour,
        end=regime.load.hour + 1,
        draw=float(regime.load.draws_ls.sum()),
        node=water.graph.nodes[regime.dictating].name,
    )
    sheet.paper.text(facts, (x, y - _HEADING_LINE_MM), NORMAL, max_width=width)


def _draw_foot(panels: Panels, notes: list[str], unplaced: list[Table], say: Wording) -> None:
    """Labels that found no room become notes if they are few, and tables if not."""
    panels.notes([say(f"scheme.note_{note}") for note in _KEY_NOTES])
    panels.next_zone()
    if sum(len(table.rows) for table in unplaced) <= _MOST_LABELS_AS_NOTES:
        labels = [
            f"{table.title}. {': '.join(row)}" for table in unplaced for row in table.texts(say)
        ]
        notes, unplaced = notes + labels, []
    panels.notes(notes, first_number=len(_KEY_NOTES) + 1)
    for table in unplaced:
        panels.table(table)
