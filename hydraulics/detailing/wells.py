"""A well for each site: its assembly, its chamber and its precast structure."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cache, partial

from hydraulics.detailing.assembly import (
    BRANCH,
    LINK,
    MAIN,
    SOURCE,
    TWIN,
    WASHOUT,
    Assembly,
    Connection,
    assemble,
)
from hydraulics.detailing.chambers import Chamber, chamber_for
from hydraulics.detailing.naming import WellName
from hydraulics.detailing.parts import Part, hydrant_for
from hydraulics.detailing.precast import (
    COVER_MM,
    LEAST_FILL_MM,
    LEAST_WORKING_MM,
    Structure,
    structure_for,
)
from hydraulics.detailing.sites import Site
from hydraulics.inputs.features import XY
from hydraulics.inputs.materials import USUAL_FOR_MAINS
from hydraulics.inputs.norms import Norms
from hydraulics.pressure.headloss import catalogue
from hydraulics.water.design import WaterDesign
from hydraulics.water.regimes import PEAK

_BRANCH_DN = 100
_RING_STEP_MM = 300
_WET_WELL_MM, _SUMP_MM = 1000, 1000
_DEVICE_PARTS = {"check_valve": "check_valve", "reducer": "regulator"}


@dataclass(frozen=True)
class Well:
    name: str  # its node's; between nodes a further number, or H and its hydrant's number
    node: int | None
    position: XY
    along_m: float  # from the start of its pipe
    assembly: Assembly  # between nodes, its bearings are from the pipe's direction
    hydrant: Part | None
    hydrant_number: int | None
    chamber: Chamber
    ground_m: float
    underside_m: float
    structure: Structure
    wet_well: Structure | None  # that a washout empties into
    copies: int = 1  # one on each line of a twin main

    @property
    def parts(self) -> tuple[Part, ...]:
        return (*self.assembly.parts, *([self.hydrant] if self.hydrant else []))


class WellKit:
    """Most wells are alike, so it remembers what it has worked out."""

    def __init__(self, norms: Norms) -> None:
        self.norms = norms
        self.assembly = cache(partial(assemble, norms))
        self.structure = cache(partial(structure_for, norms))
        self._chambers: dict[object, Chamber] = {}

    def chamber(self, assembly: Assembly) -> Chamber:
        key = assembly.bodies, tuple((a.role, a.body, a.quarter, a.parts) for a in assembly.arms)
        if key not in self._chambers:
            self._chambers[key] = chamber_for(self.norms, assembly)
        return self._chambers[key]


class Fitter:
    """Turns sites into wells."""

    def __init__(self, kit: WellKit, water: WaterDesign, names: Mapping[Site, WellName]) -> None:
        self._kit, self._norms, self._water = kit, kit.norms, water
        self._flows_ls, self._sources = water.regimes[PEAK].flows_ls, set(water.network.sources)
        self._names = names

    def at_node(self, node: int, site: Site) -> Assembly:
        water, graph, connections = self._water, self._water.graph, []
        for index in graph.pipes_at[node]:
            pipe, device = graph.pipes[index], water.network.devices.get(index)
            is_inflow = bool(self._flows_ls[index] >= 0) == (pipe.end == node)
            part = _DEVICE_PARTS.get(device.kind) if device and device.outlet == node else None
            main = Connection(
                MAIN,
                pipe.bearing_from(node),
                water.sizes[index],
                is_inflow,
                index in site.valves,
                index,
                part,
            )
            lines = pipe.feature.lines or 1
            twins = (
                replace(main, role=TWIN, bearing_deg=main.bearing_deg + 1, has_valve=True)
                for _ in range(lines - 1)
            )
            connections += [replace(main, has_valve=True) if lines > 1 else main, *twins]
        if node in self._sources:  # its own pipe comes in where there is most room
            largest = max((one.size for one in connections), key=lambda size: size.flange_dn)
            away_deg = _widest_gap_deg([one.bearing_deg for one in connections])
            connections.append(Connection(SOURCE, away_deg, largest, is_inflow=True))
        return assemble(self._norms, connections, site.wanted)

    def on_pipe(self, index: int, site: Site) -> Assembly:
        size, is_forward = self._water.sizes[index], bool(self._flows_ls[index] >= 0)
        is_link = LINK in site.wanted
        connections = [
            Connection(MAIN, 0, size, not is_forward, index in site.valves),
            Connection(MAIN, 180, size, is_forward, is_link),
            *[Connection(LINK, 90, size)] * is_link,
        ]
        if site.branches:
            small = [
                one for one in catalogue(self._norms, size.material) if one.flange_dn == _BRANCH_DN
            ]
            own = (
                small
                or [
                    one
                    for one in catalogue(self._norms, USUAL_FOR_MAINS)
                    if one.flange_dn >= _BRANCH_DN
                ]
            )[0]
            connections += [Connection(BRANCH, 90 * side, own) for side in sorted(site.branches)]
        return self._kit.assembly(tuple(connections), frozenset(site.wanted))

    def highest_m(self, assembly: Assembly, ground_m: float) -> float:
        depth_mm = self._kit.chamber(assembly).over_underside_mm + COVER_MM + LEAST_FILL_MM
        return round(ground_m - math.ceil(depth_mm / 10) / 100, 2)

    def well(
        self,
        site: Site,
        assembly: Assembly,
        node: int | None,
        ground_m: float,
        underside_m: float,
        copies: int = 1,
    ) -> Well:
        chamber, dn = self._kit.chamber(assembly), assembly.bodies[0].dn
        name, number = self._names[site].name, self._names[site].hydrant_number
        hydrant = None if number is None else hydrant_for(ground_m - underside_m, dn)
        pipe_mm = round(1000 * (ground_m - underside_m))
        depth_mm = max(pipe_mm + chamber.under_pipe_mm, LEAST_WORKING_MM + COVER_MM + LEAST_FILL_MM)
        structure = self._kit.structure(depth_mm, chamber.along_mm, chamber.across_mm)
        if structure.neck_mm > pipe_mm - chamber.over_underside_mm:
            # Rings come in steps: a lower floor lets one more raise the ceiling over the stems.
            depth_mm = structure.working_mm + _RING_STEP_MM + COVER_MM + LEAST_FILL_MM
            structure = self._kit.structure(
                max(depth_mm, structure.depth_mm), chamber.along_mm, chamber.across_mm
            )
        wet_well = (
            self._kit.structure(depth_mm + _SUMP_MM, _WET_WELL_MM, None)
            if WASHOUT in site.wanted
            else None
        )
        place = name, node, site.position, site.along_m
        return Well(
            *place,
            assembly,
            hydrant,
            number,
            chamber,
            ground_m,
            underside_m,
            structure,
            wet_well,
            copies,
        )


def _widest_gap_deg(bearings_deg: Sequence[float]) -> float:
    ordered = sorted(bearings_deg)
    gaps = zip(ordered, [*ordered[1:], ordered[0] + 360], strict=True)
    start, end = max(gaps, key=lambda gap: gap[1] - gap[0])
    return (start + end) / 2 % 360
