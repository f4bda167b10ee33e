"""Wells and bends over the whole water network, and the ring that is drawn in detail."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cache, cached_property, partial
from itertools import count

from hydraulics.barriers import Span
from hydraulics.detailing.assembly import (
    BRANCH,
    HYDRANT,
    LINK,
    MAIN,
    SOURCE,
    THRUST,
    TWIN,
    WASHOUT,
    Assembly,
    Connection,
    assemble,
)
from hydraulics.detailing.chambers import Chamber, chamber_for
from hydraulics.detailing.lays import dipped, lay_mains, meet_at_nodes
from hydraulics.detailing.parts import Part, bends_for, hydrant_for, thrust_block
from hydraulics.detailing.repairs import check_hydrants
from hydraulics.detailing.sites import Site, Sites
from hydraulics.features import XY
from hydraulics.laying import Lay
from hydraulics.obstacles import Obstacle, utilities_across
from hydraulics.precast import COVER_MM, LEAST_FILL_MM, LEAST_WORKING_MM, Structure, structure_for
from hydraulics.pressure.headloss import PipeSize, catalogue
from hydraulics.problems import Report
from hydraulics.topology.graph import Route
from hydraulics.town import Town
from hydraulics.water.design import WaterDesign
from hydraulics.water.regimes import PEAK

_WELLS_ON_A_SHEET = 20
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


@dataclass(frozen=True)
class Turn:
    position: XY
    along_m: float
    parts: tuple[Part, ...]
    copies: int = 1


@dataclass(frozen=True)
class Detailing:
    node_wells: tuple[Well, ...]
    along_pipes: tuple[tuple[Well | Turn, ...], ...]  # by pipe, from its start
    lays: tuple[Lay, ...]
    obstacles: tuple[list[Obstacle], ...]
    route: Route  # a ring, or with none the way to the dictating node

    @cached_property
    def items(self) -> tuple[Well | Turn, ...]:
        return (*self.node_wells, *(item for items in self.along_pipes for item in items))

    @cached_property
    def wells(self) -> tuple[Well, ...]:
        return tuple(item for item in self.items if isinstance(item, Well))

    def items_on(self, route: Route) -> Iterator[Well | Turn]:
        """In the route's order, each once."""
        seen: set[int] = set()
        for node, pipe in zip(route.nodes, (*route.pipes, None), strict=True):
            for item in (self.node_wells[node], *(() if pipe is None else self.along_pipes[pipe])):
                if id(item) not in seen:
                    seen.add(id(item))
                    yield item

    def parts_on(self, route: Route | None) -> list[tuple[Part, int]]:
        """With their quantities, in order of position: on one line of a route, or everywhere."""
        parts = Counter[Part]()
        for item in self.items_on(route) if route else self.items:
            parts.update(item.parts * (1 if route else item.copies))
        return sorted(parts.items(), key=lambda entry: entry[0].order)


def pipe_lengths_m(water: WaterDesign, route: Route | None) -> list[tuple[PipeSize, float]]:
    """Likewise."""
    lengths_m: dict[PipeSize, float] = {}
    for index in route.pipes if route else range(len(water.sizes)):
        pipe, size = water.graph.pipes[index], water.sizes[index]
        lengths_m[size] = lengths_m.get(size, 0) + pipe.length_m * (
            1 if route else pipe.feature.lines or 1
        )
    return sorted(lengths_m.items(), key=lambda item: (item[0].material, item[0].diameter_mm))


def detail_network(
    town: Town, water: WaterDesign, barred: Sequence[Sequence[Span]], report: Report
) -> Detailing:
    """`barred` holds the stretches of each main where no well may stand."""
    graph = water.graph
    obstacles = tuple(
        utilities_across(town, *both) for both in zip(graph.pipes, water.grounds, strict=True)
    )
    lays = lay_mains(town, water, obstacles)
    sites = Sites(town, water, lays, barred, report)
    check_hydrants(graph, sites, town.settings.water.hydrant_spacing_m, report)
    fitter = _Fitter(town, water)

    # A well's tallest stem may need the main to lie deeper there.
    at_nodes = [fitter.at_node(node, site) for node, site in enumerate(sites.at_nodes)]
    meet_at_nodes(
        water,
        lays,
        [fitter.highest_m(a, n.ground_m) for a, n in zip(at_nodes, graph.nodes, strict=True)],
    )
    node_wells = []
    for node, (site, assembly) in enumerate(zip(sites.at_nodes, at_nodes, strict=True)):
        index = graph.pipes_at[node][0]
        level_m = lays[index].levels_m[0 if graph.pipes[index].start == node else -1]
        node_wells.append(
            fitter.well(site, assembly, node, graph.nodes[node].ground_m, float(level_m))
        )
    along = []
    for index, pipe in enumerate(graph.pipes):
        fitted = [
            (site, fitter.on_pipe(index, site), round(water.grounds[index].level_at(at_m), 2))
            for at_m, site in sites.line_of(index)[1:-1]
        ]
        lay = lays[index] = dipped(
            lays[index], ((s.along_m, fitter.highest_m(a, m)) for s, a, m in fitted)
        )
        copies, size = pipe.feature.lines or 1, water.sizes[index]
        items: list[Well | Turn] = [
            fitter.well(
                site, assembly, None, ground_m, round(lay.level_at(site.along_m), 2), copies
            )
            for site, assembly, ground_m in fitted
        ]
        for site in sites.turns[index]:
            block = [thrust_block(size.flange_dn, site.turn_deg or 60)] * (THRUST in site.wanted)
            items.append(
                Turn(
                    site.position,
                    site.along_m,
                    (*bends_for(site.turn_deg or 0, size), *block),
                    copies,
                )
            )
        along.append(tuple(sorted(items, key=lambda item: item.along_m)))

    def variety(ring: Route) -> tuple[bool, int, int]:
        """The most kinds of part, among rings that are neither trivial nor overgrown."""
        items = [
            *(node_wells[n] for n in ring.nodes),
            *(item for p in ring.pipes for item in along[p]),
        ]
        load = sum(1 if isinstance(item, Well) else 0.3 for item in items)
        kinds = {part for item in items for part in item.parts}
        return len(ring.pipes) >= 3, min(0, round(_WELLS_ON_A_SHEET - load)), len(kinds)

    route = max(water.rings, key=variety) if water.rings else _until_it_doubles_back(water.profile)
    return Detailing(tuple(node_wells), tuple(along), tuple(lays), obstacles, route)


def _until_it_doubles_back(route: Route) -> Route:
    steps = next((i for i, n in enumerate(route.nodes) if n in route.nodes[:i]), len(route.nodes))
    return Route(route.nodes[:steps], route.pipes[: steps - 1])


class _Fitter:
    """Turns sites into wells. Most wells are alike, so it remembers what it has worked out."""

    def __init__(self, town: Town, water: WaterDesign) -> None:
        self._norms, self._water = town.norms, water
        self._assemble = cache(partial(assemble, town.norms))
        self._structure = cache(partial(structure_for, town.norms))
        self._chambers: dict[object, Chamber] = {}
        self._flows_ls, self._sources = water.regimes[PEAK].flows_ls, set(water.network.sources)
        names = {node.name for node in water.graph.nodes}
        self._hydrants = (number for number in count(1) if f"H{number}" not in names)
        self._numbers = (str(n) for n in count(len(names) + 1) if str(n) not in names)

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
                    for one in catalogue(self._norms, "cast_iron")
                    if one.flange_dn >= _BRANCH_DN
                ]
            )[0]
            connections += [Connection(BRANCH, 90 * side, own) for side in sorted(site.branches)]
        return self._assemble(tuple(connections), frozenset(site.wanted))

    def highest_m(self, assembly: Assembly, ground_m: float) -> float:
        depth_mm = self._chamber(assembly).over_underside_mm + COVER_MM + LEAST_FILL_MM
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
        chamber, dn = self._chamber(assembly), assembly.bodies[0].dn
        number = next(self._hydrants) if HYDRANT in site.wanted else None
        hydrant = None if number is None else hydrant_for(ground_m - underside_m, dn)
        name = (
            self._water.graph.nodes[node].name
            if node is not None
            else f"H{number}"
            if number
            else next(self._numbers)
        )
        pipe_mm = round(1000 * (ground_m - underside_m))
        depth_mm = max(pipe_mm + chamber.under_pipe_mm, LEAST_WORKING_MM + COVER_MM + LEAST_FILL_MM)
        structure = self._structure(depth_mm, chamber.along_mm, chamber.across_mm)
        if structure.neck_mm > pipe_mm - chamber.over_underside_mm:
            # Rings come in steps: a lower floor lets one more raise the ceiling over the stems.
            depth_mm = structure.working_mm + _RING_STEP_MM + COVER_MM + LEAST_FILL_MM
            structure = self._structure(
                max(depth_mm, structure.depth_mm), chamber.along_mm, chamber.across_mm
            )
        wet_well = (
            self._structure(depth_mm + _SUMP_MM, _WET_WELL_MM, None)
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

    def _chamber(self, assembly: Assembly) -> Chamber:
        key = assembly.bodies, tuple((a.role, a.body, a.quarter, a.parts) for a in assembly.arms)
        if key not in self._chambers:
            self._chambers[key] = chamber_for(self._norms, assembly)
        return self._chambers[key]


def _widest_gap_deg(bearings_deg: Sequence[float]) -> float:
    ordered = sorted(bearings_deg)
    gaps = zip(ordered, [*ordered[1:], ordered[0] + 360], strict=True)
    start, end = max(gaps, key=lambda gap: gap[1] - gap[0])
    return (start + end) / 2 % 360
