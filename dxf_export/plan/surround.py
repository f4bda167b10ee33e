"""What stands round a map: its grid, match lines, key diagram, north arrow and scale bar."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from dxf_export.kit.canvas import LARGE, NORMAL, SMALL, Canvas
from dxf_export.kit.paper import Zone
from dxf_export.kit.symbols import GRID_CROSS, NORTH_ARROW
from dxf_export.plan.tiles import Tile
from styles.cad import text_width
from styles.wording import Wording

_GRID_MM = 100


def draw_grid(canvas: Canvas, zone: Zone) -> list[BaseGeometry]:
    """Crosses, with northings (X) on the left and eastings (Y) below. Returns the room taken."""
    step_m, taken = _GRID_MM * canvas.unit, []
    (west, south), (east, north) = (
        canvas.to_drawing(c) for c in (zone.inset(8).bounds[:2], zone.inset(8).bounds[2:])
    )
    eastings, northings = (
        np.arange(np.ceil(a / step_m), b / step_m) * step_m
        for a, b in ((west, east), (south, north))
    )
    for easting in eastings:
        x, text = canvas.to_paper((easting, 0))[0], f"Y={easting:.0f}"
        for northing in northings:
            taken.append(GRID_CROSS.put(canvas, canvas.to_paper((easting, northing))))
        if x > zone.left + 28:
            canvas.text(text, (x, zone.bottom + 2), align="left", angle_deg=90, layer="BASE-GRID")
            taken.append(
                shapely.box(x - 2, zone.bottom, x + 2, zone.bottom + 3 + text_width(text, SMALL))
            )
    for northing in northings:
        y, text = canvas.to_paper((0, northing))[1], f"X={northing:.0f}"
        canvas.text(text, (zone.left + 2, y), align="left", layer="BASE-GRID")
        taken.append(shapely.box(zone.left, y - 2, zone.left + 3 + text_width(text, SMALL), y + 2))
    return taken


def draw_match_lines(
    paper: Canvas, zone: Zone, tile: Tile, numbers: Mapping[Tile, int], say: Wording
) -> None:
    left, bottom, right, top = zone.bounds
    sides = {
        (-1, 0): ((left, bottom), (left, top), (-3, 0)),
        (1, 0): ((right, bottom), (right, top), (3, 0)),
        (0, -1): ((left, top), (right, top), (0, 3)),
        (0, 1): ((left, bottom), (right, bottom), (0, -3)),
    }
    for other, number in numbers.items():
        if side := sides.get((other.column - tile.column, other.row - tile.row)):
            start, end, shift = side
            paper.line([start, end], "SHEET-MATCH-LINES")
            x, y = np.mean([start, end], axis=0) + shift
            paper.text(
                say("plan.match_line", number=number), (x, y), 3.0, angle_deg=90 * bool(shift[0])
            )


def draw_key(
    paper: Canvas, zone: Zone, tile: Tile, numbers: Mapping[Tile, int], say: Wording
) -> None:
    """The sheet's own part is hatched."""
    paper.text(say("plan.key"), (zone.centre[0], zone.top - 4), LARGE)
    columns, rows = (1 + max(getattr(one, name) for one in numbers) for name in ("column", "row"))
    width, height = min(30, (zone.width - 10) / columns), min(24, (zone.height - 11) / rows)
    for one, number in numbers.items():
        x, y = zone.centre[0] + (one.column - columns / 2) * width, zone.top - 11 - one.row * height
        cell, middle = shapely.box(x, y - height, x + width, y), (x + width / 2, y - height / 2)
        paper.outline(cell, "NOTES-SYMBOLS")
        if one == tile:
            paper.fill(
                cell.difference(shapely.Point(middle).buffer(min(width, height) / 3)),
                "BUILDING-HATCH",
                "brick",
            )
        if min(width, height) >= 4.5:
            paper.text(
                str(number),
                middle,
                NORMAL if min(width, height) > 12 else SMALL,
                max_width=width - 0.8,
            )


def key_height(tiles: Sequence[Tile]) -> float:
    return min(11 + 24 * (1 + max(tile.row for tile in tiles)), 110)


def draw_orientation(paper: Canvas, zone: Zone, scale: int, say: Wording) -> None:
    x, y = zone.left + 17, zone.centre[1]
    NORTH_ARROW.put(paper, (x, y - 5))
    paper.text(say("plan.north"), (x, y + 15), LARGE)
    for step in range(6):
        left = zone.left + 55 + 20 * step
        paper.text(say.short_number(20 * step * scale / 1000), (left, y + 1))
        if step < 5:
            paper.rectangle(left, y - 4, left + 20, y - 2, "NOTES-SYMBOLS")
        if step % 2 == 0:
            paper.fill(shapely.box(left, y - 4, left + 20, y - 2), "NOTES-SYMBOLS")
    paper.text(say("unit.m"), (zone.left + 165, y + 1), align="left")
