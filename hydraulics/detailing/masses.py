"""Masses of parts: from the catalogue, or else worked out from their shapes."""

from __future__ import annotations

import math
from dataclasses import dataclass

from hydraulics.detailing.parts import Part, length_mm, size_mm
from hydraulics.inputs.materials import water_material
from hydraulics.inputs.norms import Norms
from hydraulics.pressure.headloss import PipeSize

CONCRETE_KG_M3 = 2400

_IRON_KG_MM3 = 7.25e-6
_SOCKET_AS_BARREL_MM = 250
_STAND_DN, _STAND_MM = 200, 125
_TEST_PRESSURE_KPA, _SOIL_BEARING_KPA = 1000, 150


@dataclass(frozen=True)
class Mass:
    kg: float
    verified: bool


def mass_of(norms: Norms, part: Part) -> Mass:
    rows = norms["part_masses"].where(kind=part.kind, dn=part.dn, second_dn=part.second)
    rows += norms["valve_masses"].where(dn=part.dn) * (part.kind == "valve")
    if rows:
        return Mass(rows[0]["mass_kg"], rows[0]["verified"])
    return Mass(float(f"{estimated_kg(norms, part):.2g}"), verified=False)


def pipe_mass(norms: Norms, size: PipeSize) -> Mass | None:
    """Of a metre."""
    if size.mass_kg_m:
        return Mass(size.mass_kg_m, size.verified)
    if not size.wall_mm:
        return None
    area_m2 = math.pi * (size.bore_mm + size.wall_mm) * size.wall_mm / 1e6
    density_kg_m3 = water_material(norms, size.material)["density_kg_m3"]
    return Mass(float(f"{area_m2 * density_kg_m3:.3g}"), verified=False)


def estimated_kg(norms: Norms, part: Part) -> float:
    """As barrels and flanges of cast iron."""
    kind, dn, second = part.kind, part.dn, part.second
    if kind == "thrust_block":
        return thrust_block_m3(part) * CONCRETE_KG_M3

    def wall_mm(bore: float) -> float:
        return 8 + 0.025 * bore

    def barrel(bore: float, length: float) -> float:
        return math.pi * (bore + wall_mm(bore)) * wall_mm(bore) * length * _IRON_KG_MM3

    def flange(bore: int, hole: float | None = None) -> float:
        inner = bore + 2 * wall_mm(bore) if hole is None else hole
        return (
            math.pi
            / 4
            * (size_mm(norms, bore, "flange_mm") ** 2 - inner**2)
            * (19 + 0.02 * bore)
            * _IRON_KG_MM3
        )

    half = size_mm(norms, dn, "centre_to_face_mm")
    run = barrel(dn, 2 * half)
    stand = (barrel(_STAND_DN, _STAND_MM) + flange(_STAND_DN)) * kind.startswith("hydrant_")
    if kind.endswith(("tee", "cross", "spool", "flange_stand")):
        branch = barrel(second, half - dn / 2) + flange(second) if second else 0.0
        return run + 2 * flange(dn) + stand + branch * (1 + kind.endswith("cross"))
    bend_mm = 200 + dn * (0.75 + second / 40)
    by_kind = {
        "hydrant": 55 + 0.04 * second,
        "air_valve": 20.0,
        "hydrant_stand": run + barrel(dn, _SOCKET_AS_BARREL_MM) + stand,
        "reducer": barrel((dn + second) / 2, length_mm(norms, part))
        + flange(dn)
        + flange(second or dn),
        "welded_flange": flange(dn),
        "stub_flange": 1.15 * flange(dn),
        "steel_bend": 0.55 * barrel(dn, 1.5 * dn * math.radians(second) + 50),
        "pe_bend": math.pi * dn**2 / 17 * 0.94 * (bend_mm + 100) * 0.955e-6,
        "blank": flange(dn, hole=0),
        **dict.fromkeys(
            ("valve", "check_valve", "regulator"),
            125 * math.pow(dn / 200, 1.6 if dn < 200 else 1.85),
        ),
        **dict.fromkeys(("bend", "elbow"), barrel(dn, bend_mm + _SOCKET_AS_BARREL_MM)),
    }
    return by_kind.get(kind, barrel(dn, 350 if dn < 300 else 400) + flange(dn))


def thrust_block_m3(part: Part) -> float:
    """A wedge whose face spreads the thrust at test pressure over the soil."""
    bore_m2 = math.pi * (part.dn / 1000) ** 2 / 4
    force_kn = 2 * _TEST_PRESSURE_KPA * bore_m2 * math.sin(math.radians(part.second / 2))
    return max(0.03, 0.6 * math.pow(force_kn / _SOIL_BEARING_KPA, 1.5))
