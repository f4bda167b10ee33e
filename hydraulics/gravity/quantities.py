"""Quantities of pipe and earthwork, for a trench with sloping sides and a sand bed."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from hydraulics.arrays import Floats
from hydraulics.gravity.grade import Grade
from hydraulics.gravity.tree import SewerGraph
from hydraulics.pressure.laying import Lay
from hydraulics.site.topology.ground import GroundLine

SIDE_SLOPES = {"clay": 0.5, "sand": 1.0, "wet": 1.0, "rock": 0.0}
_WORKING_ROOM_M = 0.6
_BETWEEN_LINES_M = 0.7
BED_M = 0.1


@dataclass(frozen=True)
class Quantity:
    kind: str
    material: str
    diameter_mm: int
    length_m: float  # of all lines
    mean_depth_m: float
    excavation_m3: float
    bedding_m3: float
    backfill_m3: float


class Trench(NamedTuple):
    mean_depth_m: float  # to the pipe's underside
    greatest_depth_m: float
    excavation_m3: float
    bedding_m3: float
    backfill_m3: float


def trench_width_m(diameter_m: float, lines: int) -> float:
    """At its floor."""
    return lines * diameter_m + (lines - 1) * _BETWEEN_LINES_M + _WORKING_ROOM_M


def trench_areas_m2(width_m: float, depths_m: Floats, soil: str) -> Floats:
    """F = (b + m·h)·h, where h is the pipe's depth and the bed under it."""
    return (width_m + SIDE_SLOPES[soil] * (depths_m + BED_M)) * (depths_m + BED_M)


def trench_for(ground: GroundLine, lay: Lay, diameter_m: float, lines: int, soil: str) -> Trench:
    """The lines lie side by side in one trench."""
    marks_m, length_m = ground.distances_m, float(ground.distances_m[-1])
    depths_m = (ground.levels_m - np.interp(marks_m, lay.distances_m, lay.levels_m)).clip(0)
    width_m = trench_width_m(diameter_m, lines)
    areas_m2 = trench_areas_m2(width_m, depths_m, soil)
    dug_m3, depth_m2 = (
        float(np.diff(marks_m) @ (v[1:] + v[:-1]) / 2) for v in (areas_m2, depths_m)
    )
    bed_m3, pipes_m3 = width_m * BED_M * length_m, lines * length_m * np.pi * diameter_m**2 / 4
    return Trench(
        depth_m2 / length_m, float(depths_m.max()), dug_m3, bed_m3, dug_m3 - bed_m3 - pipes_m3
    )


def sewer_trench(ground: GroundLine, grade: Grade, soil: str) -> Trench:
    inverts_m = np.array([grade.invert_start_m, grade.invert_end_m])
    lay = grade.lay or Lay(ground.distances_m[[0, -1]], inverts_m)
    return trench_for(ground, lay, grade.channel.diameter_m, grade.lines, soil)


def quantities_of(
    graph: SewerGraph, grounds: Sequence[GroundLine], grades: Sequence[Grade], soil: str
) -> tuple[Quantity, ...]:
    """Of the new pipes, by kind, material and size."""
    sums: dict[tuple[str, str, int], list[list[float]]] = {}
    for index in graph.new_pipes:
        ground, grade = grounds[index], grades[index]
        depth_m, _, *volumes_m3 = sewer_trench(ground, grade, soil)
        length_m = grade.lines * float(ground.distances_m[-1])
        key = grade.kind, grade.channel.material, grade.channel.diameter_mm
        sums.setdefault(key, []).append([length_m, length_m * depth_m, *volumes_m3])
    totals = {key: np.sum(rows, axis=0).tolist() for key, rows in sums.items()}
    return tuple(
        Quantity(*key, length_m, depth_m2 / length_m, *volumes_m3)
        for key, (length_m, depth_m2, *volumes_m3) in sorted(
            totals.items(), key=lambda item: (item[0][0], item[0][2])
        )
    )
