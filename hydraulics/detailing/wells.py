"""A well for each site: its assembly, its chamber and its precast structure."""

from __future__ import annotations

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
from hydraulics.detailing.chambers import Chamber, chamber_for, highest_underside_m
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
from hydraulics.pressure.headloss import PipeSize, catalogue
from hydraulics.water.design import WaterDesign
from hydraulics.water.regimes import PEAK

_BRANCH_DN = 100  # of distribution lines: Water networks course text, 6.1
_TWIN_ASIDE_DEG = 1  # so that a twin's place beside its main is definite
_RING_STEP_MM = 300
WET_WELL_MM = 1000
_SUMP_MM = 1000  # a wet well's floor under that of its washout's well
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
        connections = [
            line
            for index in self._water.graph.pipes_at[node]
            for line in self._lines_at(node, index, site)
        ]
        if node in self._sources:  # its own pipe comes in where there is most room
            largest = max((one.size for one in connections), key=lambda size: size.flange_dn)
            away_deg = _widest_gap_deg([one.bearing_deg for one in connections])
            connections.append(Connection(SOURCE, away_deg, largest, is_inflow=True))
        return assemble(self._norms, connections, site.wanted)

    def _lines_at(self, node: int, index: int, site: Site) -> list[Connection]:
        """A main and its twins. Each line of a twin main has a valve."""
        pipe, device = self._water.graph.pipes[index], self._water.network.devices.get(index)
        lines = pipe.feature.lines or 1
        is_forward = bool(self._flows_ls[index] >= 0)
        main = Connection(
            MAIN,
            pipe.bearing_from(node),
            self._water.sizes[index],
            is_inflow=is_forward == (pipe.end == node),
            has_valve=lines > 1 or index in site.valves,
            pipe=index,
            device=_DEVICE_PARTS.get(device.kind) if device and device.outlet == node else None,
        )
        if lines == 1:
            return [main]
        twin = replace(main, role=TWIN, bearing_deg=main.bearing_deg + _TWIN_ASIDE_DEG)
        return [main, *[twin] * (lines - 1)]

    def on_pipe(self, index: int, site: Site) -> Assembly:
        size, is_forward = self._water.sizes[index], bool(self._flows_ls[index] >= 0)
        is_link = LINK in site.wanted
        has_near_valve = is_link or site.has_near_valve
        connections = [
            Connection(MAIN, 0, size, is_inflow=not is_forward, has_valve=index in site.valves),
            Connection(MAIN, 180, size, is_inflow=is_forward, has_valve=has_near_valve),
        ]
        if is_link:
            connections.append(Connection(LINK, 90, size))
        for side in sorted(site.branches):
            connections.append(Connection(BRANCH, 90 * side, self._branch_size(size.material)))
        return self._kit.assembly(tuple(connections), frozenset(site.wanted))

    def _branch_size(self, material: str) -> PipeSize:
        """Of the main's material, if that is made so small."""
        for size in catalogue(self._norms, material):
            if size.flange_dn == _BRANCH_DN:
                return size
        usual = catalogue(self._norms, USUAL_FOR_MAINS)
        return next(size for size in usual if size.flange_dn >= _BRANCH_DN)

    def highest_m(self, assembly: Assembly, ground_m: float) -> float:
        """Of the main's underside, for the assembly to fit under the cover."""
        return highest_underside_m(ground_m, self._kit.chamber(assembly).over_underside_mm)

    def well(
        self,
        site: Site,
        assembly: Assembly,
        node: int | None,
        ground_m: float,
        underside_m: float,
        copies: int = 1,
    ) -> Well:
        chamber, named = self._kit.chamber(assembly), self._names[site]
        hydrant = wet_well = None
        if named.hydrant_number is not None:
            hydrant = hydrant_for(ground_m - underside_m, assembly.bodies[0].dn)
        structure, depth_mm = self._structure(chamber, round(1000 * (ground_m - underside_m)))
        if WASHOUT in site.wanted:
            wet_well = self._kit.structure(depth_mm + _SUMP_MM, WET_WELL_MM, None)
        return Well(
            name=named.name,
            node=node,
            position=site.position,
            along_m=site.along_m,
            assembly=assembly,
            hydrant=hydrant,
            hydrant_number=named.hydrant_number,
            chamber=chamber,
            ground_m=ground_m,
            underside_m=underside_m,
            structure=structure,
            wet_well=wet_well,
            copies=copies,
        )

    def _structure(self, chamber: Chamber, pipe_depth_mm: int) -> tuple[Structure, int]:
        """With the depth that the working part needs."""
        plan = chamber.along_mm, chamber.across_mm
        over_working_mm = COVER_MM + LEAST_FILL_MM
        depth_mm = max(pipe_depth_mm + chamber.under_pipe_mm, LEAST_WORKING_MM + over_working_mm)
        structure = self._kit.structure(depth_mm, *plan)
        if structure.neck_mm > pipe_depth_mm - chamber.over_underside_mm:
            # Rings come in steps: a lower floor lets one more raise the ceiling over the stems.
            depth_mm = structure.working_mm + _RING_STEP_MM + over_working_mm
            structure = self._kit.structure(max(depth_mm, structure.depth_mm), *plan)
        return structure, depth_mm


def _widest_gap_deg(bearings_deg: Sequence[float]) -> float:
    ordered = sorted(bearings_deg)
    gaps = zip(ordered, [*ordered[1:], ordered[0] + 360], strict=True)
    start, end = max(gaps, key=lambda gap: gap[1] - gap[0])
    return (start + end) / 2 % 360
