"""Chooses a profile's scales, cuts it into bands that each have a datum, and packs those."""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Generic, TypeVar

import numpy as np

from dxf_export.kit.paper import Zone
from dxf_export.profiles.band import CAPTION_MM, COLUMN_MM, HORIZONTAL_SCALES, SIDES_MM, Scales

_VERTICAL_SCALES = (100, 200, 500)
_TIGHT_SCALE = 10_000
_GAP_MM = 10
_MOST_ROWS = 3
_MOST_POSTS = 600
_UNDER_LOWEST_MM = 34  # room for the footnotes
_MOST_DRIFT_MM = 40
_WELL_FILLED = 0.55  # of its room, for the bands; tables and a key plan take the rest
_LEAST_EXAGGERATION = 5  # of heights over lengths; with less, the slopes are not seen
_LENGTH_SHARES = 1.0, 1.15, 0.85, 1.3, 0.7
_OUTLINE_STEP_MM = 30
_SMALL_SCALES, _LARGE_SCALES = HORIZONTAL_SCALES[-2:], HORIZONTAL_SCALES[:-2]


@dataclass(frozen=True)
class Post:
    """A point of the route that may get a column in the table."""

    distance_m: float
    low_m: float
    high_m: float
    is_main: bool  # it always gets one

    @property
    def tail_mm(self) -> float:
        """The room that a band which ends here needs to its right."""
        return 0.0


T = TypeVar("T", bound=Post)


@dataclass(frozen=True)
class Piece(Generic[T]):
    posts: Sequence[T]
    scales: Scales
    only_main: bool = False
    route: int = 0

    @cached_property
    def listed(self) -> list[T]:
        """The main posts, and those between them that have room for a column."""
        posts, room_m = self.posts, COLUMN_MM * self.scales.horizontal / 1000
        chosen, waiting = [posts[0]], list[T]()
        for post in posts[1:]:
            if post.is_main or post is posts[-1]:
                for other in waiting:
                    earliest_m = chosen[-1].distance_m + room_m
                    if earliest_m <= other.distance_m <= post.distance_m - room_m:
                        chosen.append(other)
                chosen.append(post)
                waiting.clear()
            elif not self.only_main:
                waiting.append(post)
        return chosen

    @property
    def levels_m(self) -> tuple[float, float]:
        return min(post.low_m for post in self.posts), max(post.high_m for post in self.posts)

    @cached_property
    def run_mm(self) -> float:
        table_mm = self.scales.width_mm([post.distance_m for post in self.listed])
        return table_mm + self.posts[-1].tail_mm

    @property
    def drift_mm(self) -> float:
        return self.scales.drift_mm([post.distance_m for post in self.listed])

    @cached_property
    def graph_mm(self) -> float:
        return self.scales.graph_mm(*self.levels_m)


Page = list[tuple[Piece[T], float, float]]  # each piece with its left and its top


@dataclass(frozen=True)
class Room:
    """Where on a sheet bands may go, and what each takes beyond its graph."""

    zone: Zone
    extra_mm: float
    is_headed: bool = False  # each band has its name over it
    is_tight: bool = False  # one sheet matters more than the usual scales

    @property
    def graph_mm(self) -> float:
        return self.zone.height - self.extra_mm

    @property
    def run_mm(self) -> float:
        return self.zone.width - SIDES_MM

    def holds(self, piece: Piece[Any]) -> bool:
        return piece.graph_mm <= self.graph_mm and piece.run_mm <= self.run_mm

    def area_mm2(self, page: Page[Any]) -> float:
        """That the bands take."""
        return sum((one.run_mm + SIDES_MM) * (one.graph_mm + self.extra_mm) for one, _, _ in page)


def cut_to_fit(
    routes: Sequence[Sequence[T]], rooms: Sequence[Room], only_main: bool = False
) -> tuple[list[Piece[T]], Room]:
    """At the largest scales that cost no further sheet, and in the first room that does as well."""
    length_m = max(posts[-1].distance_m - posts[0].distance_m for posts in routes)

    def cut_at(horizontal: int, vertical: int, room: Room, share: float) -> list[Piece[T]]:
        scales = Scales(horizontal, vertical, min(_UNDER_LOWEST_MM, room.graph_mm / 3))
        wholes = [Piece(posts, scales, only_main, number) for number, posts in enumerate(routes)]
        return [piece for whole in wholes for piece in _cut(whole, room, share)]

    # Where a lone route is cut decides how tall its bands are, and so whether they share a sheet.
    shares = _LENGTH_SHARES if len(routes) == 1 else _LENGTH_SHARES[:1]
    choices = [
        (cut_at(horizontal, vertical, room, share), room)
        for vertical in _VERTICAL_SCALES
        for horizontal in _horizontal_scales(length_m, rooms[0])
        for room in rooms
        for share in shares
    ]
    enough_mm2 = _WELL_FILLED * rooms[0].zone.area
    return min(choices, key=lambda choice: _faults(choice[0], choice[1], enough_mm2))


def _horizontal_scales(length_m: float, room: Room) -> list[int]:
    large = [one for one in _LARGE_SCALES if 1000 * length_m / one <= _MOST_ROWS * room.run_mm]
    return [*large, *_SMALL_SCALES, *([_TIGHT_SCALE] if room.is_tight else [])]


def _faults(cut: Sequence[Piece[T]], room: Room, enough_mm2: float) -> tuple[float, ...]:
    """The gravest first. Heights at 1:500 are a last resort."""
    scales, pages = cut[0].scales, pack(cut, room)
    is_too_tall = any(piece.graph_mm > room.graph_mm for piece in cut)
    is_crowded = any(piece.drift_mm > _MOST_DRIFT_MM for piece in cut)
    is_spilt = room.is_tight and len(pages) > 1
    is_flattened = scales.vertical == _VERTICAL_SCALES[-1]
    is_stretched = scales.horizontal < _LEAST_EXAGGERATION * scales.vertical
    is_sparse = room.area_mm2(pages[-1]) < enough_mm2
    return is_too_tall, is_crowded, is_spilt, is_flattened, len(pages), is_stretched, is_sparse


def _cut(whole: Piece[T], room: Room, share: float) -> Iterator[Piece[T]]:
    """As few pieces as fit, each near this share of an even length, and cut at a main post."""
    posts = whole.posts

    def piece(last: int) -> Piece[T]:
        return replace(whole, posts=posts[: last + 1])

    def is_too_large(last: int) -> bool:
        return not room.holds(piece(last))

    while True:
        # The farthest post that a piece can reach and still fit.
        longest = 1 + bisect_left(range(2, min(len(posts), _MOST_POSTS)), True, key=is_too_large)
        if longest + 1 == len(posts):
            yield piece(longest)
            return
        runs_m = np.array([post.distance_m for post in posts]) - posts[0].distance_m
        count = np.ceil(runs_m[-1] / max(runs_m[longest], 0.01))
        least_m = runs_m[-1] - (count - 1) * runs_m[longest]  # or the rest takes a piece more
        ends = [i for i in range(1, longest + 1) if runs_m[i] >= least_m] or [longest]
        mains = [i for i in ends if posts[i].is_main] or ends
        last = mains[np.abs(runs_m[mains] - share * runs_m[-1] / count).argmin()]
        if is_too_large(last):
            last = 1
        yield piece(last)
        posts = posts[last:]


def pack(pieces: Sequence[Piece[T]], room: Room) -> list[Page[T]]:
    """Pieces go in rows, in order; a row starts at the left, and its tables stand level."""
    rows: list[list[Piece[T]]] = [[]]
    for piece in pieces:
        if rows[-1] and _width_mm([*rows[-1], piece]) > room.zone.width:
            rows.append([])
        rows[-1].append(piece)
    sheets: list[Page[T]] = []
    y = -np.inf
    for row in rows:
        graph_mm = max(piece.graph_mm for piece in row)
        if y - graph_mm - room.extra_mm < room.zone.bottom - 1e-6:
            sheets.append([])
            y = room.zone.top
        left = room.zone.left
        for piece in row:
            sheets[-1].append((piece, left, y - graph_mm + piece.graph_mm))
            left += piece.run_mm + SIDES_MM + _GAP_MM
        y -= graph_mm + room.extra_mm + _GAP_MM
    return sheets


def outline_of(page: Page[T], room: Room) -> Iterator[Zone]:
    """The paper that the bands take, in upright strips: over a slope there is room to spare."""
    for piece, left, top in page:
        bottom, right = top - piece.graph_mm - room.extra_mm, left + piece.run_mm + SIDES_MM
        runs_m = np.array([post.distance_m - piece.posts[0].distance_m for post in piece.posts])
        xs = left + CAPTION_MM + runs_m * 1000 / piece.scales.horizontal
        highs_m = np.array([post.high_m for post in piece.posts])
        drops_mm = (highs_m.max() - highs_m) * 1000 / piece.scales.vertical
        yield Zone(left, bottom, left + SIDES_MM, top)  # with the scale of levels
        for x in np.arange(left + SIDES_MM, right, _OUTLINE_STEP_MM).tolist():
            near = np.linspace(x - _MOST_DRIFT_MM, x + _OUTLINE_STEP_MM + _MOST_DRIFT_MM, 40)
            drop_mm = 0 if room.is_headed else max(0, np.interp(near, xs, drops_mm).min() - _GAP_MM)
            yield Zone(x, bottom, min(x + _OUTLINE_STEP_MM, right), top - drop_mm)


def _width_mm(row: Sequence[Piece[T]]) -> float:
    return sum(piece.run_mm + SIDES_MM + _GAP_MM for piece in row) - _GAP_MM
