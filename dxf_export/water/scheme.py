"""The calculation scheme of each regime: flows, losses, misclosures and a flag at every node."""

from __future__ import annotations

import shapely
from shapely.geometry.base import BaseGeometry

from dxf_export.kit import symbols
from dxf_export.kit.canvas import LARGE, NORMAL, SMALL, Canvas
from dxf_export.kit.labels import Label, Labeller
from dxf_export.kit.sheet import Press, Sheet
from dxf_export.kit.tables import Panels
from dxf_export.marks import breach_notes, water_node_mark
from dxf_export.tables.table import Table
from dxf_export.water.views import View, fitted, foot_zones, tiled, usual_pipe_mm, whole_zone
from hydraulics.design import Design
from hydraulics.inputs.features import XY, position_of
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


def scheme_sheets(design: Design, press: Press) -> list[Sheet]:
    if (water := design.water) is None:
        return []
    graph, say, whole = water.graph, press.say, whole_zone(press.paper)
    halves = whole.columns(2)
    names = list(water.regimes) if len(graph.pipes) <= _MOST_PIPES_FOR_EVERY_REGIME else [PEAK]
    pages: list[list[tuple[str, View, str]]]
    if len(names) > 1 and usual_pipe_mm(graph, fitted(graph, halves[0])) >= _ROOMY_PIPE_MM:
        pairs = (zip(names[i : i + 2], halves, strict=False) for i in range(0, len(names), 2))
        pages = [[(name, fitted(graph, zone), "") for name, zone in pair] for pair in pairs]
    else:
        views = tiled(graph, whole, _ROOMY_PIPE_MM)
        parts = [say("sheet.part", number=n + 1, count=len(views)) for n in range(len(views))]
        pages = [
            [(name, view, part * (len(views) > 1))]
            for name in names
            for view, part in zip(views, parts, strict=True)
        ]
    return [sheet for page in pages for sheet in _draw_page(design, water, page, press)]


def _draw_page(
    design: Design, water: WaterDesign, page: list[tuple[str, View, str]], press: Press
) -> list[Sheet]:
    say = press.say
    regimes = ", ".join(say(f"regime.{name}") for name, _, _ in page)
    sheet = press.sheet("scheme", say("scheme.title", regimes=regimes) + page[0][2])
    canvas, tables = sheet.view(), []
    for name, view, part in page:
        regime = water.regimes[name]
        heading = say("scheme.title", regimes=say(f"regime.{name}")) + part
        at = view.zone.centre[0], view.zone.top + 9
        sheet.paper.text(heading, at, 7.0, max_width=view.zone.width - 10)
        facts = say(
            "scheme.facts",
            start=regime.load.hour,
            end=regime.load.hour + 1,
            draw=float(regime.load.draws_ls.sum()),
            node=water.graph.nodes[regime.dictating].name,
        )
        sheet.paper.text(facts, (at[0], at[1] - 9), NORMAL, max_width=view.zone.width - 10)
        rows = _Scheme(canvas, view, water, name, say).draw()
        captions = say("scheme.unplaced_columns").split("|")
        tables.append(Table(say("scheme.unplaced", regime=name), captions, (45, 140), rows, [0, 1]))
    panels = Panels(sheet, foot_zones(press.paper), say)
    panels.notes([say(f"scheme.note_{note}") for note in ("pipes", "nodes", "rings")])
    panels.next_zone()
    notes = [say(f"scheme.note_{water.mode}"), *breach_notes(design.problems, "water", say)]
    if sum(len(table.rows) for table in tables) <= _MOST_LABELS_AS_NOTES:
        notes += [
            f"{table.title}. {': '.join(row)}" for table in tables for row in table.texts(say)
        ]
        tables.clear()
    panels.notes(notes, first_number=4)
    for table in tables:
        panels.table(table)
    return panels.sheets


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
        crowded = [i for i, line in lines.items() if not labeller.along(labels[i], line, (2.2, 4))]
        for index, at in points.items():
            if not labeller.flag(flags[index], at, symbols.SCHEME_NODE.radius):
                owner = say("subject.water_nodes", name=graph.nodes[index].name)
                unplaced.append((owner, "; ".join(flags[index].lines)))
        for index in crowded:
            if not labeller.on_leader(labels[index], position_of(lines[index])):
                owner = say("subject.water_pipes", name=graph.pipes[index].name)
                unplaced.append((owner, "; ".join(labels[index].lines)))
        self._label_rings(labeller)
        return unplaced

    def _draw_pipe(self, index: int) -> BaseGeometry | None:
        pipe, flow_ls = self._water.graph.pipes[index], self._regime.flows_ls[index]
        is_shut = index in (self._regime.shut_pipe, *self._water.network.closed)
        layer = "WATER-SHUT" if is_shut else "WATER-PIPES"
        line = self._view.draw_pipe(self._canvas, pipe.line, layer, symbols.SCHEME_NODE.radius)
        if line is not None:
            self._obstacles.append(line)
            if abs(flow_ls) >= 0.005 and line.length > 14:
                at, ahead = (
                    line.interpolate(line.length / 2 + step).coords[0] for step in (0, 0.1)
                )
                angle_deg = bearing_deg(at, ahead) + 180 * (flow_ls < 0)
                self._obstacles.append(symbols.WATER_ARROW.put(self._canvas, at, angle_deg, 1.5))
        return line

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
        if index == regime.shut_pipe:
            lines.append(say("scheme.shut_line" if times else "scheme.shut"))
        if device:
            added_m = regime.device_head_m(pipe.start, pipe.end, index)
            added_m *= 1 if device.inlet == pipe.start else -1
            lines.append(say(f"scheme.{device.kind}", head=added_m))
        return Label(lines, 3.0, "WATER-TEXT")

    def _draw_node(self, index: int, at: XY) -> Label:
        """Returns its flag."""
        regime, say, node = self._regime, self._say, self._water.graph.nodes[index]
        load = regime.load
        symbol = symbols.DICTATING_NODE if index == regime.dictating else symbols.SCHEME_NODE
        self._obstacles.append(symbol.put(self._canvas, at))
        mark, lines = water_node_mark(self._water.graph, index, say), []
        fits = text_width(node.name, SMALL) <= 2 * symbols.SCHEME_NODE.radius - 1.6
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
        printed_m = regime.headlosses_m.round(2) * (1 - 2 * (regime.flows_ls < 0))
        broken = {regime.shut_pipe, *water.network.devices}
        for number, ring in zip(water.ring_names, water.rings, strict=True):
            area = self._view.seen(ring_area(water.graph, ring).buffer(0))
            if area.area > 150:
                lines = [self._say("scheme.ring", number=number)]
                if broken.isdisjoint(ring.pipes):
                    misclosure_m = float(ring_turns(water, [ring])[0] @ printed_m)
                    lines.append(f"Δh={self._say.number(misclosure_m)}")
                middle = area.centroid if area.contains(area.centroid) else area.point_on_surface()
                reach = shapely.distance(middle, area.boundary) * 0.7
                _ = labeller.near(Label(lines, LARGE - 1), (middle.x, middle.y), reach) or (
                    labeller.near(Label(lines), (middle.x, middle.y), reach)
                )
