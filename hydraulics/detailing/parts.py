"""Valves and fittings of the water network: their ends and their lengths.

The kinds are those of the Water networks course text, 6.1 and 6.5.
"""

from __future__ import annotations

import math
from dataclasses import dataclass

from hydraulics.inputs.materials import water_material
from hydraulics.inputs.norms import Norms
from hydraulics.pressure.headloss import PipeSize

FLANGE, SOCKET, SPIGOT, WELD, FUSED = "flange", "socket", "spigot", "weld", "fused"

# In the order of a specification: equipment, valves, then fittings.
EQUIPMENT = ("hydrant", "air_valve")
VALVES = ("valve", "check_valve", "regulator")
KINDS = (
    *EQUIPMENT, *VALVES,
    "hydrant_cross", "hydrant_tee", "hydrant_stand", "hydrant_flange_stand",
    "cross", "tee", "washout_tee", "spool", "reducer",
    "flange_socket", "flange_spigot", "welded_flange", "stub_flange",
    "bend", "elbow", "steel_bend", "pe_bend", "blank", "thrust_block",
)  # fmt: skip
BEND_ANGLES_DEG = (10, 15, 30, 45, 90)
JOINT_PLAY_DEG = 5  # a turn that the joints take up with no bend
LEAST_HYDRANT_MAIN_DN, LARGEST_HYDRANT_MAIN_DN = 100, 500  # that hydrant stands are made for
# The thrust at a bend is 2·p·A·sin(α/2), and at a tee or an end p·A: the same at this angle.
END_AS_BEND_DEG = 60
SOCKET_ADAPTOR_MM = 200

_THRUST_ANGLES_DEG = (15, 30, 45, 60, 90)
_ELBOW_DEG, _RETURN_DEG = 90, 180
_HYDRANT_DN = 125
_HYDRANT_STEP_MM = 250
_HYDRANT_LIMITS_MM = 500, 3500
_STAND_OVER_PIPE_MM = 125
_UNDER_HATCH_MM = 150
_AIR_VALVE_MM = 300
_LENGTH_COLUMNS = {  # in the catalogue `fitting_sizes`
    "valve": "valve_mm",
    "reducer": "reducer_mm",
    "check_valve": "check_valve_mm",
    "regulator": "check_valve_mm",
}


@dataclass(frozen=True)
class Part:
    """Equal parts share a position in the specification.

    `second` is a branch's or reducer's other size, the angle of a bend or of the bend that a
    thrust block holds, a hydrant's height, or the outside diameter of a stub flange's pipe.
    """

    kind: str
    dn: int
    second: int = 0

    @property
    def carries_hydrant(self) -> bool:
        return self.kind.startswith("hydrant_")

    @property
    def order(self) -> tuple[int, int, int]:
        return KINDS.index(self.kind), self.dn, self.second

    @property
    def ends(self) -> tuple[tuple[str, int], ...]:
        """The joint and the size at each end of its run. It may be laid either way round."""
        flange = FLANGE, self.dn
        own = {
            "reducer": (flange, (FLANGE, self.second)),
            "flange_socket": (flange, (SOCKET, self.dn)),
            "flange_spigot": (flange, (SPIGOT, self.dn)),
            "welded_flange": (flange, (WELD, self.dn)),
            "stub_flange": (flange, (FUSED, self.second)),
            "steel_bend": ((WELD, self.dn),) * 2,
            "pe_bend": ((FUSED, self.dn),) * 2,
            **dict.fromkeys(
                ("bend", "elbow", "hydrant_stand"), ((SOCKET, self.dn), (SPIGOT, self.dn))
            ),
            **dict.fromkeys(("blank", "air_valve"), (flange,)),
        }
        return own.get(self.kind, (flange, flange))


def joint_of(norms: Norms, size: PipeSize) -> str:
    """SOCKET, WELD or FUSED."""
    return str(water_material(norms, size.material)["joint"])


def is_socketed(norms: Norms, size: PipeSize) -> bool:
    """Such joints can be pushed apart, so they need thrust blocks."""
    return joint_of(norms, size) == SOCKET


def size_mm(norms: Norms, dn: int, dimension: str) -> int:
    return int(norms["fitting_sizes"].covering("dn", dn)[dimension])


def length_mm(norms: Norms, part: Part) -> int:
    """What a part adds to an arm inside a well. Other adaptors pass through the wall."""
    if part.kind in _LENGTH_COLUMNS:
        return size_mm(norms, part.dn, _LENGTH_COLUMNS[part.kind])
    return {"flange_socket": SOCKET_ADAPTOR_MM, "air_valve": _AIR_VALVE_MM}.get(part.kind, 0)


def reducers(norms: Norms, from_dn: int, to_dn: int) -> list[Part]:
    """As few as the catalogue's steps allow."""
    chain = []
    while from_dn > to_dn:
        least_dn = size_mm(norms, from_dn, "least_reduced_dn")
        needs_another = to_dn < least_dn < from_dn
        next_dn = least_dn if needs_another else to_dn
        chain.append(Part("reducer", from_dn, next_dn))
        from_dn = next_dn
    return chain


def adaptor_for(norms: Norms, size: PipeSize, is_inflow: bool) -> Part:
    """Sockets face against the flow, so the arriving pipe's plain end enters one."""
    joint = joint_of(norms, size)
    if joint == FUSED:
        return Part("stub_flange", size.flange_dn, size.diameter_mm)
    if joint == WELD:
        return Part("welded_flange", size.flange_dn)
    return Part("flange_socket" if is_inflow else "flange_spigot", size.flange_dn)


def bends_for(norms: Norms, turn_deg: float, size: PipeSize) -> tuple[Part, ...]:
    """Standard bends that make a turn; the joints take up what is left, 5° or less."""
    bends = []
    left_deg = abs(turn_deg)
    while left_deg > JOINT_PLAY_DEG:
        fitting = [angle for angle in BEND_ANGLES_DEG if angle <= left_deg + JOINT_PLAY_DEG]
        angle = min(fitting, key=lambda angle: abs(angle - left_deg))
        bends.append(_bend(joint_of(norms, size), size, angle))
        left_deg -= angle
    return tuple(bends)


def _bend(joint: str, size: PipeSize, angle_deg: int) -> Part:
    if joint == FUSED:
        return Part("pe_bend", size.diameter_mm, angle_deg)
    if joint == WELD:
        return Part("steel_bend", size.flange_dn, angle_deg)
    return Part("elbow" if angle_deg == _ELBOW_DEG else "bend", size.flange_dn, angle_deg)


def thrust_block(dn: int, turn_deg: float = END_AS_BEND_DEG) -> Part:
    """Sized for the next larger standard angle. With no angle, for a tee or an end."""
    enough = (angle for angle in _THRUST_ANGLES_DEG if angle >= abs(turn_deg) - JOINT_PLAY_DEG)
    return Part("thrust_block", dn, next(enough, _RETURN_DEG))


def hydrant_for(depth_m: float, dn: int) -> Part:
    """The tallest standard hydrant that stands on the main and stays under the hatch."""
    room_mm = depth_m * 1000 - dn - _STAND_OVER_PIPE_MM - _UNDER_HATCH_MM
    lowest_mm, highest_mm = _HYDRANT_LIMITS_MM
    height_mm = math.floor(room_mm / _HYDRANT_STEP_MM) * _HYDRANT_STEP_MM
    return Part("hydrant", _HYDRANT_DN, min(max(height_mm, lowest_mm), highest_mm))
