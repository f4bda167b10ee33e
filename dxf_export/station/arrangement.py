"""Where a station's views go on the sheet, and at what scales.

As section 5 of the pump stations course text asks, the long section is over the plan on the left,
with the cross section, the axonometry and the equipment list to the right of them.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import product
from typing import NamedTuple

from dxf_export.kit.paper import PANEL_MM, Paper, Zone
from dxf_export.station.axonometry import axonometry_ratio
from hydraulics.inputs.features import XY
from hydraulics.station.building import Building
from hydraulics.station.solids import X, Y, Z

_HOUSE_SCALES = 50, 75, 100  # as that section asks
_SUBMERSIBLE_SCALES = 20, 25, 40, *_HOUSE_SCALES
_LAST_RESORT_SCALES = 200, 400, 1000
_UNLIKE_SCALES_WORTH = 0.9  # the long section is better at the scale of the plan under it
_LAST_RESORT_WORTH = 0.5  # of an upper plan so small, which only spares a larger paper
_UPPER_PLAN_WORTH = 0.2  # it shows little
_LEAST_AXONOMETRY_MM = 150, 95
_MARGINS_MM = 24, 16, 8, 4, 0  # round each view: the widest that there is room for
_GAP_MM = 3

SizeOf = Callable[[int, int], XY]  # a view's paper, by the axis that it looks along and its scale


class Scales(NamedTuple):
    long: int
    cross: int
    plans: tuple[int, ...]


@dataclass(frozen=True)
class Arrangement:
    scales: Scales
    long: Zone
    cross: Zone
    plans: Sequence[Zone]
    axonometry: Zone
    equipment: Zone
    notes: Zone


def arrange(
    building: Building, papers: Sequence[Paper], size_of: SizeOf, list_mm: float, notes_mm: float
) -> tuple[Paper, Arrangement]:
    """On the first paper that holds the plan at 1:100 or larger, or else on the last."""
    usual = _SUBMERSIBLE_SCALES if building.is_submersible else _HOUSE_SCALES
    plans = len(building.plan_zs)
    choices = sorted(_choices(usual, plans), key=lambda scales: -_worth(scales, size_of))
    formats = list(product(papers, choices))
    formats += [(papers[-1], Scales(s, s, (s,) * plans)) for s in _LAST_RESORT_SCALES]
    for paper, scales in formats:
        tries = (
            _arranged(building, paper, scales, size_of, margin, list_mm=list_mm, notes_mm=notes_mm)
            for margin in _MARGINS_MM
        )
        if found := [one for one in tries if one]:
            # The two sections are read side by side, which is worth narrower margins.
            return paper, min(found, key=lambda one: one.cross.top < one.long.centre[1])
    raise AssertionError("at 1:1000 any station fits")


def _choices(usual: Sequence[int], plans: int) -> Iterator[Scales]:
    """A round station, which has two plans, may draw its plan and sections a step apart."""
    for long, cross, plan in product(usual, repeat=3):
        steps = [usual.index(scale) for scale in (long, cross, plan)]
        if plans == 1 and long == plan:
            yield Scales(long, cross, (plan,))
        elif plans > 1 and max(steps) - min(steps) <= 1:
            uppers = (*usual[min(steps) :], _LAST_RESORT_SCALES[0])[:4]
            yield from (Scales(long, cross, (plan, upper)) for upper in uppers)


def _worth(scales: Scales, size_of: SizeOf) -> float:
    """The paper that the views cover, less for what is less welcome."""
    main_plan, *upper_plans = scales.plans
    views = (Y, scales.long), (X, scales.cross), (Z, main_plan)
    area = sum(math.prod(size_of(axis, scale)) for axis, scale in views)
    area += _UPPER_PLAN_WORTH * sum(math.prod(size_of(Z, scale)) for scale in upper_plans)
    if max(scales.plans) in _LAST_RESORT_SCALES:
        area *= _LAST_RESORT_WORTH
    return area if scales.long == main_plan else area * _UNLIKE_SCALES_WORTH


def _arranged(
    building: Building,
    paper: Paper,
    scales: Scales,
    size_of: SizeOf,
    margin: float,
    *,
    list_mm: float,
    notes_mm: float,
) -> Arrangement | None:
    frame, panel = paper.frame, paper.side_panel
    room = _FreeRoom(frame)
    equipment = Zone(panel.left, panel.bottom - _GAP_MM, panel.right, panel.bottom + list_mm)
    room.take(Zone(panel.left - _GAP_MM, frame.bottom, frame.right, equipment.top))
    try:
        long = room.in_corner(size_of(Y, scales.long), margin, is_top=True)
        plans = [room.in_corner(size_of(Z, scales.plans[0]), margin, is_top=False)]
        cross = room.near(size_of(X, scales.cross), margin, (long.right, frame.top))
        for scale in scales.plans[1:]:
            plans.append(room.near(size_of(Z, scale), margin, (plans[0].right, frame.bottom)))
        notes = room.near((PANEL_MM, notes_mm), _GAP_MM / 2, (frame.right, panel.bottom))
        axonometry = max(
            room.holding(_LEAST_AXONOMETRY_MM), key=partial(axonometry_ratio, building)
        )
    except _NoRoomError:
        return None
    return Arrangement(scales, long, cross, plans, axonometry, equipment, notes)


class _NoRoomError(Exception):
    pass


class _FreeRoom:
    """What is left of the frame, as the largest empty rectangles. They overlap each other."""

    def __init__(self, frame: Zone) -> None:
        self._frame = frame
        self._zones = [frame]

    def take(self, taken: Zone) -> None:
        parts = [part for zone in self._zones for part in _less(zone, taken)]
        self._zones = [
            zone
            for zone in dict.fromkeys(parts)
            if not any(other != zone and _holds(other, zone) for other in parts)
        ]

    def in_corner(self, size: XY, margin: float, is_top: bool) -> Zone:
        """One of the frame's left corners."""
        corner = self._frame.left, self._frame.top if is_top else self._frame.bottom
        at_corner = [zone for zone in self._zones if _holds(zone, Zone(*corner, *corner))]
        return self._place(at_corner, size, margin, corner)

    def near(self, size: XY, margin: float, point: XY) -> Zone:
        return self._place(self._zones, size, margin, point)

    def holding(self, size: XY) -> list[Zone]:
        zones = [zone for zone in self._zones if zone.width >= size[0] and zone.height >= size[1]]
        if not zones:
            raise _NoRoomError
        return zones

    def _place(self, zones: Sequence[Zone], size: XY, margin: float, point: XY) -> Zone:
        """In a corner of one of the zones, as near the point as can be."""
        width, height = size[0] + 2 * margin, size[1] + margin
        places = [
            Zone(left, bottom, left + width, bottom + height)
            for zone in zones
            if zone.width >= width and zone.height >= height
            for left in (zone.left, zone.right - width)
            for bottom in (zone.bottom, zone.top - height)
        ]
        if not places:
            raise _NoRoomError
        place = min(places, key=lambda zone: math.dist(zone.centre, point))
        self.take(place)
        left, bottom = place.left + margin, place.bottom + margin / 2
        return Zone(left, bottom, left + size[0], bottom + size[1])


def _holds(outer: Zone, inner: Zone) -> bool:
    is_across = outer.left <= inner.left and inner.right <= outer.right
    return is_across and outer.bottom <= inner.bottom and inner.top <= outer.top


def _less(zone: Zone, taken: Zone) -> list[Zone]:
    """The parts of a zone to each side of what is taken."""
    is_beside = taken.left >= zone.right or taken.right <= zone.left
    if is_beside or taken.bottom >= zone.top or taken.top <= zone.bottom:
        return [zone]
    parts = (
        Zone(zone.left, zone.bottom, taken.left, zone.top),
        Zone(taken.right, zone.bottom, zone.right, zone.top),
        Zone(zone.left, zone.bottom, zone.right, taken.bottom),
        Zone(zone.left, taken.top, zone.right, zone.top),
    )
    return [part for part in parts if min(part.width, part.height) > 1]
