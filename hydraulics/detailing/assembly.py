"""The parts that join the pipes in one well: the mounting scheme of a node.

Water networks course text, 6.1. The run is the pair of mains that pass straight through. Bodies
(tees, crosses, hydrant stands) stand in a row on it, and an arm leads from each of their ports.
"""

from __future__ import annotations

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from itertools import combinations, zip_longest

from hydraulics.detailing.parts import (
    JOINT_PLAY_DEG,
    LEAST_HYDRANT_MAIN_DN,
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

# A body's ports, in right angles from the axis.
_AHEAD, _LEFT, _BACK, _RIGHT = 0, 1, 2, 3
_OPPOSITE = {_LEFT: _RIGHT, _RIGHT: _LEFT}

_AIR_VALVE_DN = 50
_EQUALLY_STRAIGHT_DEG = 30  # of such pairs of mains, the larger makes the run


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
    axis_deg = run[0].bearing_deg
    run_dn = max(one.size.flange_dn for one in connections)
    if HYDRANT in wanted:
        run_dn = max(run_dn, LEAST_HYDRANT_MAIN_DN)
    if _is_plain_hydrant(norms, connections, wanted, run_dn):
        return _plain_hydrant(connections, run_dn)

    row = _Bodies(norms, axis_deg, run_dn, wanted)
    branches = [one for one in connections if all(one is not main for main in run)]
    for left, right in _facing_pairs(branches, axis_deg):
        row.add_tee_or_cross(left, right)
    if HYDRANT in wanted and not row.bodies:
        row.bodies.append(Part("hydrant_flange_stand", run_dn))
    if AIR_VALVE in wanted:
        row.add_air_valve()
    if WASHOUT in wanted:
        row.add_washout()
    if not row.bodies:
        row.bodies.append(Part("spool", run_dn))
    row.join_run(run)
    return Assembly(axis_deg, tuple(row.bodies), tuple(row.arms), tuple(row.thrusts))


class _Bodies:
    """An assembly in the making, from its back forward."""

    def __init__(self, norms: Norms, axis_deg: float, run_dn: int, wanted: Collection[str]) -> None:
        self._norms, self._axis_deg, self._run_dn, self._wanted = norms, axis_deg, run_dn, wanted
        self._least_port_dn = min(run_dn, size_mm(norms, run_dn, "least_branch_dn"))
        self.bodies: list[Part] = []
        self.arms: list[Arm] = []
        self.thrusts: list[tuple[int, int, Part]] = []

    def add_tee_or_cross(self, left: Connection | None, right: Connection | None) -> None:
        leaving = {quarter: one for quarter, one in ((_LEFT, left), (_RIGHT, right)) if one}
        port_dn = max(self._least_port_dn, *(one.size.flange_dn for one in leaving.values()))
        body = len(self.bodies)
        kind = "tee" if len(leaving) == 1 else "cross"
        for quarter, one in leaving.items():
            self._add_arm(one, body, quarter, port_dn)
            if kind == "tee" and THRUST in self._wanted:
                self.thrusts.append((body, _OPPOSITE[quarter], thrust_block(port_dn)))
        if HYDRANT in self._wanted and body == 0:
            kind = f"hydrant_{kind}"
        self.bodies.append(Part(kind, self._run_dn, port_dn))

    def add_air_valve(self) -> None:
        riser = (
            *reducers(self._norms, self._least_port_dn, _AIR_VALVE_DN),
            Part(VALVE, _AIR_VALVE_DN),
            Part(AIR_VALVE, _AIR_VALVE_DN),
        )
        self.arms.append(Arm(AIR_VALVE, len(self.bodies), _LEFT, riser))
        self.bodies.append(Part("tee", self._run_dn, max(self._least_port_dn, _AIR_VALVE_DN)))

    def add_washout(self) -> None:
        dn = min(self._run_dn, size_mm(self._norms, self._run_dn, "washout_dn"))
        outlet = Part(VALVE, dn), Part("flange_spigot", dn)
        self.arms.append(Arm(WASHOUT, len(self.bodies), _RIGHT, outlet))
        self.bodies.append(Part("washout_tee", self._run_dn, dn))

    def join_run(self, run: Sequence[Connection]) -> None:
        """A dead end gets a blank flange in place of the second main."""
        self._add_arm(run[0], len(self.bodies) - 1, _AHEAD, self._run_dn)
        if len(run) == 2:
            self._add_arm(run[1], 0, _BACK, self._run_dn)
        else:
            thrust = thrust_block(run[0].size.flange_dn) if THRUST in self._wanted else None
            self.arms.append(Arm(BLANK, 0, _BACK, (Part(BLANK, self._run_dn),), thrust=thrust))

    def _add_arm(self, one: Connection, body: int, quarter: int, port_dn: int) -> None:
        """From the port outward: reducers, the valve, any device, the adaptor, then bends."""
        dn = one.size.flange_dn
        parts = reducers(self._norms, port_dn, dn)
        if one.has_valve:
            parts.append(Part(VALVE, dn))
        if one.device:
            parts.append(Part(one.device, dn))
        parts.append(adaptor_for(self._norms, one.size, one.is_inflow))
        off_deg = turn_deg(self._axis_deg + 90 * quarter, one.bearing_deg)
        bends = bends_for(self._norms, off_deg, one.size)
        thrust = thrust_block(dn, off_deg) if bends and THRUST in self._wanted else None
        self.arms.append(Arm(one.role, body, quarter, tuple(parts), bends, thrust, one.pipe))


def _plain_hydrant(connections: Sequence[Connection], run_dn: int) -> Assembly:
    inflow, outflow = sorted(connections, key=lambda one: not one.is_inflow)
    ends = Arm(MAIN, 0, _AHEAD, (), pipe=inflow.pipe), Arm(MAIN, 0, _BACK, (), pipe=outflow.pipe)
    return Assembly(inflow.bearing_deg, (Part("hydrant_stand", run_dn),), ends)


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
        and abs(turn_deg(first.bearing_deg + 180, second.bearing_deg)) <= JOINT_PLAY_DEG
        and not any(one.has_valve or one.device for one in connections)
    )


def _straightest_pair(connections: Sequence[Connection]) -> tuple[Connection, ...]:
    """The two mains that pass straight through, the larger first."""
    mains = [one for one in connections if one.role in (MAIN, SOURCE)]
    if len(mains) == 1:
        return tuple(mains)

    def crookedness(pair: tuple[Connection, Connection]) -> tuple[int, int]:
        angle_deg = abs(turn_deg(pair[0].bearing_deg + 180, pair[1].bearing_deg))
        return round(angle_deg / _EQUALLY_STRAIGHT_DEG), -sum(one.size.flange_dn for one in pair)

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
