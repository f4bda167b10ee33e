"""What a well or a manhole is built of: precast parts, or concrete cast in place.

From the bottom: a base, the rings of the working part, a cover, a neck and a hatch, as in the
Water networks course text, 6.6.
"""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass

from hydraulics.inputs.norms import Norms, Row, Table

LEAST_WORKING_MM = 1500
COVER_MM = 160
LEAST_FILL_MM = 500  # over the cover

_NECK_MM = 700
_LEAST_CAST_MM = 300
_CAST_STEP_MM = 10
_WALL_M = 0.2
_TALLEST_WORKING_MM = 3000


@dataclass(frozen=True)
class Structure:
    depth_mm: int  # from the ground to the floor
    working_mm: int
    parts: tuple[tuple[str, int], ...]  # by catalogue name, from the bottom up
    concrete_m3: float

    @property
    def neck_mm(self) -> int:
        """With the cover."""
        return self.depth_mm - self.working_mm


def structure_for(
    norms: Norms, depth_mm: int, along_mm: int, across_mm: int | None = None
) -> Structure:
    """The tallest working part that leaves the least fill; a round one has no `across_mm`."""
    table = norms["precast_parts"]
    room_mm = min(depth_mm - COVER_MM - LEAST_FILL_MM, _TALLEST_WORKING_MM)
    own = {role: table.where(role=role, diameter_mm=along_mm) for role in ("base", "ring", "cover")}
    if across_mm is None and all(own.values()):
        rings = _stack(own["ring"], room_mm) or [min(own["ring"], key=_height)]
        parts = [own["base"][0], *rings, own["cover"][0]]
        working_mm, concrete_m3 = _total_mm(rings), 0.0
    else:
        parts = []
        working_mm = max(room_mm // _CAST_STEP_MM * _CAST_STEP_MM, _LEAST_CAST_MM)
        concrete_m3 = _cast_in_place_m3(along_mm, across_mm, working_mm)
    parts += _neck_and_hatch(table, depth_mm - working_mm - COVER_MM)
    counts = Counter(row["name"] for row in parts)
    return Structure(depth_mm, working_mm, tuple(counts.items()), concrete_m3)


def _cast_in_place_m3(along_mm: int, across_mm: int | None, working_mm: int) -> float:
    """The floor, the walls and the cover."""
    along_m, across_m = along_mm / 1000, (across_mm or along_mm) / 1000
    outer_height_m = working_mm / 1000 + _WALL_M + COVER_MM / 1000
    outer_m3 = (along_m + 2 * _WALL_M) * (across_m + 2 * _WALL_M) * outer_height_m
    inner_m3 = along_m * across_m * working_mm / 1000
    share_of_box = 1 if across_mm else math.pi / 4
    return round((outer_m3 - inner_m3) * share_of_box, 2)


def _neck_and_hatch(table: Table, room_mm: int) -> list[Row]:
    """Neck rings leave room for one support ring, and more of those make up the rest."""
    hatch, support = table.where(role="hatch")[:1], table.where(role="support")[:1]
    neck_mm = room_mm - _total_mm(hatch)
    rings = _stack(table.where(role="ring", diameter_mm=_NECK_MM), neck_mm - _total_mm(support))
    return [*rings, *_stack(support, neck_mm - _total_mm(rings)), *hatch]


def _total_mm(rows: Iterable[Row]) -> int:
    return sum(map(_height, rows))


def _height(row: Row) -> int:
    return int(row["height_mm"])


def _stack(rows: Iterable[Row], room_mm: int) -> list[Row]:
    """The fewest pieces that come nearest to filling the room."""
    stacks: dict[int, list[Row]] = {0: []}
    heights, tallest_first = [0], sorted(rows, key=_height, reverse=True)
    for height_mm in heights:
        for row in tallest_first:
            if (total_mm := height_mm + _height(row)) <= room_mm and total_mm not in stacks:
                stacks[total_mm] = [*stacks[height_mm], row]
                heights.append(total_mm)
    return stacks[max(stacks)]
