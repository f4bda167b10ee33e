"""The general-data sheet: the list of sheets, main indicators, legend and notes."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from dxf_export.kit.blocks import Notes
from dxf_export.kit.legend import legend_of
from dxf_export.kit.panels import Panels
from dxf_export.kit.paper import PANEL_MM, PAPERS, ZONE_GAP_MM, Paper
from dxf_export.kit.sheet import Press, Sheet
from dxf_export.marks import breach_notes, rain_note
from dxf_export.options import SheetSettings
from dxf_export.plan.situation import draw_situation
from dxf_export.plan.wind_rose import wind_rose
from dxf_export.tables.general import figure_table, indicator_table
from dxf_export.tables.table import Table
from hydraulics.design import Design
from hydraulics.inputs.notation import read_wind_rose
from hydraulics.problems import has_errors
from styles.wording import Wording

_LIST_COLUMNS_MM = 15, 140, 30  # number, title, remark


def general_sheets(
    design: Design, others: Sequence[Sheet], press: Press, settings: SheetSettings
) -> list[Sheet]:
    """It lists itself, so it is drawn again if it runs to more sheets than it allowed for."""
    has_networks = design.water or design.sewers
    if not (has_networks or others):
        return []
    if not has_networks:  # with no situation plan, a smaller paper may hold the tables
        for smaller in (press.at_most("A3"), press.at_most("A2")):
            own = [smaller.new_sheet(press.say("general.title"))]
            if len(drawn := _draw(design, [*own, *others], smaller, settings)) == 1:
                return drawn
    own = [press.new_sheet(press.say("general.title"))]
    while len(drawn := _draw(design, [*own, *others], press, settings)) > len(own):
        own = drawn
    return drawn


def _draw(
    design: Design, sheets: Sequence[Sheet], press: Press, settings: SheetSettings
) -> list[Sheet]:
    """The tables flow from the left, and the situation plan takes what they leave."""
    say, paper = press.say, press.paper
    sheet = press.new_sheet(say("general.title"), paper.body)
    panels = Panels(sheet, paper.columns(PANEL_MM, paper.body.top), say)
    panels.table(_sheet_list(sheets, PAPERS[settings.paper], say))
    panels.table(indicator_table(design, say))
    panels.table(figure_table(design, say))
    if legend := list(dict.fromkeys(entry for one in sheets for entry in one.legend)):
        panels.put(legend_of(legend, say))
    if settings.wind_rose:
        panels.put(wind_rose(read_wind_rose(settings.wind_rose), say))
    _put_notes(sheet, panels, Notes.of(_notes(design, say), say))
    free = replace(paper.body, left=panels.room.right + ZONE_GAP_MM)
    if (design.water or design.sewers) and not panels.left_over and free.width >= PANEL_MM:
        draw_situation(sheet.paper, free, design, say, settings.intake)
    return panels.finish()


def _put_notes(sheet: Sheet, panels: Panels, notes: Notes) -> None:
    """Along the sheet's foot rather than in a new column, which the situation plan would lose."""
    foot = replace(sheet.size.foot, left=panels.room.right + ZONE_GAP_MM)
    needs_new_column = notes.cut(panels.room)[1] is not None
    along_foot, rest = notes.cut(foot)
    if needs_new_column and along_foot and rest is None and not panels.left_over:
        along_foot.draw(sheet.paper, foot)
    else:
        panels.put(notes)


def _sheet_list(sheets: Sequence[Sheet], usual: Paper, say: Wording) -> Table:
    """A sheet's paper is named where it is not the usual one."""
    rows = [
        (str(number), sheet.title, "" if sheet.size == usual else sheet.size.name)
        for number, sheet in enumerate(sheets, 1)
    ]
    captions = say("general.sheets_columns").split("|")
    return Table(say("general.sheets"), captions, _LIST_COLUMNS_MM, rows, left_aligned=[1])


def _notes(design: Design, say: Wording) -> list[str]:
    town = design.town.settings.town
    notes = [say("general.note_errors")] if has_errors(design.problems) else []
    notes += [say(f"general.note_{key}") for key in ("method", "levels", "approximate")]
    notes.append(say("general.note_ground", soil=town.soil, frost=town.frost_depth_m))
    if design.water:
        notes.append(say("general.note_water"))
    if design.sewers:
        notes.append(say("general.note_sewer"))
    if design.storm:
        notes.append(rain_note(design.town, design.storm, say))
    return [*notes, *breach_notes(design.problems, None, say)]
