"""The room that a sheet's drawings leave, for things that are welcome there but not needed."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace

from dxf_export.kit.blocks import TableBlock
from dxf_export.kit.paper import Zone, largest_free_zone
from dxf_export.kit.sheet import Sheet
from dxf_export.tables.table import Table
from hydraulics.inputs.features import XY
from styles.wording import Wording

_CLEARANCE_MM = 2
_MOST_TABLE_PARTS = 3


class SpareRoom:
    def __init__(self, sheet: Sheet, taken: Iterable[Zone]) -> None:
        self._sheet, self._taken = sheet, [sheet.size.title_block, *taken]

    def largest_for(self, shape: XY) -> Zone:
        """Where a figure of these proportions can be drawn largest."""
        paper = self._sheet.size
        within = replace(paper.columns_area, top=paper.body.top)
        return largest_free_zone(
            within, [one.inset(-_CLEARANCE_MM).box for one in self._taken], shape
        )

    def offer(self, table: Table, say: Wording) -> None:
        """It is drawn whole, if need be in parts side by side, or not at all."""
        if not table.rows:
            return
        block = TableBlock.of(table, say)
        for count in range(1, _MOST_TABLE_PARTS + 1):
            inset = block.in_parts(count)
            room = self.largest_for((inset.width, inset.height))
            if inset.fits(room):
                used = replace(room, right=room.left + inset.width, bottom=room.top - inset.height)
                inset.draw(self._sheet.paper, used)
                self._taken.append(used)
                return
