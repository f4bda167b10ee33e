"""The plan sheet: the map in project coordinates, with its legend and main figures."""

from __future__ import annotations

import math

import shapely

from dxf_export.kit.canvas import LARGE, Canvas
from dxf_export.kit.labels import Labeller
from dxf_export.kit.legend import draw_legend
from dxf_export.kit.paper import Zone
from dxf_export.kit.sheet import Press, Sheet
from dxf_export.kit.symbols import NORTH_ARROW
from dxf_export.kit.tables import Panels
from dxf_export.marks import breach_notes
from dxf_export.options import Genplan
from dxf_export.plan.base_map import BaseMap
from dxf_export.plan.networks import Networks
from dxf_export.tables.table import Table
from hydraulics.design import Design
from hydraulics.water.regimes import PEAK
from styles.wording import Wording

_SCALES = (500, 1000, 2000, 5000, 10_000, 20_000, 25_000, 50_000)
_MARGIN_MM = 4


def plan_sheets(design: Design, genplan: Genplan | None, press: Press) -> list[Sheet]:
    say, zone = press.say, press.paper.field
    graphs = [network.graph for network in (design.water, design.sewer) if network]
    if not graphs:
        return []
    west, south, east, north = shapely.total_bounds([p.line for g in graphs for p in g.pipes])
    needed = 1000 * max(
        (east - west) / (zone.width - 2 * _MARGIN_MM),
        (north - south) / (zone.height - 2 * _MARGIN_MM),
    )
    scale = next((s for s in _SCALES if s >= needed), math.ceil(needed / 100_000) * 100_000)
    shown = "both" if len(graphs) == 2 else "water" if design.water else "sewer"
    sheet = press.sheet("plan", say(f"plan.title_{shown}", scale=scale), zone)
    canvas = sheet.view(zone, scale, ((west + east) / 2, (south + north) / 2), metres=True)

    base, networks = BaseMap(canvas, zone, design.town, say), Networks(canvas, zone, say)
    base.draw(genplan)
    if design.sewer:
        networks.draw_sewers(design.sewer)
    if design.water and design.detailing:
        networks.draw_water(design.water, design.detailing)
    labeller = Labeller(canvas, zone, [*base.obstacles, *networks.obstacles])
    unplaced = networks.annotate(labeller)
    if design.sewer:
        networks.draw_plots(design.sewer, labeller)
    base.annotate(labeller)
    _lay_base_under_design(canvas)

    panels = Panels(sheet, [press.paper.side_panel], say)
    _draw_orientation(*panels.take(40), scale, say)
    draw_legend(panels, [*networks.legend, *base.legend], say)
    panels.table(_main_figures(design, say))
    panels.notes([say("plan.note_units"), *breach_notes(design.problems, "", say)])
    rows = [(text, say.number(y, 1), say.number(x, 1)) for text, (x, y) in unplaced]
    captions = say("plan.unplaced_columns").split("|")
    panels.table(Table(say("plan.unplaced"), captions, (115, 35, 35), rows, [0]))
    return [sheet, *panels.overflow]


def _lay_base_under_design(canvas: Canvas) -> None:
    """Contours are drawn last, round their labels, but must not print over the pipes."""
    entities = sorted(canvas.layout, key=lambda entity: not entity.dxf.layer.startswith("BASE"))
    canvas.layout.set_redraw_order(
        (entity.dxf.handle, f"{place:X}") for place, entity in enumerate(entities, 1)
    )


def _draw_orientation(paper: Canvas, zone: Zone, scale: int, say: Wording) -> None:
    x, y = zone.left + 17, zone.centre[1]
    NORTH_ARROW.put(paper, (x, y - 5))
    paper.text(say("plan.north"), (x, y + 15), LARGE)
    for step in range(6):
        left = zone.left + 55 + 20 * step
        paper.text(say.short_number(20 * step * scale / 1000), (left, y + 1))
        if step < 5:
            paper.rectangle(left, y - 4, left + 20, y - 2, "NOTES-SYMBOLS")
        if step % 2 == 0:
            paper.fill(shapely.box(left, y - 4, left + 20, y - 2), "NOTES-SYMBOLS")
    paper.text(say("unit.m"), (zone.left + 165, y + 1), align="left")


def _main_figures(design: Design, say: Wording) -> Table:
    figures: list[tuple[str, float, int]] = []
    if design.town.population:
        figures.append(("population", design.town.population, 0))
    if (water := design.water) and design.detailing:
        figures += [
            ("daily_demand", water.demand_m3h.sum(), 0),
            ("peak_demand", water.regimes[PEAK].load.draws_ls.sum(), 2),
            ("fire_demand", water.fires_ls, 1),
            ("water_length", sum(pipe.length_m for pipe in water.graph.pipes), 0),
            ("hydrants", sum(bool(well.hydrant) for well in design.detailing.wells), 0),
        ]
        if water.tower:
            figures.append(("tower_height", water.tower.height_m, 2))
            figures.append(("tower_volume", water.tower.tank.volume_m3, 0))
    if sewer := design.sewer:
        figures += [
            ("sewage_flow", max(flow.design_ls for flow in sewer.flows), 2),
            ("sewer_length", sum(pipe.length_m for pipe in sewer.graph.pipes), 0),
            ("manholes", len(sewer.manholes), 0),
            ("sewer_depth", max(manhole.depth_m for manhole in sewer.manholes), 2),
        ]
    rows = [(say(f"figure.{key}"), say.number(value, decimals)) for key, value, decimals in figures]
    return Table(say("plan.figures"), say("sheet.figure_columns").split("|"), (145, 40), rows, [0])
