"""Chooses a profile's scales, cuts it into bands that each have a datum, and packs those."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Generic, TypeVar

import numpy as np

from dxf_export.kit.sheet import FRAME
from dxf_export.profiles.band import COLUMN_MM, HORIZONTAL_SCALES, SIDES_MM, WIDTH_MM, Scales

_VERTICAL_SCALES = (100, 200, 500)
_GAP_MM = 10
_MOST_ROWS = 3
_ROOM_MM = FRAME.width - 16


@dataclass(frozen=True)
class Post:
    """A point of the route that may get a column in the table."""

    distance_m: float
    low_m: float
    high_m: float
    is_main: bool  # it always gets one


T = TypeVar("T", bound=Post)


@dataclass(frozen=True)
class Piece(Generic[T]):
    posts: Sequence[T]
    scales: Scales
    only_main: bool = False

    @property
    def listed(self) -> list[T]:
        """The main posts, and those between them that have room for a column."""
        posts, room_m = self.posts, COLUMN_MM * self.scales.horizontal / 1000
        chosen, waiting = [posts[0]], list[T]()
        for post in posts[1:]:
            if post.is_main or post is posts[-1]:
                for other in () if self.only_main else waiting:
                    if (
                        chosen[-1].distance_m + room_m
                        <= other.distance_m
                        <= post.distance_m - room_m
                    ):
                        chosen.append(other)
                chosen.append(post)
                waiting.clear()
            else:
                waiting.append(post)
        return chosen

    @property
    def levels_m(self) -> tuple[float, float]:
        return min(post.low_m for post in self.posts), max(post.high_m for post in self.posts)

    @property
    def run_mm(self) -> float:
        return self.scales.width_mm([post.distance_m for post in self.listed])

    @property
    def graph_mm(self) -> float:
        return self.scales.graph_mm(*self.levels_m)


@dataclass(frozen=True)
class Room:
    """Where on a sheet bands may go, and what each takes beyond its graph."""

    top: float
    bottom: float
    extra_mm: float

    @property
    def graph_mm(self) -> float:
        return self.top - self.bottom - self.extra_mm


def cut_to_fit(
    routes: Sequence[Sequence[T]], room: Room, only_main: bool = False
) -> list[Piece[T]]:
    """At the largest scales that cost no further sheet; 1:500 upright only as a last resort."""
    length_m = sum(posts[-1].distance_m - posts[0].distance_m for posts in routes)
    horizontals = [s for s in HORIZONTAL_SCALES if 1000 * length_m / s <= _MOST_ROWS * WIDTH_MM]
    cuts = [
        [
            piece
            for posts in routes
            for piece in _cut(Piece(posts, Scales(horizontal, vertical), only_main), room.graph_mm)
        ]
        for vertical in _VERTICAL_SCALES
        for horizontal in horizontals or HORIZONTAL_SCALES[-1:]
    ]

    def cost(cut: list[Piece[T]]) -> tuple[bool, bool, int]:
        is_too_tall = any(piece.graph_mm > room.graph_mm for piece in cut)
        return is_too_tall, cut[0].scales.vertical == _VERTICAL_SCALES[-1], len(pack(cut, room))

    return min(cuts, key=cost)


def _cut(whole: Piece[T], graph_mm: float) -> Iterator[Piece[T]]:
    """As few pieces as fit, of like length, cut at main posts where possible."""
    posts = whole.posts

    def piece(last: int) -> Piece[T]:
        return Piece(posts[: last + 1], whole.scales, whole.only_main)

    while True:
        longest = 1
        while longest + 1 < len(posts):
            longer = piece(longest + 1)
            if longer.run_mm > WIDTH_MM or longer.graph_mm > graph_mm:
                break
            longest += 1
        if longest + 1 == len(posts):
            yield piece(longest)
            return
        runs_m = np.array([post.distance_m for post in posts]) - posts[0].distance_m
        even_m = runs_m[-1] / np.ceil(runs_m[-1] / max(runs_m[longest], 0.01))
        later = [i for i in range(1, longest + 1) if runs_m[i] >= even_m] or [longest]
        last = next((i for i in later if posts[i].is_main), later[0])
        yield piece(last)
        posts = posts[last:]


def pack(pieces: Sequence[Piece[T]], room: Room) -> list[list[tuple[Piece[T], float, float]]]:
    """By sheet, each piece with its left and its top.

    Pieces go in rows, in order; a row is centred, and its tables stand level.
    """
    rows: list[list[Piece[T]]] = [[]]
    for piece in pieces:
        if rows[-1] and _width_mm([*rows[-1], piece]) > _ROOM_MM:
            rows.append([])
        rows[-1].append(piece)
    sheets: list[list[tuple[Piece[T], float, float]]] = []
    y = -np.inf
    for row in rows:
        graph_mm = max(piece.graph_mm for piece in row)
        if y - graph_mm - room.extra_mm < room.bottom:
            sheets.append([])
            y = room.top
        left = FRAME.centre[0] - _width_mm(row) / 2
        for piece in row:
            sheets[-1].append((piece, left, y - graph_mm + piece.graph_mm))
            left += piece.run_mm + SIDES_MM + _GAP_MM
        y -= graph_mm + room.extra_mm + _GAP_MM
    return sheets


def _width_mm(row: Sequence[Piece[T]]) -> float:
    return sum(piece.run_mm + SIDES_MM + _GAP_MM for piece in row) - _GAP_MM
