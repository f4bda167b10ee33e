"""The parts that join the pipes in one well."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from itertools import combinations, zip_longest

from hydraulics.detailing.parts import (
    HYDRANT_DNS,
    Part,
    adaptor_for,
    bends_for,
    is_socketed,
    reducers,
    size_mm,
    thrust_block,
)
from hydraulics.inputs.norms import Norms
from hydraulics.pressure.headloss import PipeSize
from hydraulics.site.topology.graph import turn_deg

HYDRANT, AIR_VALVE, WASHOUT, BRANCH, VALVE, THRUST = (
    "hydrant", "air_valve", "washout", "branch", "valve", "thrust_block",
)  # fmt: skip
MAIN, SOURCE, LINK, TWIN, BLANK = "main", "source", "link", "twin", "blank"

_AIR_VALVE_DN = 50


@dataclass(frozen=True)
class Connection:
    """A pipe as a well sees it: a main, its twin, a source's own pipe, a branch or a link."""

    role: str
    bearing_deg: float
    size: PipeSize
    is_inflow: bool = False
    has_valve: bool = True
    pipe: int | None = None  # for a main or its twin
    device: str | None = None  # a check valve or a regulator


@dataclass(frozen=True)
class Arm:
    """Parts from a port of a body outward. Its bends and their thrust block lie outside the well.

    An air valve's arm stands upright, and is drawn as if it lay on its side.
    """

    role: str
    body: int
    quarter: int  # its direction in right angles from the assembly's axis
    parts: tuple[Part, ...]
    bends: tuple[Part, ...] = ()
    thrust: Part | None = None
    pipe: int | None = None

    @property
    def has_valve(self) -> bool:
        return any(part.kind == VALVE for part in self.parts)


@dataclass(frozen=True)
class Assembly:
    axis_deg: float
    bodies: tuple[Part, ...]  # in a row along the axis; the first carries any hydrant
    arms: tuple[Arm, ...]
    thrusts: tuple[tuple[int, int, Part], ...] = ()  # behind tees: the body, the quarter, the block

    @property
    def parts(self) -> tuple[Part, ...]:
        on_arms = (
            part for arm in self.arms for part in (*arm.parts, *arm.bends, arm.thrust) if part
        )
        return (*self.bodies, *on_arms, *(block for _, _, block in self.thrusts))


def assemble(norms: Norms, connections: Sequence[Connection], wanted: Collection[str]) -> Assembly:
    """`wanted` may hold a hydrant, an air valve, a washout and thrust blocks."""
    run = _straightest_pair(connections)
    size, axis_deg = run[0].size, run[0].bearing_deg
    run_dn = max(HYDRANT_DNS[0] * (HYDRANT in wanted), *(one.size.flange_dn for one in connections))
    if _is_plain_hydrant(norms, connections, wanted, run_dn):
        inflow, outflow = sorted(connections, key=lambda one: not one.is_inflow)
        ends = Arm(MAIN, 0, 0, (), pipe=inflow.pipe), Arm(MAIN, 0, 2, (), pipe=outflow.pipe)
        return Assembly(inflow.bearing_deg, (Part("hydrant_stand", run_dn),), ends)
    least_dn = min(run_dn, size_mm(norms, run_dn, "least_branch_dn"))
    bodies, arms, thrusts = list[Part](), list[Arm](), list[tuple[int, int, Part]]()

    def add_arm(one: Connection, body: int, quarter: int, port_dn: int) -> None:
        dn = one.size.flange_dn
        parts = reducers(norms, port_dn, dn) + [Part(VALVE, dn)] * one.has_valve
        parts += [Part(one.device, dn)] if one.device else []
        off_deg = turn_deg(axis_deg + 90 * quarter, one.bearing_deg)
        bends = bends_for(norms, off_deg, one.size)
        thrust = thrust_block(dn, off_deg) if bends and THRUST in wanted else None
        fitted = (*parts, adaptor_for(norms, one.size, one.is_inflow))
        arms.append(Arm(one.role, body, quarter, fitted, bends, thrust, one.pipe))

    for pair in _facing_pairs(
        [one for one in connections if all(one is not r for r in run)], axis_deg
    ):
        leaving = {quarter: one for quarter, one in zip((1, 3), pair, strict=True) if one}
        port_dn = max(least_dn, *(one.size.flange_dn for one in leaving.values()))
        kind = "hydrant_" * (HYDRANT in wanted and not bodies) + ("tee", "cross")[len(leaving) - 1]
        for quarter, one in leaving.items():
            add_arm(one, len(bodies), quarter, port_dn)
            if len(leaving) == 1 and THRUST in wanted:
                thrusts.append((len(bodies), 4 - quarter, thrust_block(port_dn)))
        bodies.append(Part(kind, run_dn, port_dn))
    if HYDRANT in wanted and not bodies:
        bodies.append(Part("hydrant_flange_stand", run_dn))
    if AIR_VALVE in wanted:
        riser = (
            *reducers(norms, least_dn, _AIR_VALVE_DN),
            Part(VALVE, _AIR_VALVE_DN),
            Part(AIR_VALVE, _AIR_VALVE_DN),
        )
        arms.append(Arm(AIR_VALVE, len(bodies), 1, riser))
        bodies.append(Part("tee", run_dn, max(least_dn, _AIR_VALVE_DN)))
    if WASHOUT in wanted:
        dn = min(run_dn, size_mm(norms, run_dn, "washout_dn"))
        arms.append(Arm(WASHOUT, len(bodies), 3, (Part(VALVE, dn), Part("flange_spigot", dn))))
        bodies.append(Part("washout_tee", run_dn, dn))
    bodies = bodies or [Part("spool", run_dn)]
    add_arm(run[0], len(bodies) - 1, 0, run_dn)
    if len(run) == 2:
        add_arm(run[1], 0, 2, run_dn)
    else:
        thrust = thrust_block(size.flange_dn) if THRUST in wanted else None
        arms.append(Arm(BLANK, 0, 2, (Part(BLANK, run_dn),), thrust=thrust))
    return Assembly(axis_deg, tuple(bodies), tuple(arms), tuple(thrusts))


def _is_plain_hydrant(
    norms: Norms, connections: Sequence[Connection], wanted: Collection[str], run_dn: int
) -> bool:
    """A hydrant alone on a straight run of socketed pipe needs no flanges."""
    if len(connections) != 2 or set(wanted) - {THRUST} != {HYDRANT}:
        return False
    first, second = connections
    return (
        first.size == second.size
        and is_socketed(norms, first.size)
        and first.size.flange_dn == run_dn
        and first.is_inflow != second.is_inflow
        and abs(turn_deg(first.bearing_deg + 180, second.bearing_deg)) <= 5
        and not any(one.has_valve or one.device for one in connections)
    )


def _straightest_pair(connections: Sequence[Connection]) -> tuple[Connection, ...]:
    """The two mains that pass straight through, the larger first."""
    mains = [one for one in connections if one.role in (MAIN, SOURCE)]
    if len(mains) == 1:
        return tuple(mains)

    def crookedness(pair: tuple[Connection, Connection]) -> tuple[int, int]:
        angle_deg = abs(turn_deg(pair[0].bearing_deg + 180, pair[1].bearing_deg))
        return round(angle_deg / 30), -sum(one.size.flange_dn for one in pair)

    pair = min(combinations(mains, 2), key=crookedness)
    return tuple(sorted(pair, key=lambda one: -one.size.flange_dn))


def _facing_pairs(
    branches: Sequence[Connection], axis_deg: float
) -> list[tuple[Connection | None, Connection | None]]:
    """Left and right of the axis, from the back forward, so that no two pipes cross."""
    backward = sorted(branches, key=lambda one: -abs(turn_deg(axis_deg, one.bearing_deg)))
    left = [one for one in backward if turn_deg(axis_deg, one.bearing_deg) > 0]
    right = [one for one in backward if turn_deg(axis_deg, one.bearing_deg) <= 0]
    return list(zip_longest(left, right))
