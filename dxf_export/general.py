"""The general-data sheet: the list of sheets, main indicators, legend and notes."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from dxf_export.kit.legend import draw_legend
from dxf_export.kit.paper import PANEL_MM, PAPERS, Zone
from dxf_export.kit.sheet import Press, Sheet
from dxf_export.kit.tables import Panels
from dxf_export.marks import breach_notes
from dxf_export.plan.situation import draw_situation
from dxf_export.tables.general import figure_table, indicator_table
from dxf_export.tables.table import Table
from hydraulics.design import Design
from hydraulics.problems import has_errors


def general_sheets(design: Design, others: Sequence[Sheet], press: Press) -> list[Sheet]:
    """It lists itself, so it is drawn again if it runs to more sheets than it allowed for."""
    own = [press.sheet("general-data", press.say("general.title"))]
    while len(drawn := _draw(design, [*own, *others], press)) > len(own):
        own = drawn
    return drawn


def _draw(design: Design, sheets: Sequence[Sheet], press: Press) -> list[Sheet]:
    say, paper = press.say, press.paper
    sheet = press.sheet("general-data", say("general.title"), paper.body)
    columns = paper.columns(PANEL_MM, paper.body.top)
    is_roomy = paper.width >= PAPERS["A1"].width
    if design.water and is_roomy:
        situation = Zone(columns[1].left, 9, paper.title_block.left - 6, paper.height * 0.6)
        draw_situation(sheet.paper, situation, design, design.water, say)
        columns = [
            replace(zone, bottom=situation.top + 6)
            if situation.left <= zone.left < situation.right
            else zone
            for zone in columns
        ]
    panels = Panels(sheet, columns, say, PANEL_MM)

    def break_column() -> None:
        if is_roomy:
            panels.next_zone()

    rows = [
        (str(n), one.title, one.size.name * (one.size != paper)) for n, one in enumerate(sheets, 1)
    ]
    panels.table(
        Table(
            say("general.sheets"),
            say("general.sheets_columns").split("|"),
            (15, 140, 30),
            rows,
            [1],
        )
    )
    break_column()
    panels.table(indicator_table(design, say))
    panels.table(figure_table(design, say))
    break_column()
    if legend := list(dict.fromkeys(entry for one in sheets for entry in one.legend)):
        draw_legend(panels, legend, say)
        break_column()
    town = design.town.settings.town
    notes = [say("general.note_errors")] * has_errors(design.problems)
    notes += [say(f"general.note_{key}") for key in ("method", "levels", "approximate")]
    notes.append(say("general.note_ground", soil=town.soil, frost=town.frost_depth_m))
    notes += [say("general.note_water")] * bool(design.water) + [say("general.note_sewer")] * bool(
        design.sewer
    )
    panels.notes([*notes, *breach_notes(design.problems, "", say)])
    return panels.sheets
