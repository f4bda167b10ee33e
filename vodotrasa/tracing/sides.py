"""From the ragged outline of a face to straight sides on the drawn lines, and sharp corners."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import combinations

import numpy as np
import shapely

from hydraulics.arrays import Floats
from vodotrasa.tracing.bitmap import Pixels, sample

_WOBBLE_PX = 2.0
_SHORTEST_SIDE_PX = 12.0  # a shorter one is a rounded corner
_ACROSS_PX = np.arange(-5.0, 10.1, 0.25)  # outward; a face ends short of the line round it
_FLANK = 12  # steps of `_ACROSS_PX`, from a line's middle to the paper beside it
_STRETCH_PX, _MOST_STRETCHES = 14.0, 9
_LEAST_LINE, _LEAST_STEP = 0.06, 0.03  # shares of the brightness
_ON_LINE_PX = 0.9
_ONE_SIDE_PX = 0.8  # two sides that stray less from one line are one
_WIDEST_LETTERING_PX = 45.0
_IN_LINE_PX = 1.6
_MOST_FALSE_SIDES = 4  # in a row
_LEAST_CORNER_SINE = 0.5
_FARTHEST_CORNER_PX = 25.0


@dataclass(frozen=True)
class Side:
    start: Floats
    end: Floats
    seen_share: float = 0.0  # of its length, along which a line or an edge is drawn

    @property
    def length(self) -> float:
        return math.dist(self.start, self.end)

    @property
    def ahead(self) -> Floats:
        return np.asarray((self.end - self.start) / self.length)

    @property
    def outward(self) -> Floats:
        return np.asarray(self.ahead[::-1] * (1, -1))

    def at(self, shares: Floats) -> Floats:
        return np.asarray(self.start + shares[..., None] * (self.end - self.start))


def sides_of(shape: shapely.Polygon) -> list[Side]:
    """Anticlockwise, without the short ones."""
    ring = shape.exterior if shape.exterior.is_ccw else shape.exterior.reverse()
    points = np.array(ring.coords)[:-1]
    # Simplifying keeps the first point, so that must be a corner.
    points = np.roll(points, -np.hypot(*(points - points.mean(axis=0)).T).argmax(), axis=0)
    corners = np.array(shapely.LineString([*points, points[0]]).simplify(_WOBBLE_PX).coords)
    sides = map(Side, corners[:-1], corners[1:])
    return [side for side in sides if side.length >= _SHORTEST_SIDE_PX]


def drawn_sides(rough: Sequence[Side], channels: Sequence[Pixels]) -> list[Side]:
    """A contour or a letter may cut into a face or bulge it; the drawn outline goes past that."""
    sides = [_on_the_drawing(side, channels) for side in rough]
    for skipped in range(_MOST_FALSE_SIDES + 1):
        for _ in range(len(sides)):
            if len(sides) - skipped < 4:
                break
            one, other, rest = sides[0], sides[skipped + 1], sides[skipped + 2 :]
            if whole := _in_one_line(one, other, channels):
                sides = [whole, *rest]
            elif skipped and (corner := _drawn_corner(one, other, channels)) is not None:
                sides = [replace(other, start=corner), *rest, replace(one, end=corner)]
            else:
                sides = [*sides[1:], one]
    return sides


def _in_one_line(one: Side, other: Side, channels: Sequence[Pixels]) -> Side | None:
    whole = Side(one.start, other.end)
    if whole.length < max(one.length, other.length):
        return None
    if np.abs((np.array([one.end, other.start]) - one.start) @ whole.outward).max() > _IN_LINE_PX:
        return None
    gap = Side(one.end, other.start)
    is_yard = gap.length > _WIDEST_LETTERING_PX and not _is_drawn(gap, channels)
    return None if is_yard else _on_the_drawing(whole, channels)


def _drawn_corner(one: Side, other: Side, channels: Sequence[Pixels]) -> Floats | None:
    """Where the two meet, if both are drawn on to there."""
    corner = _meeting(one, other)
    if corner is None or one.outward @ other.ahead > -_LEAST_CORNER_SINE:
        return None
    if (corner - one.end) @ one.ahead < 0 or (other.start - corner) @ other.ahead < 0:
        return None
    legs = Side(one.end, corner), Side(corner, other.start)
    is_cut = _STRETCH_PX < max(leg.length for leg in legs) < max(one.length, other.length)
    return corner if is_cut and all(_is_drawn(leg, channels) for leg in legs) else None


def _is_drawn(side: Side, channels: Sequence[Pixels]) -> bool:
    """One that is too short to tell passes."""
    if side.length <= _STRETCH_PX:
        return True
    drawn = _on_the_drawing(side, channels)
    aside_px = math.dist(drawn.start + drawn.end, side.start + side.end) / 2
    return drawn.seen_share > 0.6 and aside_px < _WOBBLE_PX


def _meeting(one: Side, other: Side) -> Floats | None:
    sine = float(one.ahead @ other.outward)
    if abs(sine) < 1e-6:
        return None
    return np.asarray(one.end + float((other.start - one.end) @ other.outward) / sine * one.ahead)


def _on_the_drawing(side: Side, channels: Sequence[Pixels]) -> Side:
    """Laid through the most stretches that agree, since a contour or a letter misleads some."""
    count = int(np.clip(side.length // _STRETCH_PX, 3, _MOST_STRETCHES))
    shares = np.linspace(0.08, 0.92, count * 7).reshape(count, -1)
    places = side.at(shares)[:, :, None] + _ACROSS_PX[:, None] * side.outward
    profiles = np.array([np.median(sample(channel, places), axis=1) for channel in channels])
    offsets = _edges_px(profiles / np.maximum(profiles.max(axis=2, keepdims=True), 1))
    middles = shares.mean(axis=1)
    agreeing = np.zeros(count, dtype=bool)
    for one, other in combinations(np.flatnonzero(np.isfinite(offsets)), 2):
        slope = (offsets[other] - offsets[one]) / (middles[other] - middles[one])
        is_on = np.abs(offsets[one] + slope * (middles - middles[one]) - offsets) < _ON_LINE_PX
        if is_on.sum() > agreeing.sum():
            agreeing = is_on
    if not agreeing.any():
        return side
    slope, first = np.polyfit(middles[agreeing], offsets[agreeing], 1)
    start, end = side.start + first * side.outward, side.end + (first + slope) * side.outward
    return Side(start, end, float(agreeing.mean()))


def _edges_px(profiles: Floats) -> Floats:
    """For each stretch: the middle of its outline, or else the edge of its fill, or else NaN.

    `profiles` holds the brightness by colour, stretch and step across.
    """
    inner, outer = profiles[..., : -2 * _FLANK], profiles[..., 2 * _FLANK :]
    middle = profiles[..., _FLANK:-_FLANK]
    depths = np.minimum(inner, outer) - middle
    # An outline seems to lean towards a dark fill, so it is read in the colour that shows it best.
    colour = np.median(depths.max(axis=2), axis=1).argmax()
    if np.median(depths[colour].max(axis=1)) > _LEAST_LINE:
        strengths, least = depths[colour], _LEAST_LINE / 2
    else:
        half = _FLANK // 2
        steps = profiles[..., _FLANK:] - profiles[..., :-_FLANK]
        strengths, least = np.abs(steps[..., half:-half]).max(axis=0), _LEAST_STEP
    across = _ACROSS_PX[_FLANK:-_FLANK]
    peaks, peak_at = strengths.max(axis=1), across[strengths.argmax(axis=1)]
    is_near = np.abs(across - peak_at[:, None]) <= 2
    weights = (strengths - peaks[:, None] / 2).clip(min=1e-9) * is_near
    return np.where(peaks > least, weights @ across / weights.sum(axis=1), np.nan)


def corners_of(sides: Sequence[Side]) -> Floats:
    """Where each meets the next. Two that would meet far away are joined by their ends."""
    corners = []
    for one, other in zip(sides, [*sides[1:], sides[0]], strict=True):
        meeting, ends = _meeting(one, other), [one.end, other.start]
        if meeting is not None and np.hypot(*(ends - meeting).T).max() < _FARTHEST_CORNER_PX:
            corners.append(meeting)
        elif math.dist(*ends) < _SHORTEST_SIDE_PX / 2:
            corners.append(np.mean(ends, axis=0))
        else:
            corners += ends
    ring = shapely.Polygon(corners).simplify(_ONE_SIDE_PX).exterior
    return np.array((ring if ring.is_ccw else ring.reverse()).coords)[:-1]
