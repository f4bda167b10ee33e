"""Catalogue parts of the water network: their sizes and masses."""

from __future__ import annotations

import math
from dataclasses import dataclass

from hydraulics.norms import Norms

# The order of a specification: equipment, valves, then fittings.
KINDS = (
    "hydrant",
    "valve",
    "hydrant_cross",
    "hydrant_tee",
    "hydrant_stand",
    "hydrant_flange_stand",
    "cross",
    "tee",
    "spool",
    "reducer",
    "flange_socket",
    "flange_spigot",
    "welded_flange",
    "stub_flange",
    "bend",
    "elbow",
    "welded_bend",
    "blank",
)
BEND_ANGLES_DEG = (10, 15, 30, 45, 90)

_ADAPTOR_INSIDE_MM = 0  # adaptors pass through the well's wall, so only their flange counts
_HYDRANT_STEP_MM = 250
_HYDRANT_LIMITS_MM = 500, 3500


@dataclass(frozen=True)
class Part:
    """Equal parts share a position in the specification."""

    kind: str
    dn: int
    second: int = 0  # a branch's or reducer's other size, a bend's angle, a hydrant's height

    @property
    def order(self) -> tuple[int, int, int]:
        return KINDS.index(self.kind), self.dn, self.second


@dataclass(frozen=True)
class Mass:
    kg: float
    verified: bool


def size_mm(norms: Norms, dn: int, dimension: str) -> int:
    value: int = norms["fitting_sizes"].covering("dn", dn)[dimension]
    return value


def length_mm(norms: Norms, part: Part) -> int:
    """What a part on an arm adds to it, from flange to flange."""
    if part.kind in ("valve", "reducer"):
        return size_mm(norms, part.dn, f"{part.kind}_mm")
    return _ADAPTOR_INSIDE_MM


def mass_of(norms: Norms, part: Part) -> Mass | None:
    for row in norms["part_masses"].where(kind=part.kind, dn=part.dn, second_dn=part.second):
        return Mass(row["mass_kg"], norms["part_masses"].verified)
    if part.kind == "valve":
        for row in norms["valve_masses"].where(dn=part.dn):
            return Mass(row["mass_kg"], norms["valve_masses"].verified)
    return None


def bends_for(turn_deg: float, dn: int, material: str) -> tuple[Part, ...]:
    """Standard bends that make a turn; the joints take up what is left, 5° or less."""
    bends = []
    left_deg = abs(turn_deg)
    while left_deg > BEND_ANGLES_DEG[0] / 2:
        fitting = [angle for angle in BEND_ANGLES_DEG if angle <= left_deg + 5]
        angle = min(fitting, key=lambda angle: abs(angle - left_deg))
        socketed = "elbow" if angle == 90 else "bend"
        bends.append(Part("welded_bend" if material in ("steel", "pe") else socketed, dn, angle))
        left_deg -= angle
    return tuple(bends)


def hydrant_for(depth_m: float, dn: int) -> Part:
    """The tallest standard hydrant that stands on the main and stays under the hatch."""
    room_mm = depth_m * 1000 - dn - 350
    lowest_mm, highest_mm = _HYDRANT_LIMITS_MM
    height_mm = math.floor(room_mm / _HYDRANT_STEP_MM) * _HYDRANT_STEP_MM
    return Part("hydrant", 125, min(max(height_mm, lowest_mm), highest_mm))
