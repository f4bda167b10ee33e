"""The Lobachev–Cross table of the peak hour, as it is handed in."""

from __future__ import annotations

from dxf_export.kit.sheet import FRAME, SIDE_PANEL, TITLE_BLOCK, Sheet, Zone
from dxf_export.kit.tables import Panels
from dxf_export.tables.water import balancing_tables
from hydraulics.design import Design
from hydraulics.water.regimes import PEAK
from styles.wording import Wording

_MOST_ROWS = 120  # beyond this nobody checks the table on a sheet; the results hold it
_STEPS_ACROSS = 8


def balancing_sheets(design: Design, say: Wording) -> list[Sheet]:
    table = design.review.balancings.get(PEAK) if design.review else None
    if design.water is None or table is None or abs(table.turns).sum() > _MOST_ROWS:
        return []
    sheet = Sheet("ring-balancing", say("balancing.title", regime=PEAK))
    page = Zone(FRAME.left + 6, TITLE_BLOCK.top + 3, FRAME.right - 4, SIDE_PANEL.top)
    foot = Zone(FRAME.left + 6, FRAME.bottom + 2, SIDE_PANEL.left - 6, TITLE_BLOCK.top)
    notes = [say("balancing.note_signs"), say("balancing.note_end", value=table.deviation_ls)]
    Panels(sheet, [foot], say).notes(notes)
    panels = Panels(sheet, [page], say, later_zones=[page])
    for block in balancing_tables(design.water, table, PEAK, _STEPS_ACROSS, say):
        panels.table(block)
    return [sheet, *panels.overflow]
