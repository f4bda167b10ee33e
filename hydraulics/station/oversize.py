"""Equipment that a station needs in a size beyond the standard ones."""

from __future__ import annotations

from hydraulics.problems import Report
from hydraulics.station.cranes import CRANE_TONNES
from hydraulics.station.plant import Plant


def check_sizes(plant: Plant, report: Report) -> None:
    largest_kva = max(row["power_kva"] for row in plant.basis.norms["transformers"].rows)
    for code, value, limit in (
        ("crane_too_large", plant.building.crane_tonnes, CRANE_TONNES[-1]),
        ("transformer_too_large", plant.power.transformer_kva, largest_kva),
    ):
        if value > limit:
            report.warn(code, plant.brief.layer, plant.brief.place, value=value, limit=limit)
