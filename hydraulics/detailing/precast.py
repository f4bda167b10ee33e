"""What a well or a manhole is built of: precast parts, or concrete cast in place."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass

from hydraulics.inputs.norms import Norms, Row

LEAST_WORKING_MM = 1500
COVER_MM = 160
LEAST_FILL_MM = 500  # over the cover

_NECK_MM = 700
_STEP_MM = 300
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
        parts, working_mm, concrete_m3 = (
            [own["base"][0], *rings, own["cover"][0]],
            sum(map(_height, rings)),
            0.0,
        )
    else:
        parts, working_mm = [], max(room_mm // 10 * 10, _STEP_MM)
        along_m, across_m = along_mm / 1000, (across_mm or along_mm) / 1000
        outer_m3 = (
            (along_m + 2 * _WALL_M)
            * (across_m + 2 * _WALL_M)
            * (working_mm / 1000 + _WALL_M + COVER_MM / 1000)
        )
        concrete_m3 = round(
            (outer_m3 - along_m * across_m * working_mm / 1000) * (1 if across_mm else math.pi / 4),
            2,
        )
    hatch, support = table.where(role="hatch")[:1], table.where(role="support")[:1]
    neck_mm = depth_mm - working_mm - COVER_MM - sum(map(_height, hatch))
    necks = _stack(
        table.where(role="ring", diameter_mm=_NECK_MM), neck_mm - sum(map(_height, support))
    )
    parts += [*necks, *_stack(support, neck_mm - sum(map(_height, necks))), *hatch]
    return Structure(
        depth_mm, working_mm, tuple(Counter(row["name"] for row in parts).items()), concrete_m3
    )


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
