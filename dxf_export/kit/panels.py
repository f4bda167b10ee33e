"""The free zones of a sheet, filled in turn. What they do not hold goes on further sheets."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from dxf_export.kit.blocks import GAP_MM, Block, Notes, TableBlock
from dxf_export.kit.flow import flowed_sheets
from dxf_export.kit.paper import Zone
from dxf_export.kit.sheet import Press, Sheet
from dxf_export.tables.table import Table, in_blocks
from styles.wording import Wording


class Panels:
    def __init__(self, sheet: Sheet, zones: Sequence[Zone], say: Wording) -> None:
        self.used: list[Zone] = []
        self.left_over: list[Block] = []
        self._sheet, self._say = sheet, say
        self._zones = list(zones)  # the first is what is left of the present one
        self._widest_mm = max(zone.width for zone in zones)

    @property
    def room(self) -> Zone:
        """What is left of the present zone."""
        zone = self._zones[0]
        return replace(zone, top=zone.bottom) if self.left_over else zone

    def finish(self) -> list[Sheet]:
        """The sheet, and those that the rest takes."""
        return [self._sheet, *self.further_sheets()]

    def further_sheets(self) -> list[Sheet]:
        press = Press(self._say, self._sheet.size, self._sheet.kind)
        return flowed_sheets(self._sheet.title, self.left_over, press, is_sequel=True)

    def table(self, table: Table) -> None:
        """One that is a little too wide for every zone is squeezed; a far wider one is split."""
        if table.rows:
            for columns in in_blocks(table, self._sheet.size.columns_area.width):
                self.put(TableBlock.of(columns.squeezed_to(self._widest_mm), self._say))

    def notes(self, notes: Sequence[str], first_number: int = 1) -> None:
        if notes:
            self.put(Notes.of(notes, self._say, first_number))

    def put(self, block: Block) -> None:
        while not self.left_over:
            room = self._zones[0]
            part, rest = block.cut(room)
            if part:
                self.used.append(replace(room, bottom=room.top - part.height))
                part.draw(self._sheet.paper, self.used[-1])
                self._zones[0] = replace(room, top=room.top - part.height - GAP_MM)
            if rest is None:
                return
            block = rest
            if part and room.width >= 2 * part.width + GAP_MM:  # it goes on beside itself
                self._zones[0] = replace(room, left=room.left + part.width + GAP_MM)
            elif not self.next_zone():
                break
        self.left_over.append(block)

    def next_zone(self) -> bool:
        """Leaves the rest of this zone empty, if the sheet has another."""
        has_another = len(self._zones) > 1
        if has_another:
            del self._zones[0]
        return has_another
