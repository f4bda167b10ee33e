"""The plan sheets: the map in project coordinates, with its legend and main figures."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import shapely

from dxf_export.kit.canvas import Canvas
from dxf_export.kit.labels import Labeller
from dxf_export.kit.legend import Entry, draw_legend
from dxf_export.kit.paper import PANEL_MM, Zone
from dxf_export.kit.sheet import Press, Sheet
from dxf_export.kit.tables import GAP_MM, Panels, notes_height, table_height
from dxf_export.marks import breach_notes
from dxf_export.options import Genplan, SheetSettings
from dxf_export.plan.base_map import BaseMap
from dxf_export.plan.headworks import draw_headworks, rivers_of, stations_of
from dxf_export.plan.networks import Networks
from dxf_export.plan.surround import (
    draw_grid,
    draw_key,
    draw_match_lines,
    draw_orientation,
    key_height,
)
from dxf_export.plan.tiles import MOST_TILES, Tile, chosen_tiles, fitting_scale, tiles_at
from dxf_export.plan.wind_rose import ROSE_MM, draw_wind_rose
from dxf_export.tables.general import figure_table
from dxf_export.tables.table import Table
from hydraulics.design import Design
from hydraulics.inputs.features import XY
from hydraulics.inputs.notation import read_wind_rose
from styles.wording import Wording

_MOST_TILES_REPEATED = 4  # for each network, unasked
_FEW_UNPLACED = 3  # so many labels in a table are less trouble than more sheets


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
    intake: str | None = None,
) -> Drawn:
    """A brief map has only the wells of the nodes, and of a sewer's label only its size."""
    base, networks = BaseMap(canvas, zone, design.town, say), Networks(canvas, zone, say, is_brief)
    grid = []
    if has_base:
        base.draw(genplan)
        grid = draw_grid(canvas, zone)
    sewers = design.sewers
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
    if design.water and intake:
        rivers = [canvas.shape_on_paper(river) for river in rivers_of(design.town)]
        for station in map(canvas.to_paper, stations_of(design.water)):
            if shapely.box(*zone.bounds).contains(shapely.Point(station)):
                taken = [*base.obstacles, *networks.obstacles]
                networks.add_headworks(
                    draw_headworks(
                        canvas, zone, station, intake, rivers=rivers, taken=taken, say=say
                    )
                )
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
    design: Design, genplan: Genplan | None, press: Press, settings: SheetSettings
) -> list[Sheet]:
    """The common plan; and one for each network, if asked, or if the common one is crowded."""
    if not network_lines(design):
        return []

    def plans_of(shown: Design, asked_scale: int | None) -> _Plans:
        scale, tiles = chosen_tiles(network_lines(shown), press.paper.field.inset(4), asked_scale)
        return _Plans(shown, genplan, press, settings, scale, tiles)

    singles = [replace(design, water=None, sewers=(sewer,)) for sewer in design.sewers]
    if design.water:
        singles.insert(0, replace(design, sewers=()))
    common = plans_of(design, int(settings.plan_scale) if settings.plan_scale else None)
    maps = common.maps()
    is_crowded = any(len(one.drawn.unplaced) > _FEW_UNPLACED for one in maps)
    is_helped = is_crowded and len(maps) <= _MOST_TILES_REPEATED
    is_wanted = {"always": True, "never": False, "where_crowded": is_helped}[settings.plans]
    if len(singles) == 1 or not is_wanted:
        return common.finished(maps)
    own = [plans_of(one, common.scale) for one in singles]
    return [
        *common.finished(maps, has_singles=True),
        *(sheet for plans in own for sheet in plans.finished(plans.maps())),
    ]


class _Map(NamedTuple):
    sheet: Sheet
    tile: Tile
    drawn: Drawn


@dataclass(frozen=True)
class _Plans:
    """The plan of a design's networks, on one sheet or several."""

    design: Design
    genplan: Genplan | None
    press: Press
    settings: SheetSettings
    scale: int
    tiles: Sequence[Tile]

    def maps(self) -> list[_Map]:
        design, tiles = self.design, self.tiles
        say, zone = self.press.say, self.press.paper.field.inset(4)
        keys = [*(["water"] if design.water else []), *(s.network.key for s in design.sewers)]
        marks = ", ".join(say(f"network.{key}") for key in keys)
        title = say(
            "plan.title_many" if keys[1:] else "plan.title_one", marks=marks, scale=self.scale
        )
        maps = []
        for number, tile in enumerate(tiles, 1):
            part = say("sheet.part", number=number, count=len(tiles)) if len(tiles) > 1 else ""
            sheet = self.press.new_sheet(title + part, zone)
            canvas = sheet.view(zone, self.scale, tile.centre, metres=True)
            drawn = draw_map(canvas, zone, design, self.genplan, say, intake=self.settings.intake)
            sheet.legend = drawn.legend
            maps.append(_Map(sheet, tile, drawn))
        return maps

    def finished(self, maps: Sequence[_Map], has_singles: bool = False) -> list[Sheet]:
        numbers = {one.tile: number for number, one in enumerate(maps, 1)}
        return [sheet for one in maps for sheet in self._surround(one, numbers, has_singles)]

    def _surround(self, one: _Map, numbers: Mapping[Tile, int], has_singles: bool) -> list[Sheet]:
        say, paper, settings = self.press.say, self.press.paper, self.settings
        draw_match_lines(one.sheet.paper, paper.field.inset(4), one.tile, numbers, say)
        panels = Panels(one.sheet, [paper.side_panel], say)
        draw_orientation(*panels.take(40), self.scale, say)
        has_room, is_whole = paper.side_panel.height > 400, len(numbers) == 1
        if not is_whole:
            height = key_height(list(numbers)) * (1 if has_room else 0.6)
            draw_key(*panels.take(height), one.tile, numbers, say)
        if has_room or is_whole:
            draw_legend(panels, one.drawn.legend, say)

        notes, unplaced = [say("plan.note_units")], unplaced_table(one.drawn, say)
        if has_singles and unplaced.rows:
            notes.append(say("plan.note_separate"))
            unplaced = replace(unplaced, rows=[])
        if settings.plan_scale and int(settings.plan_scale) != self.scale:
            notes.append(say("plan.note_scale", scale=int(settings.plan_scale), most=MOST_TILES))
        notes += breach_notes(self.design.problems, None, say)
        # The rose and the figures are in the general data too, so they never cost a sheet.
        kept_mm = notes_height(notes, PANEL_MM) + GAP_MM
        if unplaced.rows:
            kept_mm += table_height(unplaced, unplaced.texts(say)) + GAP_MM
        if settings.wind_rose and panels.room_mm >= ROSE_MM + kept_mm:
            draw_wind_rose(*panels.take(ROSE_MM), read_wind_rose(settings.wind_rose), say)
        figures = figure_table(self.design, say)
        if is_whole and panels.room_mm >= table_height(figures, figures.texts(say)) + kept_mm:
            panels.table(figures)
        panels.notes(notes)
        panels.table(unplaced)
        return panels.sheets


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
