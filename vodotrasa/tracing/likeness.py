"""What tells a block from a piece of one, a street, a sign or a blot."""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np
import shapely

from hydraulics.arrays import Floats
from vodotrasa.tracing.bitmap import Mask, Pixels, sample
from vodotrasa.tracing.sides import Side

AREAS_M2 = 500.0, 1_000_000.0
MOST_CORNERS = 16

_LEAST_SOLIDITY = 0.65  # of its convex hull; a street is far emptier
_LEAST_ROUNDNESS = 0.25  # 4πA/P², which is that of a strip of 1 by 10
_SHARP_TURN_DEG = 35.0
_SHORT_SIDE_PX, _MOST_RAGGED_SIDES = 30.0, 1
_MOST_RUNNING_ON = 1  # ends of sides; a contour may pass a true corner by chance
_PAST_A_CORNER_PX = np.arange(4.0, 11.0)[:, None]
_STREET_PX = np.array([4.0, 5.5, 7.0, 8.5])  # out from the outline
_STRETCH_PX = 10.0
_SAME_HUE, _SAME_LIGHT = 0.08, 0.3  # as logarithms of ratios; a shadow changes only the light
_SAME_FILL, _MOST_SPILT_SHARE = 0.06, 0.04
_LEAST_STREET_SHARE = 0.7  # of the outline; one side may lie against a park


def is_block_shaped(block: shapely.Polygon, pixel_m: float) -> bool:
    corners = np.array(block.exterior.coords)[:-1]
    return bool(
        block.is_valid
        and AREAS_M2[0] <= block.area * pixel_m**2 <= AREAS_M2[1]
        and block.area >= _LEAST_SOLIDITY * block.convex_hull.area
        and 4 * math.pi * block.area >= _LEAST_ROUNDNESS * block.length**2
        and len(corners) <= MOST_CORNERS
        and np.count_nonzero(np.abs(_turns_deg(corners)) > _SHARP_TURN_DEG) >= 3
        and not _is_ragged(corners)
    )


def is_a_piece(corners: Floats, lines: Mask) -> bool:
    """Whether its sides are drawn on past their corners."""
    sides, running_on = _sides(corners), 0
    for number in np.flatnonzero(np.abs(_turns_deg(corners)) > _SHARP_TURN_DEG):
        for way in (sides[number - 1].ahead, -sides[number].ahead):
            if sample(lines, corners[number] + _PAST_A_CORNER_PX * way).mean() > 0.7:
                running_on += 1
    return running_on > _MOST_RUNNING_ON


def has_streets_round(corners: Floats, channels: Sequence[Pixels]) -> bool:
    """Whether one colour lies along most of its outside, and its own fill hardly anywhere."""
    outside, inside = (_tones_beside(corners, channels, way * _STREET_PX) for way in (1, -1))
    changes = outside - np.median(outside, axis=1, keepdims=True)
    is_street = (np.ptp(changes, axis=0) < _SAME_HUE) & (np.abs(changes.mean(axis=0)) < _SAME_LIGHT)
    contrasts = np.abs(outside - inside).max(axis=0)
    is_filled = np.median(contrasts) > 2 * _SAME_FILL
    if is_filled and (contrasts < _SAME_FILL).mean() > _MOST_SPILT_SHARE:
        return False
    return bool(is_street.mean() >= _LEAST_STREET_SHARE)


def _tones_beside(corners: Floats, channels: Sequence[Pixels], outward_px: Floats) -> Floats:
    """Logarithms, by colour and stretch. The upper quartile sees between the lines that cross."""
    places = []
    for side in _sides(corners):
        count = max(round(side.length / _STRETCH_PX), 1)
        margin = min(_STRETCH_PX / side.length, 0.4)
        stretches = side.at(np.linspace(margin, 1 - margin, count * 4).reshape(count, -1))
        beside = stretches[:, :, None] + outward_px[:, None] * side.outward
        places.append(beside.reshape(count, -1, 2))
    tones = [sample(channel, np.vstack(places)) for channel in channels]
    return np.asarray(np.log(np.percentile(tones, 75, axis=2) + 1))


def _sides(corners: Floats) -> list[Side]:
    return list(map(Side, corners, np.roll(corners, -1, axis=0)))


def _turns_deg(corners: Floats) -> Floats:
    """At each corner of an anticlockwise outline; negative where it is a notch."""
    steps = (np.roll(corners, -1, axis=0) - corners) @ (1, 1j)
    return np.asarray(np.degrees(np.angle(steps / np.roll(steps, 1))))


def _is_ragged(corners: Floats) -> bool:
    """A short side may cut off a corner; several at notches, or in a row, are a misreading."""
    is_short = np.array([side.length < _SHORT_SIDE_PX for side in _sides(corners)])
    is_notch = _turns_deg(corners) < -_SHARP_TURN_DEG / 2
    is_odd = is_notch | np.roll(is_notch, -1) | np.roll(is_short, 1) | np.roll(is_short, -1)
    return len(corners) > 4 and np.count_nonzero(is_short & is_odd) > _MOST_RAGGED_SIDES
