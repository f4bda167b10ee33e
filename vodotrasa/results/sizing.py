"""What decided the mains' sizes, and the advised zoning, in `results.json`."""

from __future__ import annotations

from typing import Any

from hydraulics.water.design import WaterDesign
from hydraulics.water.zoning import Zoning

Json = dict[str, Any]


def size_results(water: WaterDesign) -> Json:
    return {
        pipe.name: {"sized_by": reason.cause, "economic_mm": reason.economic_mm}
        for pipe, reason in zip(water.graph.pipes, water.size_reasons, strict=True)
    }


def zoning_results(water: WaterDesign, zoning: Zoning) -> Json:
    return {
        "zones": zoning.zones,
        "zone_height_m": zoning.zone_height_m,
        "boundary_m": zoning.boundary_m,
        "device": zoning.device,
        "pipes": [water.graph.pipes[index].name for index in zoning.devices],
        "devices": {
            water.graph.pipes[index].name: one.kind for index, one in zoning.devices.items()
        },
    }
