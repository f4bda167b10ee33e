"""The wind rose: how often the wind blows from each of the eight points."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial

import shapely

from dxf_export.kit.blocks import Inset
from dxf_export.kit.canvas import MEDIUM, NORMAL, Canvas, polar
from dxf_export.kit.paper import Zone
from styles.wording import Wording

_SIDE_MM = 72
_TITLE_MM = 8
_LETTERING_MM = 12
_LAYER = "NOTES-SYMBOLS"


def wind_rose(percents: Sequence[float], say: Wording) -> Inset:
    """`percents` go clockwise from the north."""
    return Inset(_SIDE_MM, _SIDE_MM, partial(_draw, percents=percents, say=say))


def _draw(paper: Canvas, zone: Zone, percents: Sequence[float], say: Wording) -> None:
    paper.text(say("plan.wind_rose"), (zone.centre[0], zone.top - 3), NORMAL)
    centre = zone.centre[0], zone.centre[1] - _TITLE_MM / 2
    radius = (zone.shorter_side - _TITLE_MM) / 2 - _LETTERING_MM
    tips = []
    for number, name in enumerate(say("plan.wind_points").split("|")):
        angle_deg, percent = 90 - 45 * number, percents[number]
        tips.append(polar(centre, angle_deg, radius * percent / max(percents)))
        paper.line([centre, polar(centre, angle_deg, radius)], "NOTES-LEADERS")
        x, y = polar(centre, angle_deg, radius + _LETTERING_MM * 0.6)
        paper.text(name, (x, y + 2.2), MEDIUM)
        paper.text(say.short_number(percent), (x, y - 2.2))
    paper.line(tips, "TABLE-THICK", closed=True)
    for first, second in zip(tips[::2], tips[1::2], strict=True):
        if (wedge := shapely.Polygon([centre, first, second])).area:
            paper.fill(wedge, _LAYER)
