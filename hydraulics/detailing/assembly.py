"""The parts that join the pipes at one node, and the smallest well that holds them."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations

import shapely

from hydraulics.detailing.parts import Part, bends_for, length_mm, size_mm
from hydraulics.norms import Norms
from hydraulics.topology.graph import turn_deg

SOURCE_PIPE = -1

_ADAPTORS = {"steel": "welded_flange", "pe": "stub_flange"}
_CHAMBER_STEP_MM = 500
_LEAST_HYDRANT_WELL_MM = 1500  # a fitter must get past the hydrant


@dataclass(frozen=True)
class Connection:
    """A pipe as a node sees it."""

    pipe: int  # SOURCE_PIPE for a station's or tank's own pipe
    bearing_deg: float
    dn: int
    material: str
    is_inflow: bool


@dataclass(frozen=True)
class Arm:
    """Parts from a port of the body outward. The bends lie outside the well."""

    pipe: int | None  # none behind a blank flange
    body: int  # which of the bodies it leaves
    quarter: int  # its direction in right angles from the assembly's axis
    parts: tuple[Part, ...]
    bends: tuple[Part, ...]


@dataclass(frozen=True)
class Assembly:
    axis_deg: float
    bodies: tuple[Part, ...]  # in a row along the axis; more than one for five pipes or more
    arms: tuple[Arm, ...]

    @property
    def parts(self) -> tuple[Part, ...]:
        return (*self.bodies, *(part for arm in self.arms for part in (*arm.parts, *arm.bends)))


@dataclass(frozen=True)
class Chamber:
    length_mm: int
    width_mm: int | None  # none for a round well
    is_standard: bool = True


def assemble(connections: Sequence[Connection], has_hydrant: bool, has_valves: bool) -> Assembly:
    run = _straightest_pair(connections)
    run_dn = max(connection.dn for connection in connections)
    axis_deg = run[0].bearing_deg
    sides: dict[int, list[Connection]] = {1: [], 3: []}
    for branch in connections:
        if branch not in run:
            sides[1 if turn_deg(axis_deg, branch.bearing_deg) > 0 else 3].append(branch)
    for branches in sides.values():
        branches.sort(key=lambda branch: -abs(turn_deg(axis_deg, branch.bearing_deg)))

    bodies, arms = [], []
    body_count = max(1, *map(len, sides.values()))
    for body in range(body_count):
        leaving = {quarter: side[body] for quarter, side in sides.items() if body < len(side)}
        branch_dn = max((branch.dn for branch in leaving.values()), default=0)
        kinds = ("hydrant_flange_stand", "hydrant_tee", "hydrant_cross")
        kind = (kinds if has_hydrant and body == 0 else ("spool", "tee", "cross"))[len(leaving)]
        bodies.append(Part(kind, run_dn, branch_dn))
        for quarter, branch in leaving.items():
            arms.append(_arm(branch, body, quarter, branch_dn, axis_deg, has_valves))
    # On a plain run one valve parts the two repair sections.
    arms.append(_arm(run[0], body_count - 1, 0, run_dn, axis_deg, has_valves))
    if len(run) == 2:
        arms.append(_arm(run[1], 0, 2, run_dn, axis_deg, has_valves and len(connections) > 2))
    else:
        arms.append(Arm(None, 0, 2, (Part("blank", run_dn),), ()))
    return Assembly(axis_deg, tuple(bodies), tuple(arms))


def _straightest_pair(connections: Sequence[Connection]) -> tuple[Connection, ...]:
    """The two pipes that pass straight through, the larger first."""
    if len(connections) == 1:
        return tuple(connections)

    def crookedness(pair: tuple[Connection, Connection]) -> tuple[int, int]:
        angle_deg = abs(turn_deg(pair[0].bearing_deg + 180, pair[1].bearing_deg))
        return round(angle_deg / 30), -(pair[0].dn + pair[1].dn)

    pair = min(combinations(connections, 2), key=crookedness)
    return tuple(sorted(pair, key=lambda connection: -connection.dn))


def _arm(
    pipe: Connection, body: int, quarter: int, port_dn: int, axis_deg: float, has_valve: bool
) -> Arm:
    parts = [Part("reducer", port_dn, pipe.dn)] if pipe.dn < port_dn else []
    if has_valve:
        parts.append(Part("valve", pipe.dn))
    # Sockets face against the flow, so the arriving pipe's plain end enters one.
    socket_or_spigot = "flange_socket" if pipe.is_inflow else "flange_spigot"
    parts.append(Part(_ADAPTORS.get(pipe.material, socket_or_spigot), pipe.dn))
    bends = bends_for(turn_deg(axis_deg + 90 * quarter, pipe.bearing_deg), pipe.dn, pipe.material)
    return Arm(pipe.pipe, body, quarter, tuple(parts), bends)


def chamber_for(assembly: Assembly, norms: Norms) -> Chamber:
    """The smallest standard well that keeps the norm's clearances round the assembly."""
    needed = _needed_floor_mm(assembly, norms)
    left, bottom, right, top = needed.bounds
    width, length = sorted((right - left, top - bottom))
    has_hydrant = assembly.bodies[0].kind.startswith("hydrant")
    diameter = max(
        2 * shapely.minimum_bounding_radius(needed), _LEAST_HYDRANT_WELL_MM * has_hydrant
    )
    for row in norms["water_wells"].rows:
        if row["width_mm"] is None:
            if diameter <= row["length_mm"]:
                return Chamber(row["length_mm"], None)
        elif length <= row["length_mm"] and width <= row["width_mm"]:
            return Chamber(row["length_mm"], row["width_mm"])
    length, width = (
        math.ceil(side / _CHAMBER_STEP_MM) * _CHAMBER_STEP_MM for side in (length, width)
    )
    return Chamber(length, width, is_standard=False)


def _needed_floor_mm(assembly: Assembly, norms: Norms) -> shapely.MultiPoint:
    """Points that must lie inside the well; x runs along the axis from the first body."""
    dn = assembly.bodies[0].dn
    clearance = norms["well_clearances"].covering("dn", dn)
    half_body_mm = size_mm(norms, dn, "centre_to_face_mm")
    side_mm = dn / 2 + clearance["pipe_mm"]
    points = [complex(0, side_mm), complex(0, -side_mm)]
    for arm in assembly.arms:
        reach_mm = half_body_mm + sum(length_mm(norms, part) for part in arm.parts)
        reach_mm += clearance["flange_mm" if arm.parts else "socket_mm"]
        rim_mm = size_mm(norms, arm.parts[-1].dn if arm.parts else dn, "flange_mm") / 2
        centre = 2 * half_body_mm * arm.body
        points += [centre + complex(reach_mm, rim) * 1j**arm.quarter for rim in (-rim_mm, rim_mm)]
    return shapely.MultiPoint([(point.real, point.imag) for point in points])
