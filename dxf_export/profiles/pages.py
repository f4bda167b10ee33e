"""The sheets that a profile's bands go on, and what stands in the room that the bands leave."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Generic

from dxf_export.kit.blocks import GAP_MM, notes_height
from dxf_export.kit.panels import Panels
from dxf_export.kit.paper import COLUMN_FOOT_MM, PAPERS, ZONE_GAP_MM, Paper, Zone
from dxf_export.kit.sheet import Sheet
from dxf_export.kit.spare_room import SpareRoom
from dxf_export.profiles.cutting import Page, Room, T, cut_to_fit, outline_of, pack
from dxf_export.profiles.route_key import RouteKey
from dxf_export.tables.table import Table
from styles.wording import Wording

_SMALLER_PAPER = PAPERS["A2"]


@dataclass(frozen=True)
class ProfilePage(Generic[T]):
    paper: Paper
    room: Room
    bands: Page[T]

    def surround(
        self,
        sheet: Sheet,
        notes: Sequence[str],
        tables: Sequence[Table],
        key: RouteKey,
        say: Wording,
    ) -> list[Sheet]:
        """The notes; and where there is room, the tables and a key plan."""
        bands = list(outline_of(self.bands, self.room))
        for_notes = self._for_notes(notes, min(zone.bottom for zone in bands))
        panels = Panels(sheet, [for_notes], say)
        panels.notes(notes)
        spare = SpareRoom(sheet, [*bands, *panels.used])
        for table in tables:
            spare.offer(table, say)
        key.draw(sheet.paper, spare.largest_for(key.shape), say)
        return panels.finish()

    def _for_notes(self, notes: Sequence[str], lowest_mm: float) -> Zone:
        """Under the bands; or over the title block, where they reach the frame's foot."""
        foot, panel = self.paper.foot, self.paper.side_panel
        if self.room.zone.right < panel.left:
            return replace(
                panel, top=min(panel.top, panel.bottom + notes_height(notes, panel.width))
            )
        needed_mm = foot.bottom + notes_height(notes, foot.width) + GAP_MM
        return replace(foot, top=max(foot.top, min(needed_mm, lowest_mm - 2)))


def profile_pages(
    routes: Sequence[Sequence[T]], paper: Paper, room: Room, only_main: bool = False
) -> list[ProfilePage[T]]:
    """`room` tells what the bands need; its zone is chosen here."""
    pieces, room = cut_to_fit(routes, _rooms(paper, room), only_main)
    first, *later = (ProfilePage(paper, room, bands) for bands in pack(pieces, room))
    return [first, *map(_on_smaller_paper, later)]


def _rooms(paper: Paper, like: Room) -> list[Room]:
    """Across the sheet above the title block, or down the whole height beside it."""
    beside = replace(paper.body, right=paper.title_block.left - ZONE_GAP_MM, bottom=COLUMN_FOOT_MM)
    return [replace(like, zone=paper.body), replace(like, zone=beside)]


def _on_smaller_paper(page: ProfilePage[T]) -> ProfilePage[T]:
    """If the same bands fit there."""
    if page.paper.width <= _SMALLER_PAPER.width:
        return page
    pieces = [piece for piece, _, _ in page.bands]
    for room in _rooms(_SMALLER_PAPER, page.room):
        bands, *more = pack(pieces, room)
        if not more and all(room.holds(piece) for piece in pieces):
            return ProfilePage(_SMALLER_PAPER, room, bands)
    return page
