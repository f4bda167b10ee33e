"""The Lobachev–Cross table of the peak hour, as it is handed in."""

from __future__ import annotations

from dxf_export.kit.sheet import Press, Sheet
from dxf_export.kit.tables import Panels
from dxf_export.tables.water import balancing_tables
from hydraulics.design import Design
from hydraulics.water.regimes import PEAK

_MOST_ROWS = 120  # beyond this nobody checks the table on a sheet; the workbook holds it
_RING_COLUMNS_MM = 84
_ROUND_MM = 90  # five columns


def balancing_sheets(design: Design, press: Press) -> list[Sheet]:
    table = design.review.balancings.get(PEAK) if design.review else None
    if design.water is None or table is None or abs(table.turns).sum() > _MOST_ROWS:
        return []
    say, (page,) = press.say, press.paper.columns(press.paper.body.width)
    sheet = press.new_sheet(say("balancing.title", regime=PEAK))
    notes = [say("balancing.note_signs"), say("balancing.note_end", value=table.deviation_ls)]
    Panels(sheet, [press.paper.foot], say).notes(notes)
    panels = Panels(sheet, [page], say)
    across = int((page.width - _RING_COLUMNS_MM) // _ROUND_MM)
    for block in balancing_tables(design.water, table, PEAK, across, say):
        panels.table(block)
    return panels.sheets
