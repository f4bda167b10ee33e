"""Advice on dividing a network whose heads pass the limit into pressure zones.

A booster or a reducer shifts all the heads of its zone alike. Each node bears a range of shifts:
enough for its required head, and not so much as to pass the limit. Zones are grown outward from
the source, each as large as one shift can serve. This is the course's formula 4.61, node by node.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from hydraulics.arrays import Floats
from hydraulics.pressure.curves import M3H_PER_LS
from hydraulics.pressure.solver import Flags
from hydraulics.site.topology.graph import group_linked
from hydraulics.water.design import WaterDesign
from hydraulics.water.devices import BOOSTER, CLOSED, REDUCER, Device, Zone
from hydraulics.water.network import kind_of
from hydraulics.water.regimes import HEAD_SLACK_M, PEAK
from hydraulics.water.routes import route_through

FIRST_MARGIN_M = 2.0  # kept under the limit, since the borders change the flows

_LEAST_ZONE_M = 10.0
_LEAST_RANGE_M = 4.0  # of a node's shifts; heads swing less once a regulator holds them
_SHIFT_STEP_M = 1.0
_SUCTION_HEAD_M = 3.0
_FEEDS_OF_A_ZONE = 2  # so that one can be repaired

Nodes = NDArray[np.int_]


@dataclass(frozen=True)
class Zoning:
    zones: int  # that the network will have in all
    zone_height_m: float
    boundary_m: float  # the ground level of the first border
    devices: dict[int, Device]  # by pipe, for every border; the first border's feeds come first

    @property
    def device(self) -> str:
        """What feeds the first new zone."""
        return next(iter(self.devices.values())).kind

    def pipes_with(self, kind: str) -> list[int]:
        return [index for index, device in self.devices.items() if device.kind == kind]


class _Shifts(NamedTuple):
    """By node, how far its heads may be raised; negative for lowered."""

    least_m: Floats
    most_m: Floats


def zone_height_m(limit_m: float, required_m: float, swing_m: float) -> float:
    """Δz = H_max − H_required − h: the course, formula 4.61, with the heads' swing as h."""
    return max(float(limit_m - required_m - swing_m), _LEAST_ZONE_M)


def excess_heads_m(water: WaterDesign, limit_m: float) -> Floats:
    """By node, how far its free head passes the limit in its worst regime; else zero."""
    highest_m = np.max([regime.free_heads_m for regime in water.regimes.values()], axis=0)
    is_served = water.regimes[PEAK].required_heads_m > 0
    return np.where(is_served & (highest_m > limit_m + HEAD_SLACK_M), highest_m - limit_m, 0.0)


def advise_zoning(
    water: WaterDesign, limit_m: float, margin_m: float = FIRST_MARGIN_M
) -> Zoning | None:
    """Every border of every zone that has heads over the limit."""
    peak, excess_m = water.regimes[PEAK], excess_heads_m(water, limit_m)
    grounds_m = peak.heads_m - peak.free_heads_m
    # On level ground the losses are to blame, and larger pipes are the cure.
    too_high = [
        zone
        for zone in water.network.zones
        if excess_m[list(zone.nodes)].any() and np.ptp(grounds_m[list(zone.nodes)]) >= _LEAST_ZONE_M
    ]
    if not too_high:
        return None
    shifts = _bearable_shifts(water, limit_m - margin_m)
    divisions = [_divided(water, zone, shifts) for zone in too_high]
    devices = {index: device for one in divisions for index, device in one.devices.items()}
    if not devices:
        return None
    first = next(iter(devices.values()))
    highest_m = np.max([regime.heads_m for regime in water.regimes.values()], axis=0)
    served = [node for node in too_high[0].nodes if peak.required_heads_m[node] > 0]
    swing_m = highest_m[served].max() - peak.heads_m[served].min()
    return Zoning(
        zones=len(water.network.zones) + sum(len(one.shifts_m) - 1 for one in divisions),
        zone_height_m=zone_height_m(limit_m, peak.required_heads_m[served].max(), swing_m),
        boundary_m=float(grounds_m[[first.inlet, first.outlet]].mean()),
        devices=devices,
    )


def _bearable_shifts(water: WaterDesign, limit_m: float) -> _Shifts:
    network, peak = water.network, water.regimes[PEAK]
    highest_m = np.max([regime.free_heads_m for regime in water.regimes.values()], axis=0)
    least_m = peak.required_heads_m - peak.free_heads_m
    most_m = np.maximum(limit_m - highest_m, least_m + _LEAST_RANGE_M)
    most_m[peak.required_heads_m == 0] = np.inf
    for tank in network.tanks:
        if kind_of(water.graph, tank) != "tower" or network.typed_height_m(tank) is not None:
            least_m[tank] = most_m[tank] = 0.0
    for device in network.devices.values():
        if device.level_m is not None:
            least_m[device.outlet] = most_m[device.outlet] = 0.0
    return _Shifts(least_m, most_m)


def _divided(water: WaterDesign, zone: Zone, shifts: _Shifts) -> _Division:
    """The sources stay in one zone, but for a tank that boosters can fill."""
    network = water.network
    entries = [network.devices[index].outlet for index in zone.inlets]
    entries += [source for source in network.sources if source in zone.nodes]
    entries = entries or [zone.nodes[0]]
    if network.tank in entries[1:]:
        others = [node for node in entries if node != network.tank]
        division = _Division(water, zone, shifts, others)
        if division.can_fill(network.tank):
            return division
    return _Division(water, zone, shifts, entries)


class _Division:
    """One zone cut into parts. Part 0 holds its entries; each other is fed from an earlier one."""

    def __init__(
        self, water: WaterDesign, zone: Zone, shifts: _Shifts, entries: Sequence[int]
    ) -> None:
        self._water, self._shifts, graph = water, shifts, water.graph
        members = set(zone.nodes)
        self._pipes = [
            index
            for index, pipe in enumerate(graph.pipes)
            if {pipe.start, pipe.end} <= members and index not in water.network.closed
        ]
        ends = [(graph.pipes[index].start, graph.pipes[index].end) for index in self._pipes]
        self._ends = np.array(ends, dtype=int).reshape(-1, 2)
        self._is_left = np.isin(np.arange(len(graph.nodes)), zone.nodes)
        self._part_of = np.full(len(graph.nodes), -1)
        self._feeders: dict[int, tuple[int, str]] = {}  # by part: the part before it, the device
        self.shifts_m: list[float] = []  # by part
        self.devices: dict[int, Device] = {}

        self._take(self._first_part(entries))
        while self._is_left.any():
            for nodes in self._next_parts():
                self._take(nodes)
                self._feed(nodes)

    def can_fill(self, tank: int) -> bool:
        """Water passes a booster one way, so the pumps alone must serve all the zones before it."""
        tank_part = part = int(self._part_of[tank])
        if not tank_part:
            return True
        while part:
            part, kind = self._feeders[part]
            if kind != BOOSTER:
                return False
        beyond = {tank_part}
        for part, (before, _) in self._feeders.items():
            if before in beyond:
                beyond.add(part)
        before_ls = self._water.draws.hourly_ls[~np.isin(self._part_of, list(beyond))].sum(axis=0)
        return bool((before_ls * M3H_PER_LS < self._water.schedule.supply_m3h).all())

    def _take(self, nodes: Nodes) -> None:
        self._part_of[nodes], self._is_left[nodes] = len(self.shifts_m), False
        self.shifts_m.append(float(self._shifts.least_m[nodes].max()))

    def _groups(self, is_in: Flags) -> Nodes:
        """By node, the number of its group, as the pipes between these nodes join them."""
        links = self._ends[is_in[self._ends[:, 0]] & is_in[self._ends[:, 1]]]
        return np.array(group_linked(len(is_in), links))

    def _trial_shifts_m(self) -> Floats:
        steps = np.ceil(self._shifts.least_m[self._is_left] / _SHIFT_STEP_M)
        return np.asarray(np.unique(steps) * _SHIFT_STEP_M)

    def _bearing(self, shift_m: float) -> Flags:
        least_m, most_m = self._shifts
        return np.asarray(self._is_left & (least_m <= shift_m) & (shift_m <= most_m))

    def _first_part(self, entries: Sequence[int]) -> Nodes:
        """The entries, the way between them, and all that can share their shift."""
        way = [n for n in route_through(self._water.graph, entries).nodes if self._is_left[n]]
        lowest_m = self._shifts.least_m[way].max()
        highest_m = max(self._shifts.most_m[way].min(), lowest_m)
        parts = []
        for shift_m in np.unique(self._trial_shifts_m().clip(lowest_m, highest_m)):
            is_in = self._bearing(shift_m)
            is_in[way] = True
            groups = self._groups(is_in)
            parts.append(np.flatnonzero(np.isin(groups, groups[way])))
        return max(parts, key=len)

    def _next_parts(self) -> list[Nodes]:
        """In each piece that is left, the largest part that borders on those already taken."""
        across = self._ends[self._is_left[self._ends].sum(axis=1) == 1]
        border = np.unique(across[self._is_left[across]])
        piece_of = self._groups(self._is_left)
        best = {int(piece_of[node]): np.array([node]) for node in border}
        for shift_m in self._trial_shifts_m():
            groups = self._groups(self._bearing(shift_m))
            counts = np.bincount(groups)[groups[border]]
            for piece in best:
                own_counts = np.where(piece_of[border] == piece, counts, 0)
                if own_counts.max() > len(best[piece]):
                    best[piece] = np.flatnonzero(groups == groups[border[own_counts.argmax()]])
        return list(best.values())

    def _feed(self, nodes: Nodes) -> None:
        """By the mains that bring it most water now. The others that enter it are closed."""
        part, peak = int(self._part_of[nodes[0]]), self._water.regimes[PEAK]
        entering = {}
        crosses = (self._part_of[self._ends] == part).sum(axis=1) == 1
        for number in np.flatnonzero(crosses):
            index, (start, end) = self._pipes[number], self._ends[number].tolist()
            for inlet, outlet, sign in ((start, end, 1), (end, start, -1)):
                if self._part_of[outlet] == part and 0 <= self._part_of[inlet] < part:
                    entering[index] = inlet, outlet, sign * float(peak.flows_ls[index])

        @cache
        def most_shift_m(before: int) -> float:
            return float(self._shifts.most_m[self._part_of == before].min())

        def can_reach(index: int) -> bool:
            """A booster stands at the outlet, and the zone before must bring water up to it."""
            inlet, outlet, _ = entering[index]
            most_m = most_shift_m(self._part_of[inlet])
            return bool(peak.free_heads_m[outlet] + most_m >= _SUCTION_HEAD_M)

        ranked = sorted(entering, key=lambda index: (not can_reach(index), -entering[index][2]))
        before = int(self._part_of[entering[ranked[0]][0]])
        kind = BOOSTER if self.shifts_m[part] > self.shifts_m[before] else REDUCER
        self._feeders[part] = before, kind
        fed: set[int] = set()
        for index in ranked:
            inlet, outlet, _ = entering[index]
            is_wanted = len(fed) < _FEEDS_OF_A_ZONE and outlet not in fed and can_reach(index)
            if not fed or (is_wanted and self._part_of[inlet] == before):
                fed.add(outlet)
                self.devices[index] = Device(kind, inlet, outlet)
            else:
                self.devices[index] = Device(CLOSED, inlet, outlet)
