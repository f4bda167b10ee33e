"""Blocks that flow down the columns of sheets of their own. The end takes a smaller paper."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from dxf_export.kit.blocks import GAP_MM, Block, Notes
from dxf_export.kit.paper import PAPERS, ZONE_GAP_MM, Paper, Zone, largest_free_zone
from dxf_export.kit.sheet import Press, Sheet

_MOST_SHEETS_FOR_AN_END = 3
_A3_MM2 = PAPERS["A3"].width * PAPERS["A3"].height


@dataclass(frozen=True)
class Page:
    paper: Paper
    placed: Sequence[tuple[Block, Zone]]
    rest: Sequence[Block]  # for the pages after it

    @property
    def covered(self) -> list[Zone]:
        return [zone for _, zone in self.placed]

    def draw(self, sheet: Sheet) -> None:
        for block, zone in self.placed:
            block.draw(sheet.paper, zone)


def flowed_sheets(
    title: str, blocks: Sequence[Block], press: Press, is_sequel: bool = False
) -> list[Sheet]:
    return sheets_of(title, pages_of(blocks, press.paper), press, is_sequel)


def sheets_of(
    title: str, pages: Sequence[Page], press: Press, is_sequel: bool = False
) -> list[Sheet]:
    sheets: list[Sheet] = []
    for page in pages:
        own = press.say("sheet.continued", title=title) if sheets or is_sequel else title
        sheets.append(Sheet(press.kind, own, page.paper))
        page.draw(sheets[-1])
    return sheets


def pages_of(blocks: Sequence[Block], usual: Paper) -> list[Page]:
    """Every block must fit the width of the usual paper."""
    pages: list[Page] = []
    while blocks:
        page = _page(blocks, usual)
        if not page.placed:  # as a row with pages of text in one cell: it is drawn all the same
            page = Page(usual, [(blocks[0], usual.columns_area)], blocks[1:])
        elif not page.rest:
            return [*pages, *_on_least_paper(blocks, usual)]
        pages.append(page)
        blocks = page.rest
    return pages


def _on_least_paper(blocks: Sequence[Block], usual: Paper) -> list[Page]:
    """One smaller sheet, or a few if they are less paper together: three A3 for an A1."""
    ways = _ways_within(blocks, usual, _MOST_SHEETS_FOR_AN_END)
    return min(ways, key=lambda pages: (_a3_sheets(pages), len(pages)))


def _ways_within(blocks: Sequence[Block], largest: Paper, sheets: int) -> Iterator[list[Page]]:
    for paper in PAPERS.values():
        if paper.width <= largest.width and (page := _page(blocks, paper)).placed:
            if not page.rest:
                yield [page]
            elif sheets > 1:
                yield from ([page, *later] for later in _ways_within(page.rest, paper, sheets - 1))


def _a3_sheets(pages: Sequence[Page]) -> int:
    """Whole ones, as the formats' sides are rounded to the millimetre."""
    return sum(round(page.paper.width * page.paper.height / _A3_MM2) for page in pages)


def _page(blocks: Sequence[Block], paper: Paper) -> Page:
    """A column is as wide as its widest block. A narrow table goes on beside itself within it."""
    area, waiting = paper.columns_area, list(blocks)
    if blocks[0].width > area.width:  # the specification's form spans an A3's frame
        area = replace(area, left=paper.frame.left, right=paper.frame.right)
    placed: list[tuple[Block, Zone]] = []
    left, top, column_right = area.left, area.top, area.left
    while waiting:
        right = min(left + waiting[0].width, area.right)
        room = paper.clear_of_title_block(Zone(left, area.bottom, right, top))
        part, rest = waiting[0].cut(room)
        if rest and isinstance(rest, Notes) and top < area.top:  # they are read together
            part, rest = None, waiting[0]
        if part:
            placed.append((part, replace(room, bottom=top - part.height)))
            column_right = max(column_right, right)
        if part and rest is None:
            del waiting[0]
            top -= part.height + GAP_MM
        elif part is None and top == area.top:
            break
        elif rest:
            waiting[0] = rest
            step_mm = ZONE_GAP_MM + rest.width
            is_last_column = column_right + step_mm > area.right
            if part and (right + step_mm <= column_right or is_last_column):
                left = right + ZONE_GAP_MM
            else:
                left, top = column_right + ZONE_GAP_MM, area.top
    page = Page(paper, placed, waiting)
    return _with_notes(page) if placed and waiting and isinstance(waiting[0], Notes) else page


def _with_notes(page: Page) -> Page:
    """They are never parted from their tables: they take a free corner, or the last rows go on."""
    paper, (notes, *later) = page.paper, page.rest
    zones = [paper.title_block, *page.covered]
    free = largest_free_zone(paper.columns_area, [zone.inset(-2).box for zone in zones])
    part, rest = notes.cut(free)
    if part and rest is None:
        return Page(
            paper, [*page.placed, (part, replace(free, bottom=free.top - part.height))], later
        )
    *kept, (last, zone) = page.placed
    part, rest = last.cut(replace(zone, bottom=zone.bottom + 1))
    if part and rest:
        return Page(paper, [*kept, (part, zone)], [rest, *page.rest])
    return Page(paper, kept, [last, *page.rest]) if kept else page
