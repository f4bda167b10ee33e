"""Masses of parts: from the catalogue, or else worked out from their shapes."""

from __future__ import annotations

import math
from dataclasses import dataclass

from hydraulics.detailing.parts import VALVES, Part, length_mm, size_mm
from hydraulics.inputs.materials import water_material
from hydraulics.inputs.norms import Norms
from hydraulics.pressure.headloss import PipeSize

CONCRETE_KG_M3 = 2400

_TEST_PRESSURE_KPA, _SOIL_BEARING_KPA = 1000, 150
_WEDGE_M3_PER_FACE = 0.6  # a block's volume over its face's area to the power 1.5
_LEAST_BLOCK_M3 = 0.03

# The figures below are our own. Tests hold them to the masses in the Water networks course text,
# tables 6.1 and 6.10; for the kinds not listed there they are unchecked.
_IRON_KG_MM3, _PE_KG_MM3 = 7.25e-6, 0.955e-6
_WALL_MM, _WALL_PER_BORE = 8, 0.025
_FLANGE_MM, _FLANGE_PER_BORE = 19, 0.02  # its thickness
_SOCKET_AS_BARREL_MM = 250
_STAND_DN, _STAND_MM = 200, 125
_HYDRANT_KG, _HYDRANT_KG_PER_MM = 55, 0.04
_AIR_VALVE_KG = 20.0
_MODEL_VALVE_DN, _MODEL_VALVE_KG = 200, 125
_SMALL_VALVE_POWER, _LARGE_VALVE_POWER = 1.6, 1.85  # of the size, by which the mass grows
_STUB_OVER_FLANGE = 1.15
_BEND_ENDS_MM, _BEND_BORES, _BEND_DEG_PER_BORE = 200, 0.75, 40  # make up its length
_STEEL_OVER_IRON = 0.55  # the mass of a barrel
_STEEL_BEND_RADIUS_BORES, _STEEL_BEND_ENDS_MM = 1.5, 50
_PE_SDR, _PE_MEAN_DIAMETER_SHARE, _PE_BEND_ENDS_MM = 17, 0.94, 100
_LONG_ADAPTOR_FROM_DN, _SHORT_ADAPTOR_MM, _LONG_ADAPTOR_MM = 300, 350, 400


@dataclass(frozen=True)
class Mass:
    kg: float
    verified: bool


def mass_of(norms: Norms, part: Part) -> Mass:
    rows = norms["part_masses"].where(kind=part.kind, dn=part.dn, second_dn=part.second)
    if part.kind == "valve":
        rows += norms["valve_masses"].where(dn=part.dn)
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
    """Most parts are taken as barrels and flanges of cast iron."""
    kind, dn = part.kind, part.dn
    if kind == "thrust_block":
        return thrust_block_m3(part) * CONCRETE_KG_M3
    if kind == "hydrant":
        return _HYDRANT_KG + _HYDRANT_KG_PER_MM * part.second
    if kind == "air_valve":
        return _AIR_VALVE_KG
    if kind in VALVES:
        power = _SMALL_VALVE_POWER if dn < _MODEL_VALVE_DN else _LARGE_VALVE_POWER
        return _MODEL_VALVE_KG * math.pow(dn / _MODEL_VALVE_DN, power)
    if kind.endswith(("tee", "cross", "spool", "stand")):
        return _body_kg(norms, part)
    if kind.endswith(("bend", "elbow")):
        return _bend_kg(part)
    if kind == "reducer":
        cone_kg = _barrel_kg((dn + part.second) / 2, length_mm(norms, part))
        return cone_kg + _flange_kg(norms, dn) + _flange_kg(norms, part.second or dn)
    if kind == "blank":
        return _flange_kg(norms, dn, is_blank=True)
    return _adaptor_kg(norms, part)


def _wall_mm(bore_mm: float) -> float:
    return _WALL_MM + _WALL_PER_BORE * bore_mm


def _barrel_kg(bore_mm: float, long_mm: float) -> float:
    wall_mm = _wall_mm(bore_mm)
    return math.pi * (bore_mm + wall_mm) * wall_mm * long_mm * _IRON_KG_MM3


def _flange_kg(norms: Norms, dn: int, is_blank: bool = False) -> float:
    hole_mm = 0 if is_blank else dn + 2 * _wall_mm(dn)
    area_mm2 = math.pi / 4 * (size_mm(norms, dn, "flange_mm") ** 2 - hole_mm**2)
    return area_mm2 * (_FLANGE_MM + _FLANGE_PER_BORE * dn) * _IRON_KG_MM3


def _body_kg(norms: Norms, part: Part) -> float:
    """The run, its two ends, any hydrant's stand, and the side ports."""
    dn, port_dn = part.dn, part.second
    half_mm = size_mm(norms, dn, "centre_to_face_mm")
    is_socketed = part.kind == "hydrant_stand"
    kg = _barrel_kg(dn, 2 * half_mm)
    kg += _barrel_kg(dn, _SOCKET_AS_BARREL_MM) if is_socketed else 2 * _flange_kg(norms, dn)
    if part.carries_hydrant:
        kg += _barrel_kg(_STAND_DN, _STAND_MM) + _flange_kg(norms, _STAND_DN)
    if port_dn:
        ports = 2 if part.kind.endswith("cross") else 1
        kg += (_barrel_kg(port_dn, half_mm - dn / 2) + _flange_kg(norms, port_dn)) * ports
    return kg


def _bend_kg(part: Part) -> float:
    dn, angle_deg = part.dn, part.second
    if part.kind == "steel_bend":
        arc_mm = _STEEL_BEND_RADIUS_BORES * dn * math.radians(angle_deg)
        return _STEEL_OVER_IRON * _barrel_kg(dn, arc_mm + _STEEL_BEND_ENDS_MM)
    long_mm = _BEND_ENDS_MM + dn * (_BEND_BORES + angle_deg / _BEND_DEG_PER_BORE)
    if part.kind == "pe_bend":
        wall_area_mm2 = math.pi * dn**2 / _PE_SDR * _PE_MEAN_DIAMETER_SHARE
        return wall_area_mm2 * (long_mm + _PE_BEND_ENDS_MM) * _PE_KG_MM3
    return _barrel_kg(dn, long_mm + _SOCKET_AS_BARREL_MM)


def _adaptor_kg(norms: Norms, part: Part) -> float:
    flange_kg = _flange_kg(norms, part.dn)
    if part.kind == "welded_flange":
        return flange_kg
    if part.kind == "stub_flange":
        return _STUB_OVER_FLANGE * flange_kg
    long_mm = _SHORT_ADAPTOR_MM if part.dn < _LONG_ADAPTOR_FROM_DN else _LONG_ADAPTOR_MM
    return _barrel_kg(part.dn, long_mm) + flange_kg


def thrust_kn(dn: int, turn_deg: float) -> float:
    """At a bend under test pressure, 2·p·A·sin(α/2): Water networks course text, 6.6."""
    bore_m2 = math.pi * (dn / 1000) ** 2 / 4
    return 2 * _TEST_PRESSURE_KPA * bore_m2 * math.sin(math.radians(turn_deg / 2))


def thrust_block_m3(part: Part) -> float:
    """A wedge whose face spreads the thrust over the soil."""
    face_m2 = thrust_kn(part.dn, part.second) / _SOIL_BEARING_KPA
    return max(_LEAST_BLOCK_M3, _WEDGE_M3_PER_FACE * math.pow(face_m2, 1.5))
