"""The plan sheets: the map in project coordinates, with its legend and main figures."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

import shapely

from dxf_export.kit.canvas import Canvas
from dxf_export.kit.labels import Labeller
from dxf_export.kit.legend import Entry, draw_legend
from dxf_export.kit.paper import Zone
from dxf_export.kit.sheet import Press, Sheet
from dxf_export.kit.tables import Panels
from dxf_export.marks import breach_notes
from dxf_export.options import Genplan
from dxf_export.plan.base_map import BaseMap
from dxf_export.plan.networks import Networks
from dxf_export.plan.surround import (
    draw_grid,
    draw_key,
    draw_match_lines,
    draw_orientation,
    key_height,
)
from dxf_export.plan.tiles import MOST_TILES, chosen_tiles, fitting_scale, tiles_at
from dxf_export.tables.general import figure_table
from dxf_export.tables.table import Table
from hydraulics.design import Design
from hydraulics.inputs.features import XY
from styles.wording import Wording


@dataclass(frozen=True)
class Drawn:
    legend: Sequence[Entry]
    unplaced: Sequence[tuple[str, XY]]  # labels that found no room, with their places on the map


def network_lines(design: Design) -> list[shapely.LineString]:
    return [
        pipe.line
        for network in (design.water, *design.sewers)
        if network
        for pipe in network.graph.pipes
    ]


def draw_map(
    canvas: Canvas,
    zone: Zone,
    design: Design,
    genplan: Genplan | None,
    say: Wording,
    has_base: bool = True,
    is_brief: bool = False,
) -> Drawn:
    """A brief map has the water mains alone, and only the wells of their nodes."""
    base, networks = BaseMap(canvas, zone, design.town, say), Networks(canvas, zone, say)
    grid = []
    if has_base:
        base.draw(genplan)
        grid = draw_grid(canvas, zone)
    sewers = () if is_brief else design.sewers
    for sewer in sewers:
        networks.draw_sewers(sewer)
        if storm := design.storm_of(sewer):
            networks.draw_inlets(storm)
    if design.water and design.detailing:
        networks.draw_water(
            design.water, design.detailing.node_wells if is_brief else design.detailing.wells
        )
    if design.water and has_base and not is_brief:
        networks.draw_water_connections(design.water, design.town.layers.consumers)
    for sewer in sewers if has_base else ():
        networks.draw_sewer_connections(sewer)
        networks.draw_works(sewer, [one.geometry for one in design.town.layers.utilities])
    labeller = Labeller(canvas, zone, [*base.obstacles, *networks.obstacles, *grid])
    unplaced = networks.annotate(labeller)
    if has_base:
        for sewer in sewers[:1]:  # a block has room for one label
            networks.draw_plots(sewer, labeller)
        base.annotate(labeller)
        _lay_base_under_design(canvas)
    return Drawn([*networks.legend, *base.legend], unplaced)


def unplaced_table(drawn: Drawn, say: Wording) -> Table:
    rows = [(text, say.number(y, 1), say.number(x, 1)) for text, (x, y) in drawn.unplaced]
    return Table(
        say("plan.unplaced"), say("plan.unplaced_columns").split("|"), (115, 35, 35), rows, [0], 6
    )


def plan_sheets(
    design: Design, genplan: Genplan | None, press: Press, asked_scale: int | None
) -> list[Sheet]:
    say, lines, zone = press.say, network_lines(design), press.paper.field.inset(4)
    if not lines:
        return []
    scale, tiles = chosen_tiles(lines, zone, asked_scale)
    numbers = {tile: number for number, tile in enumerate(tiles, 1)}
    shown = ["water"] if design.water else []
    marks = [say(f"network.{key}") for key in (*shown, *(s.network.key for s in design.sewers))]
    title = say(
        "plan.title_many" if marks[1:] else "plan.title_one", marks=", ".join(marks), scale=scale
    )
    sheets = []
    for tile, number in numbers.items():
        part = say("sheet.part", number=number, count=len(tiles)) if len(tiles) > 1 else ""
        sheet = press.new_sheet(title + part, zone)
        drawn = draw_map(
            sheet.view(zone, scale, tile.centre, metres=True), zone, design, genplan, say
        )
        sheet.legend = drawn.legend
        draw_match_lines(sheet.paper, zone, tile, numbers, say)
        panels = Panels(sheet, [press.paper.side_panel], say)
        draw_orientation(*panels.take(40), scale, say)
        notes, has_room = [say("plan.note_units")], press.paper.side_panel.height > 400
        if len(tiles) > 1:
            draw_key(*panels.take(key_height(tiles) * (1 if has_room else 0.6)), tile, numbers, say)
        if has_room or len(tiles) == 1:
            draw_legend(panels, drawn.legend, say)
        if has_room and len(tiles) == 1 and len(drawn.unplaced) < 5:
            panels.table(figure_table(design, say))
        if asked_scale not in (None, scale):
            notes.append(say("plan.note_scale", scale=asked_scale, most=MOST_TILES))
        panels.notes([*notes, *breach_notes(design.problems, None, say)])
        panels.table(unplaced_table(drawn, say))
        sheets += panels.sheets
    return sheets


def networks_drawing(design: Design, press: Press) -> Sheet | None:
    """The networks alone, for an external reference; its layout serves only to look it over."""
    say, lines, zone = press.say, network_lines(design), press.paper.field.inset(4)
    if not lines:
        return None
    scale = fitting_scale(lines, zone)
    sheet = replace(press, kind="networks").new_sheet(say("plan.title_networks", scale=scale), zone)
    canvas = sheet.view(zone, scale, (tiles_at(lines, zone, scale) or [])[0].centre, metres=True)
    drawn = draw_map(canvas, zone, design, None, say, has_base=False)
    draw_legend(Panels(sheet, [press.paper.side_panel], say), drawn.legend, say)
    return sheet


def _lay_base_under_design(canvas: Canvas) -> None:
    """Contours are drawn last, round their labels, but must not print over the pipes."""
    space = canvas.layout.entity_space
    space.entities.sort(key=lambda entity: not entity.dxf.layer.startswith("BASE"))
    canvas.layout.set_redraw_order(
        (entity.dxf.handle, f"{place:X}") for place, entity in enumerate(space, 1)
    )
