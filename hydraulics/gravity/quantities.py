"""Quantities of pipe and earthwork, for a trench with sloping sides and a sand bed."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from hydraulics.gravity.grade import Grade
from hydraulics.site.topology.ground import GroundLine

_SIDE_SLOPES = {"clay": 0.5, "sand": 1.0, "wet": 1.0, "rock": 0.0}
_WORKING_ROOM_M = 0.6
_BETWEEN_LINES_M = 0.7
_BED_M = 0.1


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


def quantities_of(
    grounds: Sequence[GroundLine], grades: Sequence[Grade], soil: str
) -> tuple[Quantity, ...]:
    sums: dict[tuple[str, str, int], list[list[float]]] = {}
    for ground, grade in zip(grounds, grades, strict=True):
        marks_m, diameter_m = ground.distances_m, grade.channel.diameter_m
        ends = marks_m[[0, -1]], np.array([grade.invert_start_m, grade.invert_end_m])
        path = (grade.lay.distances_m, grade.lay.levels_m) if grade.lay else ends
        depths_m = (ground.levels_m - np.interp(marks_m, *path)).clip(0)
        width_m = grade.lines * (diameter_m + _BETWEEN_LINES_M) - _BETWEEN_LINES_M + _WORKING_ROOM_M
        areas_m2 = (width_m + _SIDE_SLOPES[soil] * (depths_m + _BED_M)) * (depths_m + _BED_M)
        dug_m3, depth_m2 = (
            float(np.diff(marks_m) @ (v[1:] + v[:-1]) / 2) for v in (areas_m2, depths_m)
        )
        length_m, bed_m3 = grade.lines * float(marks_m[-1]), width_m * _BED_M * float(marks_m[-1])
        refill_m3 = dug_m3 - bed_m3 - length_m * np.pi * diameter_m**2 / 4
        key = grade.kind, grade.channel.material, grade.channel.diameter_mm
        sums.setdefault(key, []).append(
            [length_m, grade.lines * depth_m2, dug_m3, bed_m3, refill_m3]
        )
    totals = {key: np.sum(rows, axis=0).tolist() for key, rows in sums.items()}
    return tuple(
        Quantity(*key, length_m, depth_m2 / length_m, *volumes_m3)
        for key, (length_m, depth_m2, *volumes_m3) in sorted(
            totals.items(), key=lambda item: (item[0][0], item[0][2])
        )
    )
