"""The general-data sheet: the list of sheets, main indicators, legend and notes."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from dxf_export.kit.legend import draw_legend
from dxf_export.kit.paper import COLUMN_FOOT_MM, PANEL_MM, PAPERS, ZONE_GAP_MM, Paper, Zone
from dxf_export.kit.sheet import Press, Sheet
from dxf_export.kit.tables import Panels
from dxf_export.marks import breach_notes, rain_note
from dxf_export.plan.situation import draw_situation
from dxf_export.tables.general import figure_table, indicator_table
from dxf_export.tables.table import Table
from hydraulics.design import Design
from hydraulics.problems import has_errors
from styles.wording import Wording

_LIST_COLUMNS_MM = 15, 140, 30  # number, title, remark
_SITUATION_SHARE = 0.6  # of the paper's height


def general_sheets(design: Design, others: Sequence[Sheet], press: Press) -> list[Sheet]:
    """It lists itself, so it is drawn again if it runs to more sheets than it allowed for."""
    if not (design.water or design.sewers or others):
        return []
    own = [press.new_sheet(press.say("general.title"))]
    while len(drawn := _draw(design, [*own, *others], press)) > len(own):
        own = drawn
    return drawn


def _draw(design: Design, sheets: Sequence[Sheet], press: Press) -> list[Sheet]:
    say, paper = press.say, press.paper
    sheet = press.new_sheet(say("general.title"), paper.body)
    columns = paper.columns(PANEL_MM, paper.body.top)
    is_roomy = paper.width >= PAPERS["A1"].width
    if design.water and is_roomy:
        situation = Zone(
            columns[1].left, COLUMN_FOOT_MM, paper.foot.right, paper.height * _SITUATION_SHARE
        )
        draw_situation(sheet.paper, situation, design, design.water, say)
        columns = [
            replace(zone, bottom=situation.top + ZONE_GAP_MM)
            if situation.left <= zone.left < situation.right
            else zone
            for zone in columns
        ]
    panels = Panels(sheet, columns, say, PANEL_MM)

    def break_column() -> None:
        if is_roomy:
            panels.next_zone()

    panels.table(_sheet_list(sheets, paper, say))
    break_column()
    panels.table(indicator_table(design, say))
    panels.table(figure_table(design, say))
    break_column()
    if legend := list(dict.fromkeys(entry for one in sheets for entry in one.legend)):
        draw_legend(panels, legend, say)
        break_column()
    panels.notes(_notes(design, say))
    return panels.sheets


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
