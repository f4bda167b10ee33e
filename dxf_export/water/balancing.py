"""The Lobachev–Cross tables of the peak hour and the fire, as they are handed in."""

from __future__ import annotations

from collections.abc import Iterator, Mapping

from dxf_export.kit.sheet import Press, Sheet
from dxf_export.kit.tables import GAP_MM, Panels, table_height
from dxf_export.tables.table import Table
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
    for own in (press.at_most("A2"), press):
        blocks, (page,) = _blocks(water, both, own), own.paper.columns(own.paper.body.width)
        if sum(table_height(one, one.texts(own.say)) + GAP_MM for one in blocks) <= page.height:
            return _draw(water, both, own)
    return _draw(water, {PEAK: tables[PEAK]}, press)


def _blocks(water: WaterDesign, tables: Mapping[str, Balancing], press: Press) -> Iterator[Table]:
    across = int((press.paper.body.width - _RING_COLUMNS_MM) // _ROUND_MM)
    for name, table in tables.items():
        yield from balancing_tables(water, table, name, across, press.say)


def _draw(water: WaterDesign, tables: Mapping[str, Balancing], press: Press) -> list[Sheet]:
    say, (page,) = press.say, press.paper.columns(press.paper.body.width)
    sheet = press.new_sheet(
        say("balancing.title", regime=PEAK) if len(tables) == 1 else say("balancing.title_both")
    )
    deviation_ls = max(table.deviation_ls for table in tables.values())
    notes = [say("balancing.note_signs"), say("balancing.note_end", value=deviation_ls)]
    Panels(sheet, [press.paper.foot], say).notes(notes)
    panels = Panels(sheet, [page], say)
    for block in _blocks(water, tables, press):
        panels.table(block)
    return panels.sheets
