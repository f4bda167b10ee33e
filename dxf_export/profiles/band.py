"""A profile's graph over its table: scales, ordinates and the kinds of row that both use."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import groupby, pairwise

import numpy as np
import shapely

from dxf_export.kit.canvas import NORMAL, SMALL, Canvas
from hydraulics.arrays import Floats
from hydraulics.inputs.features import XY
from styles.cad import text_width, wrapped
from styles.wording import Wording

CAPTION_MM = 60
COLUMN_MM = 8.0  # an ordinate with a turned value on each side
HORIZONTAL_SCALES = (500, 1000, 2000, 5000)

DEPTHS_MM = 16  # above the ground, for the depths
_LEAD_IN_MM = 14
_LEAD_OUT_MM = 8
SIDES_MM = CAPTION_MM + _LEAD_IN_MM + _LEAD_OUT_MM  # a band's width beyond its run
_SHAFT_HALF_MM = 0.8
_TWO_LINES_FROM_MM = 2.0
_FAN_MM = 6  # over the table, where ordinates slant to columns that were pushed apart
_UNDER_LOWEST_MM = 22
_UPRIGHT_MM = 3.6  # the width that an upright text takes
_FOOTNOTE_SHIFTS_MM = -2.2, 2.2, -5.8, 5.8  # from its ordinate, in the order tried
_NARROWEST_FOOTNOTE = 0.7  # of its natural width
_VALUE_SHIFT_MM = 2.1  # from its ordinate
_ROW_MM = 10
_TURNED_ROW_MM = 15
_LINE_MM = 4
_ABOVE_ANY_SHEET_MM = 10_000


@dataclass(frozen=True)
class Scales:
    horizontal: int
    vertical: int
    under_mm: float = _UNDER_LOWEST_MM  # between the datum and the lowest level

    def width_mm(self, distances_m: Sequence[float]) -> float:
        return float(self.columns_mm(distances_m)[-1])

    def columns_mm(self, distances_m: Sequence[float]) -> Floats:
        """Where the table's columns stand: true to scale, but pushed apart where too close."""
        true_mm = self._true_mm(distances_m)
        room_mm = COLUMN_MM * np.arange(len(true_mm))
        # Pushed to the right, or to the left, they are clear of each other; so is the mean.
        rightward = np.maximum.accumulate(true_mm - room_mm)
        leftward = np.minimum.accumulate((true_mm - room_mm)[::-1])[::-1]
        return np.asarray(np.maximum((rightward + leftward) / 2, 0) + room_mm)

    def drift_mm(self, distances_m: Sequence[float]) -> float:
        """The farthest that a column is pushed from its place."""
        return float(np.abs(self.columns_mm(distances_m) - self._true_mm(distances_m)).max())

    def _true_mm(self, distances_m: Sequence[float]) -> Floats:
        return np.asarray((np.array(distances_m) - distances_m[0]) * 1000 / self.horizontal)

    def datum_m(self, lowest_m: float) -> int:
        step_m = self.step_m
        return math.floor((lowest_m - self.under_mm * self.vertical / 1000) / step_m) * step_m

    def graph_mm(self, lowest_m: float, highest_m: float) -> float:
        return _FAN_MM + (highest_m - self.datum_m(lowest_m)) * 1000 / self.vertical

    @property
    def step_m(self) -> int:
        return max(1, self.vertical // 100)


def places_in_a_row(xs: Sequence[float], are_first: Sequence[bool]) -> dict[int, float]:
    """For upright texts, by index: in order, clear of each other, and each near its own x."""
    places: dict[int, float] = {}
    for index in sorted(range(len(xs)), key=lambda one: not are_first[one]):
        low = max(
            (x + _UPRIGHT_MM for other, x in places.items() if other < index), default=-np.inf
        )
        high = min(
            (x - _UPRIGHT_MM for other, x in places.items() if other > index), default=np.inf
        )
        x = min(max(xs[index], low), high)
        if low <= high and abs(x - xs[index]) <= _UPRIGHT_MM:
            places[index] = x
    return places


class Band:
    """Rows are added from the top down; `bottom` is then where the table ends."""

    def __init__(
        self,
        canvas: Canvas,
        distances_m: Sequence[float],
        levels_m: tuple[float, float],
        scales: Scales,
        top: float,
        say: Wording,
        left: float,
    ) -> None:
        self._canvas, self._scales, self._say = canvas, scales, say
        self._start_m = distances_m[0]
        columns_mm = scales.columns_mm(distances_m)
        self.left = left
        self._zero = self.left + CAPTION_MM + _LEAD_IN_MM
        self.right = self._zero + columns_mm[-1] + _LEAD_OUT_MM
        self.columns = [float(self._zero + column) for column in columns_mm]
        self._datum_m = scales.datum_m(levels_m[0])
        self.bottom = self._table_top = top - scales.graph_mm(*levels_m)
        self.floor = self._table_top + _FAN_MM
        self._uprights: list[float] = []
        self._footnotes: list[float] = []
        self._draw_level_scale(levels_m[1])
        for column, distance_m in zip(self.columns, distances_m, strict=True):
            canvas.line(
                [(column, self.bottom), (self.x(distance_m), self.floor)], "PROFILE-ORDINATES"
            )

    def x(self, distance_m: float) -> float:
        return float(self._zero + (distance_m - self._start_m) * 1000 / self._scales.horizontal)

    def y(self, level_m: float) -> float:
        return float(self._table_top + (level_m - self._datum_m) * 1000 / self._scales.vertical)

    def point(self, distance_m: float, level_m: float) -> XY:
        return self.x(distance_m), self.y(level_m)

    def ordinate(self, distance_m: float, level_m: float) -> None:
        foot = self.x(distance_m), self.floor
        self._uprights.append(foot[0])
        self._canvas.line([foot, self.point(distance_m, level_m)], "PROFILE-ORDINATES")

    def ground(self, surface: Floats, groundwater_m: float | None) -> None:
        line = shapely.LineString(surface).simplify(0.05)
        self._canvas.outline(line, "PROFILE-GROUND")
        if groundwater_m is not None:
            sunk = shapely.transform(line, lambda xy: xy - (0, self.y(groundwater_m) - self.y(0)))
            seen = sunk.intersection(
                shapely.box(self.left, self.floor, self.right, _ABOVE_ANY_SHEET_MM)
            )
            self._canvas.outline(seen, "PROFILE-GROUNDWATER")

    def footnote(self, distance_m: float, text: str, ceiling: Floats) -> None:
        """Upright beside an ordinate and under `ceiling`, if it is clear there. Draw them last."""
        for shift in _FOOTNOTE_SHIFTS_MM:
            x = self.x(distance_m) + shift
            room = np.interp(x + np.linspace(-2.5, 2.5, 6), *ceiling.T).min() - self.floor - 5
            if (
                all(abs(x - other) >= 2 for other in self._uprights)
                and all(abs(x - other) >= _UPRIGHT_MM for other in self._footnotes)
                and room >= _NARROWEST_FOOTNOTE * text_width(text, SMALL)
            ):
                self._footnotes.append(x)
                self._canvas.text(
                    text, (x, self.floor + 1), align="left", angle_deg=90, max_width=room
                )
                return

    def pipe_edges_m(self, diameter_mm: int) -> list[float]:
        """Above the invert: a pipe has two lines only where they can be told apart."""
        is_wide = diameter_mm / self._scales.vertical >= _TWO_LINES_FROM_MM
        return [0.0, diameter_mm / 1000] if is_wide else [0.0]

    def shaft(self, distance_m: float, floor_m: float, ground_m: float, layer: str) -> None:
        x, bottom = self.point(distance_m, floor_m)
        left, right = x - _SHAFT_HALF_MM, x + _SHAFT_HALF_MM
        self._canvas.rectangle(left, bottom, right, self.y(ground_m), layer)
        self._canvas.line([(left - 0.4, bottom - 0.3), (right + 0.4, bottom - 0.3)], "TABLE-THICK")

    def depths(
        self, feet: Sequence[XY], texts: Sequence[str], surface: Floats, are_first: Sequence[bool]
    ) -> None:
        """An ordinate up to each foot, a distance and a level, and its text above the ground.

        Far from its ordinate a depth would be read for another's, so a crowded one is left out.
        """
        for foot in feet:
            self.ordinate(*foot)
        for index, x in places_in_a_row([self.x(at_m) for at_m, _ in feet], are_first).items():
            top = np.interp(x + np.linspace(-2, 2, 9), *surface.T).max() + 2
            self._canvas.text(texts[index], (x, top), align="left", angle_deg=90)

    def values(
        self,
        caption: str,
        left: Sequence[str],
        right: Sequence[str] = (),
        height: float = _TURNED_ROW_MM,
    ) -> None:
        """Turned values left of each ordinate; `right` holds second values, as at a drop."""
        top, bottom = self._row(caption, height)
        for column in self.columns:
            self._canvas.line([(column, bottom), (column, top)], "PROFILE-ORDINATES")
        for texts, shift in ((left, -_VALUE_SHIFT_MM), (right, _VALUE_SHIFT_MM)):
            for column, text in zip(self.columns, texts, strict=False):
                self._turned(text, column + shift, top, bottom)

    def spans(
        self,
        caption: str,
        texts: Sequence[str],
        groups: Sequence[object],
        height: float = _ROW_MM,
        short_texts: Sequence[str] = (),
    ) -> None:
        """One text between each two ordinates; neighbours of one group share a cell."""
        top, bottom = self._row(caption, height)
        for index, left, right in self._cells(groups, top, bottom):
            lines = wrapped(texts[index], right - left - 1.6, SMALL)
            middle = (left + right) / 2
            if " ".join(lines) == texts[index] and len(lines) * _LINE_MM < height:
                self._stacked(lines, middle, (top + bottom) / 2, "centre")
            elif text_width(short := (short_texts or texts)[index], SMALL) < right - left - 1.6:
                self._canvas.text(short, (middle, (top + bottom) / 2))
            else:
                self._turned(short, middle, top, bottom)

    def slopes(
        self,
        caption: str,
        slopes: Sequence[float],
        lengths_m: Sequence[float],
        groups: Sequence[object],
    ) -> None:
        """Slopes per mille over a diagonal that falls as the pipe does, and lengths under it."""
        canvas, say = self._canvas, self._say
        top, bottom = self._row(caption, _ROW_MM)
        for index, left, right in self._cells(groups, top, bottom):
            slope = say.short_number(abs(slopes[index]) * 1000, 2)
            length = say.number(lengths_m[index])
            text_mm = max(text_width(slope, SMALL), text_width(length, SMALL))
            middle = (left + right) / 2
            if right - left < text_mm + 2:
                self._turned(slope, middle - 1.8, top, bottom)
                self._turned(length, middle + 1.8, top, bottom)
                continue
            if right - left < 2.1 * text_mm + 2:  # no room for the diagonal
                self._stacked([slope, length], middle, (top + bottom) / 2, "centre")
                continue
            high, low = (left, right) if slopes[index] >= 0 else (right, left)
            canvas.line([(high, top), (low, bottom)], "TABLE-THIN")
            inward = math.copysign(1, low - high)
            low_side, high_side = ("right", "left") if inward > 0 else ("left", "right")
            canvas.text(slope, (low - inward, top - 2.4), align=low_side)
            canvas.text(length, (high + inward, bottom + 2.4), align=high_side)

    def names(self, caption: str, names: Sequence[str], are_main: Sequence[bool]) -> None:
        top, bottom = self._row(caption, _ROW_MM)
        edges = [
            self.columns[0] - 2 * _LEAD_IN_MM,
            *self.columns,
            self.columns[-1] + 2 * _LEAD_OUT_MM,
        ]
        for index, (name, is_main) in enumerate(zip(names, are_main, strict=True)):
            before, column, after = edges[index : index + 3]
            room = min(column - before, after - column) - 1
            height = NORMAL if is_main and text_width(name, NORMAL) <= room else SMALL
            if text_width(name, height) <= room or room > _ROW_MM:
                self._canvas.text(name, (column, (top + bottom) / 2), height, max_width=room)
            else:
                self._turned(name, column, top, bottom)

    def close(self) -> None:
        self._canvas.rectangle(self.left, self.bottom, self.right, self._table_top, "TABLE-THICK")
        x = self.left + CAPTION_MM
        self._canvas.line([(x, self.bottom), (x, self._table_top)], "TABLE-THICK")

    def _row(self, caption: str, height: float) -> tuple[float, float]:
        top = self.bottom
        self.bottom -= height
        if top != self._table_top:
            self._canvas.line([(self.left, top), (self.right, top)], "TABLE-THIN")
        self._stacked(
            wrapped(caption, CAPTION_MM - 3, SMALL), self.left + 1.5, top - height / 2, "left"
        )
        return top, self.bottom

    def _cells(
        self, groups: Sequence[object], top: float, bottom: float
    ) -> list[tuple[int, float, float]]:
        """Rules a cell for each run of one group. Returns its first span, left and right."""
        firsts = [next(run) for _, run in groupby(range(len(groups)), key=groups.__getitem__)]
        edges = [*firsts, len(groups)]
        for edge in edges:
            self._canvas.line(
                [(self.columns[edge], bottom), (self.columns[edge], top)], "TABLE-THIN"
            )
        return [(first, self.columns[first], self.columns[last]) for first, last in pairwise(edges)]

    def _stacked(self, lines: Sequence[str], x: float, middle: float, align: str) -> None:
        for number, line in enumerate(lines):
            self._canvas.text(
                line, (x, middle + ((len(lines) - 1) / 2 - number) * _LINE_MM), align=align
            )

    def _turned(self, text: str, x: float, top: float, bottom: float) -> None:
        self._canvas.text(text, (x, (top + bottom) / 2), angle_deg=90, max_width=top - bottom - 1.2)

    def _draw_level_scale(self, highest_m: float) -> None:
        canvas, say, scales = self._canvas, self._say, self._scales
        x, step_m = self.left + CAPTION_MM, scales.step_m
        levels_m = range(self._datum_m, math.floor(highest_m) + 1, step_m)
        for number, (low_m, high_m) in enumerate(pairwise(levels_m)):
            bar = x - 2, self.y(low_m), x, self.y(high_m)
            canvas.rectangle(*bar, "TABLE-THIN")
            if number % 2 == 0:
                canvas.fill(shapely.box(*bar), "TABLE-THIN")
            canvas.text(str(high_m), (x - 3.5, bar[3]), align="right")
        lines = [
            say("profile.horizontal", scale=scales.horizontal),
            say("profile.vertical", scale=scales.vertical),
            say("profile.datum", level=float(self._datum_m)),
        ]
        for number, line in enumerate(lines):
            at = self.left, self._table_top + 16 - 6.5 * number
            canvas.text(line, at, align="left", max_width=CAPTION_MM - 12)
