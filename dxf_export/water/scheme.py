"""The calculation scheme of each regime: flows, losses, misclosures and a flag at every node."""

from __future__ import annotations

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from dxf_export.kit import symbols
from dxf_export.kit.canvas import LARGE, NORMAL, SMALL, Canvas
from dxf_export.kit.labels import Label, Labeller
from dxf_export.kit.paper import Zone
from dxf_export.kit.sheet import Press, Sheet
from dxf_export.kit.tables import Panels
from dxf_export.marks import breach_notes, water_node_mark, water_pipe_layer
from dxf_export.tables.table import Table
from dxf_export.water.views import (
    HEADING_MM,
    LABEL_MM,
    View,
    fitted,
    foot_zones,
    tiled,
    usual_pipe_mm,
    whole_zone,
)
from hydraulics.design import Design
from hydraulics.inputs.features import XY, position_of
from hydraulics.networks import WATER
from hydraulics.site.topology.graph import bearing_deg
from hydraulics.water.balancing import ring_turns
from hydraulics.water.design import WaterDesign
from hydraulics.water.regimes import PEAK
from hydraulics.water.routes import ring_area
from styles.cad import text_width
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
_PIPE_LABEL_GAPS_MM = 2.2, 4
_LEAST_ARROWED_LS = 0.005  # less is printed as zero
_LEAST_ARROWED_MM = 14
_ARROW_SCALE = 1.5
_NAME_IN_A_NODE_MM = 2 * symbols.SCHEME_NODE.radius - 1.6
_LEAST_LABELLED_RING_MM2 = 150
_RING_LABEL_REACH = 0.7  # of the way from the ring's middle to its nearest pipe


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
        _draw_heading(sheet, water, diagram, say)
        rows = _Scheme(canvas, diagram.view, water, diagram.regime, say).draw()
        title = say("scheme.unplaced", regime=diagram.regime)
        captions = say("scheme.unplaced_columns").split("|")
        unplaced.append(Table(title, captions, (45, 140), rows, left_aligned=[0, 1]))
    panels = Panels(sheet, foot_zones(press.paper), say)
    notes = [say(f"scheme.note_{water.mode}"), *breach_notes(design.problems, WATER.layers, say)]
    _draw_foot(panels, notes, unplaced, say)
    return _Page(panels.sheets, len(page) > 2 and any(table.rows for table in unplaced))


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


class _Scheme:
    def __init__(
        self, canvas: Canvas, view: View, water: WaterDesign, name: str, say: Wording
    ) -> None:
        self._canvas, self._view, self._water, self._say = canvas, view, water, say
        self._regime = water.regimes[name]
        self._obstacles: list[BaseGeometry] = []

    def draw(self) -> list[tuple[str, str]]:
        """Returns the labels that found no room, by whose they are."""
        graph, view, say = self._water.graph, self._view, self._say
        lines = {i: line for i in range(len(graph.pipes)) if (line := self._draw_pipe(i))}
        points = {i: at for i, node in enumerate(graph.nodes) if (at := view.point(node.position))}
        flags = {index: self._draw_node(index, at) for index, at in points.items()}
        labeller, unplaced = Labeller(self._canvas, view.zone, self._obstacles), []
        labels = {index: self._pipe_label(index) for index in lines}

        def put_flag(index: int) -> None:
            if not labeller.flag(flags[index], points[index], symbols.SCHEME_NODE.radius):
                owner = say("subject.water_nodes", name=graph.nodes[index].name)
                unplaced.append((owner, "; ".join(flags[index].lines)))

        def put_along(index: int) -> bool:
            sizes = labels[index], replace(labels[index], height=SMALL)
            return any(labeller.along(one, lines[index], _PIPE_LABEL_GAPS_MM) for one in sizes)

        if self._regime.dictating in points:  # its flag matters most
            put_flag(self._regime.dictating)
        crowded = [index for index in lines if not put_along(index)]
        for index in points:
            if index != self._regime.dictating:
                put_flag(index)
        for index in crowded:
            if not labeller.on_leader(labels[index], position_of(lines[index])):
                owner = say("subject.water_pipes", name=graph.pipes[index].name)
                unplaced.append((owner, "; ".join(labels[index].lines)))
        self._label_rings(labeller)
        return unplaced

    def _draw_pipe(self, index: int) -> BaseGeometry | None:
        pipe, flow_ls = self._water.graph.pipes[index], self._regime.flows_ls[index]
        is_shut = index in (self._regime.shut_pipe, *self._water.network.closed)
        layer = "WATER-SHUT" if is_shut else water_pipe_layer(pipe)
        line = self._view.draw_pipe(self._canvas, pipe.line, layer, symbols.SCHEME_NODE.radius)
        if line is not None:
            self._obstacles.append(line)
            if abs(flow_ls) >= _LEAST_ARROWED_LS and line.length > _LEAST_ARROWED_MM:
                self._draw_arrow(line, is_backward=flow_ls < 0)
        return line

    def _draw_arrow(self, line: BaseGeometry, is_backward: bool) -> None:
        at = line.interpolate(line.length / 2).coords[0]
        ahead = line.interpolate(line.length / 2 + 0.1).coords[0]
        angle_deg = bearing_deg(at, ahead) + (180 if is_backward else 0)
        self._obstacles.append(symbols.WATER_ARROW.put(self._canvas, at, angle_deg, _ARROW_SCALE))

    def _pipe_label(self, index: int) -> Label:
        water, regime, say = self._water, self._regime, self._say
        pipe, device = water.graph.pipes[index], water.network.devices.get(index)
        count = pipe.feature.lines or 1
        times = f"{count}×" if count > 1 else ""
        flow_ls = abs(regime.flows_ls[index]) / count
        figures = map(
            say.number, (flow_ls, regime.velocities_ms[index], regime.headlosses_m[index])
        )
        lines = [
            f"{say.number(pipe.length_m, 0)} – {times}Ø{water.sizes[index].diameter_mm}",
            times + " – ".join(figures),
        ]
        cause = water.size_reasons[index].cause
        if regime is water.regimes[PEAK] and cause != PEAK:
            lines.append(f"Ø: {say(f'sized_by.{cause}')}")
        if index == regime.shut_pipe:
            lines.append(say("scheme.shut_line" if times else "scheme.shut"))
        if device:
            added_m = regime.device_head_m(pipe.start, pipe.end, index)
            added_m *= 1 if device.inlet == pipe.start else -1
            lines.append(say(f"scheme.{device.kind}", head=added_m))
        return Label(lines, LABEL_MM, "WATER-TEXT")

    def _draw_node(self, index: int, at: XY) -> Label:
        """Returns its flag."""
        regime, say, node = self._regime, self._say, self._water.graph.nodes[index]
        load = regime.load
        symbol = symbols.DICTATING_NODE if index == regime.dictating else symbols.SCHEME_NODE
        self._obstacles.append(symbol.put(self._canvas, at))
        mark, lines = water_node_mark(self._water.graph, index, say), []
        fits = text_width(node.name, SMALL) <= _NAME_IN_A_NODE_MM
        if fits:
            self._canvas.text(node.name, at)
        if mark != node.name or not fits:
            lines.append(mark)
        if index in self._water.network.sources:
            lines.append(say("scheme.supply", flow=float(load.supplies_ls[index])))
        fire_ls = float(load.fires_ls.get(index, 0))
        if load.draws_ls[index] or not lines:
            lines.append(f"q={say.number(load.draws_ls[index] - fire_ls)}")
        if fire_ls:
            lines.append(say("scheme.fire", flow=fire_ls))
        levels_m = regime.heads_m[index], node.ground_m, regime.free_heads_m[index]
        return Label([*lines, *map(say.number, levels_m)])

    def _label_rings(self, labeller: Labeller) -> None:
        """Misclosures are those of the losses as printed."""
        water, regime = self._water, self._regime
        printed_m = regime.headlosses_m.round(2) * np.where(regime.flows_ls < 0, -1, 1)
        broken = {regime.shut_pipe, *water.network.devices}
        for number, ring in zip(water.ring_names, water.rings, strict=True):
            area = self._view.seen(ring_area(water.graph, ring).buffer(0))
            if area.area <= _LEAST_LABELLED_RING_MM2:
                continue
            lines = [self._say("scheme.ring", number=number)]
            if broken.isdisjoint(ring.pipes):
                misclosure_m = float(ring_turns(water, [ring])[0] @ printed_m)
                lines.append(f"Δh={self._say.number(misclosure_m)}")
            middle = area.centroid if area.contains(area.centroid) else area.point_on_surface()
            at, reach = (
                (middle.x, middle.y),
                shapely.distance(middle, area.boundary) * _RING_LABEL_REACH,
            )
            if not labeller.near(Label(lines, LARGE - 1), at, reach):
                labeller.near(Label(lines), at, reach)
