"""What stands round a map: its grid, match lines, key diagram, north arrow and scale bar."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from functools import partial
from itertools import product

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from dxf_export.kit.blocks import Inset
from dxf_export.kit.canvas import LARGE, MEDIUM, NORMAL, SMALL, Canvas, polar
from dxf_export.kit.paper import Zone
from dxf_export.kit.symbols import GRID_CROSS, NORTH_ARROW
from dxf_export.plan.tiles import Tile
from hydraulics.inputs.features import XY
from styles.cad import text_width
from styles.wording import Wording

_GRID_MM = 100
_GRID_MARGIN_MM = 8
_FIGURES_MM = 28  # the strips at the left and the foot that coordinates are written in
_KEY_TITLE_MM = 11
_KEY_CELL_MM = 30, 24  # at most
_TALLEST_KEY_MM = 110
_LEAST_NUMBERED_CELL_MM = 4.5
_ROOMY_CELL_MM = 12
_INSET_MM = 145
_BAR_STEPS = 5
_BAR_STEP_MM = 20


def draw_grid(canvas: Canvas, zone: Zone, pipes: Sequence[BaseGeometry]) -> list[BaseGeometry]:
    """Crosses, with northings (X) on the left and eastings (Y) below, where no pipe is in the way.

    Returns the room taken.
    """
    step_m, inner = _GRID_MM * canvas.unit, zone.inset(_GRID_MARGIN_MM)
    west, south = canvas.to_drawing((inner.left, inner.bottom))
    east, north = canvas.to_drawing((inner.right, inner.top))
    eastings, northings = (
        np.arange(np.ceil(a / step_m), b / step_m) * step_m
        for a, b in ((west, east), (south, north))
    )
    taken: list[BaseGeometry] = [
        GRID_CROSS.put(canvas, (x, y))
        for x, y in map(canvas.to_paper, product(eastings, northings))
        if x > zone.left + _FIGURES_MM and y > zone.bottom + _FIGURES_MM
    ]
    in_the_way = shapely.STRtree(pipes)

    def letter(text: str, start: XY, angle_deg: float) -> None:
        end = polar(start, angle_deg, text_width(text, SMALL) + 1)
        room = shapely.LineString([start, end]).buffer(2, cap_style="square")
        if not len(in_the_way.query(room, "intersects")):
            canvas.text(text, start, align="left", angle_deg=angle_deg, layer="BASE-GRID")
            taken.append(room)

    for easting in eastings:
        if (x := canvas.to_paper((easting, 0))[0]) > zone.left + _FIGURES_MM:
            letter(f"Y={round(easting)}", (x, zone.bottom + 2), 90)
    for northing in northings:
        letter(f"X={round(northing)}", (zone.left + 2, canvas.to_paper((0, northing))[1]), 0)
    return taken


def draw_match_lines(
    paper: Canvas, zone: Zone, tile: Tile, numbers: Mapping[Tile, int], say: Wording
) -> None:
    left, bottom, right, top = zone.bounds
    # By the step to the neighbour, in columns and rows: the line's ends, and the shift of its text.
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
                say("plan.match_line", number=number),
                (x, y),
                MEDIUM,
                angle_deg=90 if shift[0] else 0,
            )


def key_of(tile: Tile, numbers: Mapping[Tile, int], size: float, say: Wording) -> Inset:
    """How the parts lie, with the sheet's own one hatched. `size` is a share of the usual."""
    rows = 1 + max(one.row for one in numbers)
    height = min(_KEY_TITLE_MM + _KEY_CELL_MM[1] * rows, _TALLEST_KEY_MM)
    return Inset(_INSET_MM, size * height, partial(_draw_key, tile=tile, numbers=numbers, say=say))


def _draw_key(
    paper: Canvas, zone: Zone, tile: Tile, numbers: Mapping[Tile, int], say: Wording
) -> None:
    paper.text(say("plan.key"), (zone.centre[0], zone.top - 4), LARGE)
    columns = 1 + max(one.column for one in numbers)
    rows = 1 + max(one.row for one in numbers)
    width = min(_KEY_CELL_MM[0], (zone.width - 10) / columns)
    height = min(_KEY_CELL_MM[1], (zone.height - _KEY_TITLE_MM) / rows)
    for one, number in numbers.items():
        x = zone.centre[0] + (one.column - columns / 2) * width
        y = zone.top - _KEY_TITLE_MM - one.row * height
        cell, middle = shapely.box(x, y - height, x + width, y), (x + width / 2, y - height / 2)
        paper.outline(cell, "NOTES-SYMBOLS")
        if one == tile:
            paper.fill(
                cell.difference(shapely.Point(middle).buffer(min(width, height) / 3)),
                "BUILDING-HATCH",
                "brick",
            )
        if min(width, height) >= _LEAST_NUMBERED_CELL_MM:
            paper.text(
                str(number),
                middle,
                NORMAL if min(width, height) > _ROOMY_CELL_MM else SMALL,
                max_width=width - 0.8,
            )


def orientation_of(scale: int, say: Wording) -> Inset:
    """The north arrow and the scale bar."""
    return Inset(_INSET_MM, 40, partial(_draw_orientation, scale=scale, say=say))


def _draw_orientation(paper: Canvas, zone: Zone, scale: int, say: Wording) -> None:
    x, y = zone.left + 14, zone.centre[1]
    NORTH_ARROW.put(paper, (x, y - 5))
    paper.text(say("plan.north"), (x, y + 15), LARGE)
    for step in range(_BAR_STEPS + 1):
        left = zone.left + 32 + _BAR_STEP_MM * step
        paper.text(say.short_number(_BAR_STEP_MM * step * scale / 1000), (left, y + 1))
        if step < _BAR_STEPS:
            paper.rectangle(left, y - 4, left + _BAR_STEP_MM, y - 2, "NOTES-SYMBOLS")
        if step % 2 == 0:
            paper.fill(shapely.box(left, y - 4, left + _BAR_STEP_MM, y - 2), "NOTES-SYMBOLS")
    paper.text(say("unit.m"), (zone.left + 139, y + 1), align="left")
