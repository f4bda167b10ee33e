"""The plan sheets: the map in project coordinates, with its legend and main figures."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import shapely

from dxf_export.kit.blocks import GAP_MM, Block, TableBlock, notes_height, table_height
from dxf_export.kit.canvas import Canvas
from dxf_export.kit.labels import Labeller
from dxf_export.kit.legend import Entry, legend_of
from dxf_export.kit.panels import Panels
from dxf_export.kit.paper import ZONE_GAP_MM, Paper, Zone
from dxf_export.kit.sheet import Press, Sheet
from dxf_export.marks import breach_notes
from dxf_export.options import Genplan, SheetSettings
from dxf_export.plan.base_map import BaseMap
from dxf_export.plan.headworks import draw_headworks, rivers_of, stations_of
from dxf_export.plan.networks import Networks
from dxf_export.plan.surround import (
    draw_grid,
    draw_match_lines,
    key_of,
    orientation_of,
)
from dxf_export.plan.tiles import MOST_TILES, Tile, chosen_tiles, fitting_scale, tiles_at
from dxf_export.plan.wind_rose import wind_rose
from dxf_export.tables.general import figure_table
from dxf_export.tables.table import Table
from hydraulics.design import Design
from hydraulics.inputs.features import XY
from hydraulics.inputs.network import Network
from hydraulics.inputs.notation import read_wind_rose
from hydraulics.networks import WATER
from styles.wording import Wording

_MOST_TILES_REPEATED = 4  # for each network, unasked
_NARROW_PANEL_MM = 145
_TALL_PANEL_MM = 400  # it holds the legend under the key to the parts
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
    """A brief map has only the nodes' wells, and of a sewer's label only its mark and size."""
    base, networks = BaseMap(canvas, zone, design.town, say), Networks(canvas, zone, say, is_brief)
    if has_base:
        base.draw(genplan)
    sewers = design.sewers
    for sewer in sewers:
        networks.draw_sewers(sewer)
        if storm := design.storm_of(sewer):
            networks.draw_inlets(storm)
    if design.water and design.detailing:
        networks.draw_water(
            design.water, design.detailing.node_wells if is_brief else design.detailing.wells
        )
    if has_base:
        networks.obstacles += draw_grid(canvas, zone, networks.obstacles)
    if design.water and has_base and not is_brief:
        networks.draw_water_connections(design.water, design.town.layers.consumers)
    for sewer in sewers if has_base else ():
        networks.draw_sewer_connections(sewer)
        networks.draw_works(sewer, [one.geometry for one in design.town.layers.utilities])
    if design.water and intake:
        rivers = [canvas.shape_on_paper(river) for river in rivers_of(design.town)]
        for station in map(canvas.to_paper, stations_of(design.water)):
            if zone.box.contains(shapely.Point(station)):
                taken = [*base.obstacles, *networks.obstacles]
                networks.add_headworks(
                    draw_headworks(
                        canvas, zone, station, intake, rivers=rivers, taken=taken, say=say
                    )
                )
    labeller = Labeller(canvas, zone, [*base.obstacles, *networks.obstacles])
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
        lines = network_lines(shown)
        choices = [
            _Plans(shown, genplan, press, settings, one, *chosen_tiles(lines, one.map, asked_scale))
            for one in _layouts(press.paper)
        ]
        return min(choices, key=lambda one: (one.scale, len(one.tiles)))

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
        *common.finished(common.maps(is_brief=True) if is_crowded else maps, is_crowded),
        *(sheet for plans in own for sheet in plans.finished(plans.maps())),
    ]


class _Layout(NamedTuple):
    map: Zone
    panel: Zone
    foot: Zone | None = None  # for the notes


def _layouts(paper: Paper) -> list[_Layout]:
    """The usual one; and a broader map, above the title block, which may save a sheet."""
    usual = _Layout(paper.field.inset(4), paper.side_panel)
    panel = replace(paper.side_panel, left=paper.side_panel.right - _NARROW_PANEL_MM)
    broad = replace(usual.map, right=panel.left - ZONE_GAP_MM, bottom=paper.body.bottom)
    return [usual, _Layout(broad, panel, paper.foot)] if panel.height > _TALL_PANEL_MM else [usual]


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
    layout: _Layout
    scale: int
    tiles: Sequence[Tile]

    @property
    def _networks(self) -> list[Network]:
        return [*([WATER] if self.design.water else []), *(s.network for s in self.design.sewers)]

    def maps(self, is_brief: bool = False) -> list[_Map]:
        design, tiles = self.design, self.tiles
        say, zone = self.press.say, self.layout.map
        keys = [network.key for network in self._networks]
        marks = ", ".join(say(f"network.{key}") for key in keys)
        title = say(
            "plan.title_many" if keys[1:] else "plan.title_one", marks=marks, scale=self.scale
        )
        maps = []
        for number, tile in enumerate(tiles, 1):
            part = say("sheet.part", number=number, count=len(tiles)) if len(tiles) > 1 else ""
            sheet = self.press.new_sheet(title + part, zone)
            canvas = sheet.view(zone, self.scale, tile.centre, metres=True)
            drawn = draw_map(
                canvas,
                zone,
                design,
                self.genplan,
                say,
                is_brief=is_brief,
                intake=self.settings.intake,
            )
            sheet.legend = drawn.legend
            maps.append(_Map(sheet, tile, drawn))
        return maps

    def finished(self, maps: Sequence[_Map], is_abridged: bool = False) -> list[Sheet]:
        """An abridged plan sends its reader to those of the single networks."""
        numbers = {one.tile: number for number, one in enumerate(maps, 1)}
        return [sheet for one in maps for sheet in self._surround(one, numbers, is_abridged)]

    def _surround(self, one: _Map, numbers: Mapping[Tile, int], is_abridged: bool) -> list[Sheet]:
        say, layout, settings = self.press.say, self.layout, self.settings
        draw_match_lines(one.sheet.paper, layout.map, one.tile, numbers, say)
        panels = Panels(one.sheet, [layout.panel], say)
        panels.put(orientation_of(self.scale, say))
        has_room, is_whole = layout.panel.height > _TALL_PANEL_MM, len(numbers) == 1
        if not is_whole:
            panels.put(key_of(one.tile, numbers, 1 if has_room else 0.6, say))
        if has_room or is_whole:
            panels.put(legend_of(one.drawn.legend, say))

        width = layout.panel.width
        notes, unplaced = (
            [say("plan.note_units")],
            unplaced_table(one.drawn, say).narrowed_to(width),
        )
        if is_abridged:
            notes.append(say("plan.note_separate"))
            unplaced = replace(unplaced, rows=[])
        if settings.plan_scale and int(settings.plan_scale) != self.scale:
            notes.append(say("plan.note_scale", scale=int(settings.plan_scale), most=MOST_TILES))
        layers = {layer for network in self._networks for layer in network.layers}
        notes += breach_notes(self.design.problems, layers, say)
        if layout.foot and notes_height(notes, layout.foot.width) <= layout.foot.height:
            Panels(one.sheet, [layout.foot], say).notes(notes)
            notes = []
        kept_mm = notes_height(notes, width) + GAP_MM
        if unplaced.rows:
            kept_mm += table_height(unplaced, unplaced.texts(say)) + GAP_MM
        for block in self._extras(is_whole):
            if panels.room.height >= block.height + kept_mm:
                panels.put(block)
        panels.notes(notes)
        panels.table(unplaced)
        return panels.finish()

    def _extras(self, is_whole: bool) -> Iterator[Block]:
        """They are in the general data too, so they never cost a sheet."""
        say = self.press.say
        if self.settings.wind_rose:
            yield wind_rose(read_wind_rose(self.settings.wind_rose), say)
        if is_whole:
            figures = figure_table(self.design, say).narrowed_to(self.layout.panel.width)
            yield TableBlock.of(figures, say)


def networks_drawing(design: Design, press: Press) -> Sheet | None:
    """The networks alone, for an external reference; its layout serves only to look it over."""
    say, lines, zone = press.say, network_lines(design), press.paper.field.inset(4)
    if not lines:
        return None
    scale = fitting_scale(lines, zone)
    sheet = replace(press, kind="networks").new_sheet(say("plan.title_networks", scale=scale), zone)
    canvas = sheet.view(zone, scale, (tiles_at(lines, zone, scale) or [])[0].centre, metres=True)
    drawn = draw_map(canvas, zone, design, None, say, has_base=False)
    Panels(sheet, [press.paper.side_panel], say).put(legend_of(drawn.legend, say))
    return sheet


def _lay_base_under_design(canvas: Canvas) -> None:
    """Contours are drawn last, round their labels, but must not print over the pipes."""
    space = canvas.layout.entity_space
    space.entities.sort(key=lambda entity: not entity.dxf.layer.startswith("BASE"))
    canvas.layout.set_redraw_order(
        (entity.dxf.handle, f"{place:X}") for place, entity in enumerate(space, 1)
    )
