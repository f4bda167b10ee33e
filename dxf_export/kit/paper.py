"""Paper sizes and the zones of a sheet, in millimetres from its lower left corner."""

from __future__ import annotations

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from hydraulics.inputs.features import XY

PANEL_MM = 185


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
    def centre(self) -> XY:
        return (self.left + self.right) / 2, (self.bottom + self.top) / 2

    @property
    def bounds(self) -> tuple[float, float, float, float]:
        return self.left, self.bottom, self.right, self.top

    def inset(self, margin: float) -> Zone:
        return Zone(
            self.left + margin, self.bottom + margin, self.right - margin, self.top - margin
        )

    def columns(self, count: int, gap: float = 6) -> list[Zone]:
        edges = np.linspace(self.left, self.right + gap, max(count, 1) + 1).tolist()
        return [Zone(left, self.bottom, right - gap, self.top) for left, right in pairwise(edges)]

    def rows(self, count: int, gap: float = 6) -> list[Zone]:
        """From the top down."""
        edges = np.linspace(self.top, self.bottom - gap, count + 1).tolist()
        return [Zone(self.left, low + gap, self.right, top) for top, low in pairwise(edges)]


@dataclass(frozen=True)
class Paper:
    name: str
    width: int
    height: int

    @property
    def frame(self) -> Zone:
        return Zone(20, 5, self.width - 5, self.height - 5)

    @property
    def title_block(self) -> Zone:
        return Zone(self.frame.right - PANEL_MM, 5, self.frame.right, 60)

    @property
    def side_panel(self) -> Zone:
        """Above the title block."""
        return Zone(self.title_block.left, 66, self.frame.right, self.frame.top - 4)

    @property
    def field(self) -> Zone:
        """Left of the side panel, under the heading."""
        return Zone(22, 7, self.title_block.left - 3, self.frame.top - 17)

    @property
    def body(self) -> Zone:
        """The whole width, between the heading and the title block."""
        return Zone(26, 64, self.frame.right - 4, self.frame.top - 18)

    @property
    def foot(self) -> Zone:
        """Left of the title block."""
        return Zone(26, 7, self.title_block.left - 6, 62)

    def columns(self, width: float, top: float | None = None) -> list[Zone]:
        """As many as fit at this width. Those clear of the title block reach the frame's foot."""
        whole = Zone(26, 9, self.frame.right - 4, top or self.side_panel.top)
        return [
            Zone(z.left, 9 if z.right < self.title_block.left else 66, z.right, z.top)
            for z in whole.columns(int((whole.width + 6) // (width + 6)))
        ]


PAPERS = {
    paper.name: paper
    for paper in (
        Paper("A0", 1189, 841),
        Paper("A1", 841, 594),
        Paper("A2", 594, 420),
        Paper("A3", 420, 297),
    )
}
