"""The levels, wells and parts of the water network in `results.json`."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable
from typing import Any

from hydraulics.design import Design
from hydraulics.detailing.assembly import AIR_VALVE, BRANCH, HYDRANT, THRUST, VALVE, WASHOUT
from hydraulics.detailing.masses import mass_of
from hydraulics.detailing.parts import Part
from hydraulics.detailing.wells import Well

Json = dict[str, Any]


def detailing_results(design: Design) -> Json:
    water, detailing = design.water, design.detailing
    if water is None or detailing is None:
        return {}
    return {
        "laying": {
            pipe.name: {"distances_m": lay.distances_m.tolist(), "levels_m": lay.levels_m.tolist()}
            for pipe, lay in zip(water.graph.pipes, detailing.lays, strict=True)
        },
        "wells": {well.name: _well(well) for well in detailing.wells},
        "parts": {
            _key(part): {"quantity": quantity, "mass_kg": mass.kg, "mass_verified": mass.verified}
            for part, quantity in detailing.parts_on(None)
            for mass in [mass_of(design.town.norms, part)]
        },
    }


def _key(part: Part) -> str:
    return f"{part.kind} {part.dn}" + (f"x{part.second}" if part.second else "")


def _counted(parts: Iterable[Part]) -> dict[str, int]:
    return dict(Counter(map(_key, parts)))


def _well(well: Well) -> Json:
    arms = well.assembly.arms
    held = {
        HYDRANT: well.hydrant,
        VALVE: any(arm.has_valve and arm.role not in (AIR_VALVE, WASHOUT, BRANCH) for arm in arms),
        **{role: any(arm.role == role for arm in arms) for role in (AIR_VALVE, WASHOUT, BRANCH)},
        THRUST: well.assembly.thrusts or any(arm.thrust for arm in arms),
    }
    return {
        "x": well.position[0],
        "y": well.position[1],
        "fittings": [kind for kind, is_there in held.items() if is_there],
        "length_mm": well.chamber.along_mm,
        "width_mm": well.chamber.across_mm,
        "depth_m": well.structure.depth_mm / 1000,
        "parts": _counted(well.parts),
        "precast": dict(well.structure.parts),
    }
