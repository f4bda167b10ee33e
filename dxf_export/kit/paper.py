"""Paper sizes and the zones of a sheet, in millimetres from its lower left corner."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Any

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from hydraulics.inputs.features import XY

PANEL_MM = 185  # the title block's width, and so that of the tables above it
ZONE_GAP_MM = 6
COLUMN_FOOT_MM = 9  # where a column ends, if it is clear of the title block

_FILING_MARGIN_MM = 20
_MARGIN_MM = 5
_TITLE_BLOCK_TOP_MM = _MARGIN_MM + 55
_PANEL_FOOT_MM = _TITLE_BLOCK_TOP_MM + ZONE_GAP_MM
_BODY_LEFT_MM = _FILING_MARGIN_MM + ZONE_GAP_MM
_FREE_CELL_MM = 6
_PADDING_MM = 4  # inside the frame


@dataclass(frozen=True)
class Zone:
    left: float
    bottom: float
    right: float
    top: float

    @property
    def width(self) -> float:
        return self.right - self.left

    @property
    def height(self) -> float:
        return self.top - self.bottom

    @property
    def area(self) -> float:
        return self.width * self.height

    @property
    def shorter_side(self) -> float:
        return min(self.width, self.height)

    @property
    def centre(self) -> XY:
        return (self.left + self.right) / 2, (self.bottom + self.top) / 2

    @property
    def bounds(self) -> tuple[float, float, float, float]:
        return self.left, self.bottom, self.right, self.top

    @property
    def box(self) -> shapely.Polygon:
        return shapely.box(*self.bounds)

    def inset(self, margin: float) -> Zone:
        return Zone(
            self.left + margin, self.bottom + margin, self.right - margin, self.top - margin
        )

    def columns(self, count: int, gap: float = ZONE_GAP_MM) -> list[Zone]:
        edges = np.linspace(self.left, self.right + gap, max(count, 1) + 1).tolist()
        return [Zone(left, self.bottom, right - gap, self.top) for left, right in pairwise(edges)]

    def rows(self, count: int, gap: float = ZONE_GAP_MM) -> list[Zone]:
        """From the top down."""
        edges = np.linspace(self.top, self.bottom - gap, count + 1).tolist()
        return [Zone(self.left, low + gap, self.right, top) for top, low in pairwise(edges)]


def largest_free_zone(within: Zone, taken: Sequence[BaseGeometry], shape: XY | None = None) -> Zone:
    """The largest rectangle that touches none of these, to within a cell of a grid.

    Given a width and a height, it is that in which a figure of that shape can be drawn largest.
    """

    def merit(width: Any, height: Any) -> Any:
        return np.minimum(width / shape[0], height / shape[1]) if shape else width * height

    xs = np.arange(within.left, within.right, _FREE_CELL_MM)
    ys = np.arange(within.bottom, within.top, _FREE_CELL_MM)
    cells = shapely.box(xs[:-1], ys[:-1, None], xs[1:], ys[1:, None])
    is_free = np.ones(cells.shape, dtype=bool)
    is_free.flat[shapely.STRtree(cells.ravel()).query(taken, "intersects")[1]] = False
    best, columns = Zone(0, 0, 0, 0), np.arange(cells.shape[1])
    for low in range(len(is_free)):
        # Row by row upward: the columns that are still free, and the width that ends at each.
        is_open = np.logical_and.accumulate(is_free[low:])
        widths = columns - np.maximum.accumulate(np.where(is_open, -1, columns), axis=1)
        merits = merit(widths, np.arange(1, len(widths) + 1)[:, None])
        row, last = np.unravel_index(merits.argmax(), merits.shape)
        zone = Zone(xs[last + 1 - widths[row, last]], ys[low], xs[last + 1], ys[low + row + 1])
        best = max(best, zone, key=lambda one: merit(one.width, one.height))
    return Zone(*map(float, best.bounds))


@dataclass(frozen=True)
class Paper:
    name: str
    width: int
    height: int

    @property
    def frame(self) -> Zone:
        return Zone(
            _FILING_MARGIN_MM, _MARGIN_MM, self.width - _MARGIN_MM, self.height - _MARGIN_MM
        )

    @property
    def title_block(self) -> Zone:
        return Zone(self.frame.right - PANEL_MM, _MARGIN_MM, self.frame.right, _TITLE_BLOCK_TOP_MM)

    @property
    def side_panel(self) -> Zone:
        """Above the title block."""
        return Zone(
            self.title_block.left, _PANEL_FOOT_MM, self.frame.right, self.frame.top - _PADDING_MM
        )

    @property
    def field(self) -> Zone:
        """Left of the side panel, under the heading."""
        return Zone(22, 7, self.title_block.left - 3, self.frame.top - 17)

    @property
    def body(self) -> Zone:
        """The whole width, between the heading and the title block."""
        return Zone(_BODY_LEFT_MM, 64, self.frame.right - _PADDING_MM, self.frame.top - 18)

    @property
    def foot(self) -> Zone:
        """Left of the title block."""
        return Zone(_BODY_LEFT_MM, 7, self.title_block.left - ZONE_GAP_MM, 62)

    @property
    def columns_area(self) -> Zone:
        """All of the frame but its padding. The title block takes a corner of it."""
        return Zone(_BODY_LEFT_MM, COLUMN_FOOT_MM, self.body.right, self.side_panel.top)

    def clear_of_title_block(self, zone: Zone) -> Zone:
        if zone.right < self.title_block.left:
            return zone
        return replace(zone, bottom=max(zone.bottom, _PANEL_FOOT_MM))

    def columns(self, width: float, top: float | None = None) -> list[Zone]:
        """As many as fit at this width. Those clear of the title block reach the frame's foot."""
        whole = replace(self.columns_area, top=top or self.side_panel.top)
        count = int((whole.width + ZONE_GAP_MM) // (width + ZONE_GAP_MM))
        return [self.clear_of_title_block(zone) for zone in whole.columns(count)]


PAPERS = {
    paper.name: paper
    for paper in (
        Paper("A0", 1189, 841),
        Paper("A1", 841, 594),
        Paper("A2", 594, 420),
        Paper("A3", 420, 297),
    )
}
