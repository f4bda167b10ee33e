"""The repair sections that the valves make, and the summits and low points of the mains."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import TYPE_CHECKING, NamedTuple

from hydraulics.pressure.laying import Lay
from hydraulics.site.topology.graph import group_linked

if TYPE_CHECKING:
    from hydraulics.detailing.sites import Site

UP, DOWN = 1, -1

_NOTICEABLE_RISE_M = 0.5
_SAME_LEVEL_M = 0.2  # a well this near to an extreme's level serves it


class Stretch(NamedTuple):
    """A main between two neighbouring wells."""

    pipe: int
    from_m: float
    to_m: float
    ends: tuple[Site, Site]
    open_ends: tuple[Site, ...]  # those with no valve towards it


class Point(NamedTuple):
    """A well, or a change of slope."""

    pipe: int
    along_m: float
    level_m: float
    site: Site | None


class Extreme(NamedTuple):
    point: Point
    wells: list[Site]  # that lie at about its level, the nearest in level first


def stretches_of(index: int, line: Sequence[tuple[float, Site]]) -> Iterator[Stretch]:
    for (from_m, before), (to_m, after) in pairwise(line):
        is_node = after is line[-1][1]
        is_shut = index in before.valves, index in after.valves if is_node else after.has_near_valve
        ends = before, after
        open_ends = tuple(site for site, shut in zip(ends, is_shut, strict=True) if not shut)
        yield Stretch(index, from_m, to_m, ends, open_ends)


def repair_sections(stretches: Sequence[Stretch]) -> list[list[Stretch]]:
    """Groups of stretches with no valve between them."""
    first_at: dict[Site, int] = {}
    links = [
        (number, first_at.setdefault(site, number))
        for number, stretch in enumerate(stretches)
        for site in stretch.open_ends
    ]
    sections: dict[int, list[Stretch]] = {}
    for stretch, group in zip(stretches, group_linked(len(stretches), links), strict=True):
        sections.setdefault(group, []).append(stretch)
    return list(sections.values())


class Profile:
    """The levels of joined stretches, through their wells and round their rings."""

    def __init__(self, stretches: Sequence[Stretch], lays: Sequence[Lay]) -> None:
        self._points: list[Point] = []
        self._beside: list[list[int]] = []
        self._at_site: dict[Site, int] = {}
        for pipe, from_m, to_m, (before, after), _ in stretches:
            lay = lays[pipe]
            between = [(m, None) for m in lay.distances_m.tolist() if from_m < m < to_m]
            numbers = [
                self._number(Point(pipe, at_m, lay.level_at(at_m), site))
                for at_m, site in ((from_m, before), *between, (to_m, after))
            ]
            for one, other in pairwise(numbers):
                self._beside[one].append(other)
                self._beside[other].append(one)

    @property
    def is_level(self) -> bool:
        levels_m = [point.level_m for point in self._points]
        return max(levels_m) - min(levels_m) < _NOTICEABLE_RISE_M

    def extremes(self, sign: int) -> Iterator[Extreme]:
        """The highest point, and each summit that a noticeable dip parts from all higher ground.

        For DOWN, the low points likewise.
        """
        heights_m = [sign * point.level_m for point in self._points]
        seen: set[int] = set()
        for top in sorted(range(len(heights_m)), key=lambda number: -heights_m[number]):
            is_slope = any(heights_m[other] > heights_m[top] for other in self._beside[top])
            if is_slope or top in seen:
                continue
            around = self._above(top, heights_m, heights_m[top] - _NOTICEABLE_RISE_M)
            seen.update(around)
            if max(heights_m[number] for number in around) > heights_m[top]:
                continue
            near = self._above(top, heights_m, heights_m[top] - _SAME_LEVEL_M)
            near.sort(key=lambda number: -heights_m[number])
            wells = [site for number in near if (site := self._points[number].site)]
            yield Extreme(self._points[top], wells)

    def _above(self, start: int, heights_m: Sequence[float], floor_m: float) -> list[int]:
        """The points that can be reached without going down to the floor."""
        reached, seen = [start], {start}
        for number in reached:  # it grows as it is walked
            for other in self._beside[number]:
                if other not in seen and heights_m[other] > floor_m:
                    seen.add(other)
                    reached.append(other)
        return reached

    def _number(self, point: Point) -> int:
        if point.site:
            if point.site in self._at_site:
                return self._at_site[point.site]
            self._at_site[point.site] = len(self._points)
        self._points.append(point)
        self._beside.append([])
        return len(self._points) - 1
