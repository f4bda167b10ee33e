"""The Lobachev–Cross tables of the peak hour and the fire, as they are handed in."""

from __future__ import annotations

from collections.abc import Mapping

from dxf_export.kit.blocks import Notes, TableBlock
from dxf_export.kit.flow import Page, pages_of, sheets_of
from dxf_export.kit.sheet import Press, Sheet
from dxf_export.kit.spare_room import SpareRoom
from dxf_export.tables.water import balancing_tables
from dxf_export.water.first_flows import draw_first_flows, first_flows_view
from dxf_export.water.views import View, size_on_ground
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
        if len(pages := _pages(water, both, own)) == 1:
            title = "balancing.title_both" if len(both) > 1 else "balancing.title"
            return _sheets(press.say(title, regime=PEAK), water, both, pages, own)
    peak = {PEAK: tables[PEAK]}
    title = press.say("balancing.title", regime=PEAK)
    return _sheets(title, water, peak, _pages(water, peak, press), press)


def _sheets(
    title: str,
    water: WaterDesign,
    tables: Mapping[str, Balancing],
    pages: list[Page],
    press: Press,
) -> list[Sheet]:
    """The room that the tables leave shows the flows that they start from."""
    sheets = sheets_of(title, pages, press)
    views = _views(water, SpareRoom(sheets[-1], pages[-1].covered), len(tables))
    for (regime, table), view in zip(tables.items(), views, strict=False):
        draw_first_flows(sheets[-1].paper, view, water, table, regime, press.say)
    return sheets


def _views(water: WaterDesign, spare: SpareRoom, most: int) -> list[View]:
    """As many as can be read, side by side or one over the other."""
    width, height = (max(side_m, 1) for side_m in size_on_ground(water.graph))
    for count in range(most, 0, -1):
        beside, stacked = (
            [view for zone in zones if (view := first_flows_view(water, zone))]
            for zones in (
                spare.largest_for((count * width, height)).columns(count),
                spare.largest_for((width, count * height)).rows(count),
            )
        )
        if views := max(beside, stacked, key=lambda own: sum(view.mm_per_m for view in own)):
            return views
    return []


def _pages(water: WaterDesign, tables: Mapping[str, Balancing], press: Press) -> list[Page]:
    say, across = press.say, int((press.paper.body.width - _RING_COLUMNS_MM) // _ROUND_MM)
    blocks = [
        TableBlock.of(part, say)
        for name, table in tables.items()
        for part in balancing_tables(water, table, name, across, say)
    ]
    deviation_ls = max(table.deviation_ls for table in tables.values())
    notes = [say("balancing.note_signs"), say("balancing.note_end", value=deviation_ls)]
    return pages_of([*blocks, Notes.of(notes, say)], press.paper)
