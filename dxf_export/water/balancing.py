"""The Lobachev–Cross tables of the peak hour and the fire, as they are handed in."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace

from dxf_export.kit.sheet import Press, Sheet
from dxf_export.kit.tables import Panels
from dxf_export.tables.water import balancing_tables
from hydraulics.design import Design
from hydraulics.water.balancing import Balancing
from hydraulics.water.design import WaterDesign
from hydraulics.water.regimes import FIRE, PEAK

_MOST_ROWS = 120  # beyond this nobody checks the table on a sheet; the workbook holds it
_RING_COLUMNS_MM = 84
_ROUND_MM = 90  # five columns


def balancing_sheets(design: Design, press: Press) -> list[Sheet]:
    """The fire's table shares the sheet if there is room. Short tables take a smaller paper."""
    water, tables = design.water, design.review.balancings if design.review else {}
    if water is None or PEAK not in tables or abs(tables[PEAK].turns).sum() > _MOST_ROWS:
        return []
    both = {name: tables[name] for name in (PEAK, FIRE) if name in tables}
    for own in dict.fromkeys((press.at_most("A2").paper, press.paper)):
        if len(sheets := _draw(water, both, replace(press, paper=own))) == 1:
            return sheets
    return _draw(water, {PEAK: tables[PEAK]}, press)


def _draw(water: WaterDesign, tables: Mapping[str, Balancing], press: Press) -> list[Sheet]:
    say, (page,) = press.say, press.paper.columns(press.paper.body.width)
    sheet = press.new_sheet(
        say("balancing.title", regime=PEAK) if len(tables) == 1 else say("balancing.title_both")
    )
    deviation_ls = max(table.deviation_ls for table in tables.values())
    notes = [say("balancing.note_signs"), say("balancing.note_end", value=deviation_ls)]
    Panels(sheet, [press.paper.foot], say).notes(notes)
    panels = Panels(sheet, [page], say)
    across = int((page.width - _RING_COLUMNS_MM) // _ROUND_MM)
    for name, table in tables.items():
        for block in balancing_tables(water, table, name, across, say):
            panels.table(block)
    return panels.sheets
