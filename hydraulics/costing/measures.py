"""The figures of a network by which variants are compared."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from hydraulics.design import Design
from hydraulics.detailing.design import Detailing
from hydraulics.gravity.design import SewerDesign
from hydraulics.gravity.quantities import Trench, sewer_trench, trench_for
from hydraulics.networks import WATER
from hydraulics.water.design import WaterDesign


@dataclass(frozen=True)
class Measures:
    """Lengths are of all lines. The rest is of the new work alone."""

    new_length_m: float
    existing_length_m: float
    lengths_by_diameter_m: dict[int, float]
    mean_depth_m: float | None  # none, with no new pipe
    greatest_depth_m: float | None
    excavation_m3: float
    wells: int  # or manholes


@dataclass(frozen=True)
class _Laid:
    is_existing: bool
    diameter_mm: int
    length_m: float
    trench: Trench


def measures_of(design: Design) -> dict[str, Measures]:
    """By the key of each network that is designed."""
    found, soil = {}, design.town.settings.town.soil
    if design.water and design.detailing:
        found[WATER.key] = _of_mains(design.water, design.detailing, soil)
    return found | {sewer.network.key: _of_sewers(sewer, soil) for sewer in design.sewers}


def _of_mains(water: WaterDesign, detailing: Detailing, soil: str) -> Measures:
    laid = []
    for pipe, size, ground, lay in zip(
        water.graph.pipes, water.sizes, water.grounds, detailing.lays, strict=True
    ):
        lines = pipe.feature.lines or 1
        trench = trench_for(ground, lay, size.diameter_mm / 1000, lines, soil)
        laid.append(
            _Laid(pipe.feature.is_existing, size.diameter_mm, lines * pipe.length_m, trench)
        )
    return _summed(laid, sum(well.copies for well in detailing.new_wells))


def _of_sewers(sewer: SewerDesign, soil: str) -> Measures:
    laid = [
        _Laid(
            pipe.feature.is_existing,
            grade.channel.diameter_mm,
            grade.lines * pipe.length_m,
            sewer_trench(ground, grade, soil),
        )
        for pipe, grade, ground in zip(sewer.graph.pipes, sewer.grades, sewer.grounds, strict=True)
    ]
    return _summed(laid, len(sewer.new_manholes))


def _summed(laid: Sequence[_Laid], wells: int) -> Measures:
    new = [one for one in laid if not one.is_existing]
    length_m = sum(one.length_m for one in new)
    depth_m2 = sum(one.length_m * one.trench.mean_depth_m for one in new)
    return Measures(
        new_length_m=length_m,
        existing_length_m=sum(one.length_m for one in laid if one.is_existing),
        lengths_by_diameter_m={
            size_mm: sum(one.length_m for one in new if one.diameter_mm == size_mm)
            for size_mm in sorted({one.diameter_mm for one in new})
        },
        mean_depth_m=depth_m2 / length_m if new else None,
        greatest_depth_m=max((one.trench.greatest_depth_m for one in new), default=None),
        excavation_m3=sum(one.trench.excavation_m3 for one in new),
        wells=wells,
    )
