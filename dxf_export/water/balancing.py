"""The Lobachev–Cross tables of the peak hour and the fire, as they are handed in."""

from __future__ import annotations

from collections.abc import Mapping

from dxf_export.kit.blocks import Block, Notes, TableBlock
from dxf_export.kit.flow import flowed_sheets, pages_of
from dxf_export.kit.sheet import Press, Sheet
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
    for own in (press.at_most("A3"), press.at_most("A2"), press):
        if len(pages_of(blocks := _blocks(water, both, own), own.paper)) == 1:
            title = "balancing.title_both" if len(both) > 1 else "balancing.title"
            return flowed_sheets(press.say(title, regime=PEAK), blocks, own)
    blocks = _blocks(water, {PEAK: tables[PEAK]}, press)
    return flowed_sheets(press.say("balancing.title", regime=PEAK), blocks, press)


def _blocks(water: WaterDesign, tables: Mapping[str, Balancing], press: Press) -> list[Block]:
    say, across = press.say, int((press.paper.body.width - _RING_COLUMNS_MM) // _ROUND_MM)
    blocks = [
        TableBlock.of(part, say)
        for name, table in tables.items()
        for part in balancing_tables(water, table, name, across, say)
    ]
    deviation_ls = max(table.deviation_ls for table in tables.values())
    notes = [say("balancing.note_signs"), say("balancing.note_end", value=deviation_ls)]
    return [*blocks, Notes.of(notes, say)]
