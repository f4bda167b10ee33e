"""Squares a route up: every run level or upright, with corners where the map comes nearest.

Headings are whole right angles, anticlockwise from the east, and points are x + iy.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from hydraulics.arrays import Floats

Points = NDArray[np.complex128]
Headings = NDArray[np.int64]

_DIRECTIONS = np.array([1, 1j, -1, -1j])
_WHOLE_TURN = 4
_MOST_PASSES = 4
_OVERFLOW_COST = 100  # against straying from the map, which costs at most 2
_CORNER_ROOM_MM = 8  # on each leg, so that the wells on the two keep apart


@dataclass(frozen=True)
class Walk:
    """A route as steps. A closed one's first turn is that from its last step to its first."""

    on_map: Points  # each step, as a vector
    needed_mm: Floats  # by each step
    turns: Headings  # that the fittings make before each step; to the left is positive
    may_turn: NDArray[np.bool_]  # before each step
    is_closed: bool


def squared(walk: Walk, width_mm: float, height_mm: float) -> Iterator[Points]:
    """The ends of the steps, about the origin, in each way that fits. The truest comes first."""
    room, found = np.array([width_mm, height_mm]), []
    for total in _whole_turns(walk):
        for first_heading in range(_WHOLE_TURN):
            found.append(_best_corners(walk, first_heading, total - walk.turns.sum(), room))
    for _, headings in sorted(found, key=lambda one: one[0]):
        points = _traced(walk, headings[None])[0]
        spans = _spans(points)
        if (spans <= room).all() and _closes(walk, points):
            x, y = room / np.maximum(spans, 1e-6)
            points -= complex(points.real.min(), points.imag.min()) + complex(*spans) / 2
            yield points.real * x + 1j * points.imag * y


def _whole_turns(walk: Walk) -> list[int]:
    """A ring goes once round, as on the map. A line is folded as its length requires."""
    if not walk.is_closed:
        return [0, 1, -1, 2, -2, 3, -3]
    twice_area = (np.cumsum(walk.on_map).conj() * walk.on_map).imag.sum()
    return [_WHOLE_TURN if twice_area > 0 else -_WHOLE_TURN]


def _best_corners(
    walk: Walk, first_heading: int, lacking: int, room: Floats
) -> tuple[float, Headings]:
    """Adds the turns that are lacking, and moves each in turn to its best place."""
    places = np.flatnonzero(walk.may_turn)
    bends = np.sign(lacking) * (np.arange(len(walk.turns)) >= places[:, None])
    plain = first_heading + np.cumsum(walk.turns)
    count = min(abs(lacking), len(places))
    chosen = [(2 * n + 1) * len(places) // (2 * count) for n in range(count)]
    for _ in range(_MOST_PASSES):
        before = list(chosen)
        for number in range(count):
            others = chosen[:number] + chosen[number + 1 :]
            costs = _costs(walk, plain + bends[others].sum(axis=0) + bends, room)
            costs[others] = np.inf
            chosen[number] = int(costs.argmin())
        if chosen == before:
            break
    headings = plain + bends[chosen].sum(axis=0)
    return float(_costs(walk, headings[None], room)[0]), headings


def _costs(walk: Walk, headings: Headings, room: Floats) -> Floats:
    """Of each row of headings: first by how much it overflows, then how it strays from the map."""
    overflow = np.maximum(_spans(_traced(walk, headings)) / room - 1, 0).sum(axis=-1)
    along_m = (_DIRECTIONS[headings % _WHOLE_TURN].conj() * walk.on_map).real.sum(axis=1)
    return np.asarray(_OVERFLOW_COST * overflow + 1 - along_m / np.abs(walk.on_map).sum())


def _traced(walk: Walk, headings: Headings) -> Points:
    """At their least lengths; in a ring, each side is stretched to match those opposite."""
    quarters = headings % _WHOLE_TURN
    is_corner = (quarters != np.roll(quarters, 1, axis=1)) & walk.may_turn
    at_corner = is_corner | np.roll(is_corner, -1, axis=1)
    lengths_mm = walk.needed_mm + np.where(at_corner, _CORNER_ROOM_MM, 0)
    if walk.is_closed:
        sums_mm = np.column_stack(
            [np.where(quarters == one, lengths_mm, 0).sum(axis=1) for one in range(_WHOLE_TURN)]
        )
        stretches = np.maximum(sums_mm, np.roll(sums_mm, 2, axis=1)) / np.maximum(sums_mm, 1e-6)
        lengths_mm = lengths_mm * np.take_along_axis(stretches, quarters, axis=1)
    ends = np.cumsum(lengths_mm * _DIRECTIONS[quarters], axis=1)
    return np.column_stack([np.zeros(len(ends)), ends])


def _spans(points: Points) -> Floats:
    return np.stack([np.ptp(points.real, axis=-1), np.ptp(points.imag, axis=-1)], axis=-1)


def _closes(walk: Walk, points: Points) -> bool:
    return not walk.is_closed or bool(np.isclose(points[0], points[-1], atol=1e-3))
