"""Chooses a profile's scales, cuts it into bands that each have a datum, and packs those."""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Generic, TypeVar

import numpy as np
import shapely

from dxf_export.kit.paper import Zone
from dxf_export.profiles.band import COLUMN_MM, HORIZONTAL_SCALES, SIDES_MM, Scales

_VERTICAL_SCALES = (100, 200, 500)
_TIGHT_SCALE = 10_000
_GAP_MM = 10
_MOST_ROWS = 3
_MOST_POSTS = 600
_UNDER_LOWEST_MM = 34  # room for the footnotes
_MOST_DRIFT_MM = 40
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
        """By how much crowded columns have pushed the table past the graph."""
        run_m = self.posts[-1].distance_m - self.posts[0].distance_m
        return self.run_mm - self.posts[-1].tail_mm - 1000 * run_m / self.scales.horizontal

    @cached_property
    def graph_mm(self) -> float:
        return self.scales.graph_mm(*self.levels_m)


Page = list[tuple[Piece[T], float, float]]  # each piece with its left and its top


@dataclass(frozen=True)
class Room:
    """Where on a sheet bands may go, and what each takes beyond its graph."""

    zone: Zone
    extra_mm: float
    is_tight: bool = False  # one sheet matters more than the usual scales

    @property
    def graph_mm(self) -> float:
        return self.zone.height - self.extra_mm

    @property
    def run_mm(self) -> float:
        return self.zone.width - SIDES_MM


def cut_to_fit(
    routes: Sequence[Sequence[T]], room: Room, only_main: bool = False
) -> list[Piece[T]]:
    """At the largest scales that cost no further sheet; 1:500 upright only as a last resort."""
    length_m = max(posts[-1].distance_m - posts[0].distance_m for posts in routes)
    longest_mm = _MOST_ROWS * room.run_mm
    large_scales = [scale for scale in _LARGE_SCALES if 1000 * length_m / scale <= longest_mm]
    last_scales = [_TIGHT_SCALE] if room.is_tight else []
    under_mm = min(_UNDER_LOWEST_MM, room.graph_mm / 3)

    def cut_at(scales: Scales) -> list[Piece[T]]:
        wholes = [Piece(posts, scales, only_main, number) for number, posts in enumerate(routes)]
        return [piece for whole in wholes for piece in _cut(whole, room)]

    cuts = [
        cut_at(Scales(horizontal, vertical, under_mm))
        for vertical in _VERTICAL_SCALES
        for horizontal in (*large_scales, *_SMALL_SCALES, *last_scales)
    ]

    def cost(cut: list[Piece[T]]) -> tuple[bool, bool, bool, bool, int]:
        """The gravest fault first."""
        is_too_tall = any(piece.graph_mm > room.graph_mm for piece in cut)
        is_crowded = any(piece.drift_mm > _MOST_DRIFT_MM for piece in cut)
        is_flattened = cut[0].scales.vertical == _VERTICAL_SCALES[-1]
        sheets = len(pack(cut, room))
        return is_too_tall, is_crowded, room.is_tight and sheets > 1, is_flattened, sheets

    return min(cuts, key=cost)


def _cut(whole: Piece[T], room: Room) -> Iterator[Piece[T]]:
    """As few pieces as fit, of like length, cut at main posts where possible."""
    posts = whole.posts

    def piece(last: int) -> Piece[T]:
        return replace(whole, posts=posts[: last + 1])

    def is_too_large(last: int) -> bool:
        part = piece(last)
        return part.graph_mm > room.graph_mm or part.run_mm > room.run_mm

    while True:
        # The farthest post that a piece can reach and still fit.
        longest = 1 + bisect_left(range(2, min(len(posts), _MOST_POSTS)), True, key=is_too_large)
        if longest + 1 == len(posts):
            yield piece(longest)
            return
        runs_m = np.array([post.distance_m for post in posts]) - posts[0].distance_m
        even_m = runs_m[-1] / np.ceil(runs_m[-1] / max(runs_m[longest], 0.01))
        later = [i for i in range(1, longest + 1) if runs_m[i] >= even_m] or [longest]
        last = next((i for i in later if posts[i].is_main), later[0])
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


def boxes_of(page: Page[T], room: Room) -> list[shapely.Polygon]:
    """The paper that each band takes, with the gap round it."""
    return [
        shapely.box(
            left, top - piece.graph_mm - room.extra_mm, left + piece.run_mm + SIDES_MM, top
        ).buffer(_GAP_MM / 4, join_style="mitre")
        for piece, left, top in page
    ]


def _width_mm(row: Sequence[Piece[T]]) -> float:
    return sum(piece.run_mm + SIDES_MM + _GAP_MM for piece in row) - _GAP_MM
