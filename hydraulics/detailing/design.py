"""Wells and bends over the whole water network, and the ring that is drawn in detail."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import count

from hydraulics.detailing.assembly import (
    SOURCE_PIPE,
    Arm,
    Assembly,
    Chamber,
    Connection,
    assemble,
    chamber_for,
)
from hydraulics.detailing.parts import Part, bends_for, hydrant_for
from hydraulics.features import XY
from hydraulics.laying import burial_depth_m
from hydraulics.pressure.headloss import PipeSize
from hydraulics.topology.graph import Route, turns_of
from hydraulics.town import Town
from hydraulics.water.design import WaterDesign
from hydraulics.water.regimes import PEAK

_HYDRANTS_IN_A_REPAIR_SECTION = 5
_WOBBLE_M = 3.0
_ITEMS_ON_A_SHEET = 30


@dataclass(frozen=True)
class Well:
    name: str  # its node's name; empty between nodes
    position: XY
    along_m: float  # from the start of its pipe, on the map
    assembly: Assembly
    hydrant: Part | None
    hydrant_number: int | None
    chamber: Chamber
    pipe_depth_m: float  # to the underside

    @property
    def parts(self) -> tuple[Part, ...]:
        return (*self.assembly.parts, *([self.hydrant] if self.hydrant else []))


@dataclass(frozen=True)
class Turn:
    position: XY
    along_m: float
    parts: tuple[Part, ...]


@dataclass(frozen=True)
class Detailing:
    node_wells: tuple[Well, ...]
    along_pipes: tuple[tuple[Well | Turn, ...], ...]  # by pipe, from its start
    route: Route  # a ring, or with none the way to the dictating node

    @property
    def wells(self) -> tuple[Well, ...]:
        between = (item for items in self.along_pipes for item in items if isinstance(item, Well))
        return (*self.node_wells, *between)

    def parts_on(self, route: Route) -> list[tuple[Part, int]]:
        """With their quantities, in order of position."""
        items: list[Well | Turn] = [self.node_wells[node] for node in set(route.nodes)]
        items += [item for pipe in route.pipes for item in self.along_pipes[pipe]]
        parts = Counter(part for item in items for part in item.parts)
        return sorted(parts.items(), key=lambda entry: entry[0].order)


def detail_network(town: Town, water: WaterDesign) -> Detailing:
    graph = water.graph
    numbers = count(1)
    node_wells = tuple(_node_well(town, water, node, numbers) for node in range(len(graph.nodes)))
    along = tuple(
        _along_pipe(town, water, pipe, node_wells, numbers) for pipe in range(len(graph.pipes))
    )

    def variety(ring: Route) -> tuple[bool, int, int]:
        """The most kinds of part, among rings that are neither trivial nor overgrown."""
        items = 2 * len(ring.pipes) + sum(len(along[pipe]) for pipe in ring.pipes)
        kinds = {part for node in ring.nodes for part in node_wells[node].parts}
        return len(ring.pipes) >= 3, min(0, _ITEMS_ON_A_SHEET - items), len(kinds)

    route = max(water.rings, key=variety) if water.rings else _until_it_doubles_back(water.profile)
    return Detailing(node_wells, along, route)


def pipe_lengths_m(water: WaterDesign, route: Route) -> list[tuple[PipeSize, float]]:
    lengths_m: dict[PipeSize, float] = {}
    for index in route.pipes:
        pipe, size = water.graph.pipes[index], water.sizes[index]
        lengths_m[size] = lengths_m.get(size, 0) + pipe.length_m * (pipe.feature.lines or 1)
    return sorted(lengths_m.items(), key=lambda item: (item[0].material, item[0].diameter_mm))


def _until_it_doubles_back(route: Route) -> Route:
    steps = next((i for i, n in enumerate(route.nodes) if n in route.nodes[:i]), len(route.nodes))
    return Route(route.nodes[:steps], route.pipes[: steps - 1])


def _has_hydrants(water: WaterDesign, pipe: int) -> bool:
    """Mains through housing have them; where no district tells, all mains but source feeds."""
    if water.draws.reduced_lengths_m.any():
        return bool(water.draws.reduced_lengths_m[:, pipe].any())
    return pipe not in water.network.feeds


def _node_well(town: Town, water: WaterDesign, node: int, numbers: Iterator[int]) -> Well:
    graph, flows_ls = water.graph, water.regimes[PEAK].flows_ls
    connections = [
        Connection(
            index,
            graph.pipes[index].bearing_from(node),
            water.sizes[index].flange_dn,
            water.sizes[index].material,
            is_inflow=(flows_ls[index] >= 0) == (graph.pipes[index].end == node),
        )
        for index in graph.pipes_at[node]
    ]
    is_source = node in water.network.sources
    has_hydrant = not is_source and any(_has_hydrants(water, c.pipe) for c in connections)
    if is_source:  # its own pipe comes in where there is most room
        largest = max(connections, key=lambda connection: connection.dn)
        away_deg = _widest_gap_deg([connection.bearing_deg for connection in connections])
        connections.append(
            Connection(SOURCE_PIPE, away_deg, largest.dn, largest.material, is_inflow=True)
        )
    assembly = assemble(connections, has_hydrant, has_valves=True)
    number = next(numbers) if has_hydrant else None
    return _well(town, graph.nodes[node].name, graph.nodes[node].position, 0.0, assembly, number)


def _widest_gap_deg(bearings_deg: list[float]) -> float:
    ordered = sorted(bearings_deg)
    gaps = zip(ordered, [*ordered[1:], ordered[0] + 360], strict=True)
    start, end = max(gaps, key=lambda gap: gap[1] - gap[0])
    return (start + end) / 2 % 360


def _along_pipe(
    town: Town, water: WaterDesign, index: int, node_wells: Sequence[Well], numbers: Iterator[int]
) -> tuple[Well | Turn, ...]:
    pipe, size = water.graph.pipes[index], water.sizes[index]
    dn, line = size.flange_dn, pipe.line
    items: list[Well | Turn] = [
        Turn(line.interpolate(along_m).coords[0], along_m, bends)
        for along_m, angle_deg in turns_of(line, _WOBBLE_M)
        if (bends := bends_for(angle_deg, dn, size.material))
    ]
    spacing_m = town.settings.water.hydrant_spacing_m
    gaps = math.ceil(pipe.length_m / spacing_m - 1e-9) if _has_hydrants(water, index) else 1
    is_forward = water.regimes[PEAK].flows_ls[index] >= 0
    ends = [
        Connection(index, 0, dn, size.material, is_inflow=not is_forward),
        Connection(index, 180, dn, size.material, is_inflow=is_forward),
    ]
    # A node's hydrant is cut off with this pipe unless a valve stands between them.
    first, last = (int(_shares_hydrant(node_wells[node], index)) for node in (pipe.start, pipe.end))
    hydrants = first + gaps - 1 + last
    sections = math.ceil(hydrants / _HYDRANTS_IN_A_REPAIR_SECTION)
    valve_steps = {round(hydrants * n / sections) - first for n in range(1, sections)}
    for step in range(1, gaps):
        has_valve = step in valve_steps  # on the far side of its hydrant
        if has_valve or size.material != "cast_iron":
            assembly = assemble(ends, has_hydrant=True, has_valves=has_valve)
        else:
            arms = Arm(index, 0, 0, (), ()), Arm(index, 0, 2, (), ())
            assembly = Assembly(180 * is_forward, (Part("hydrant_stand", dn),), arms)
        along_m = line.length * step / gaps
        position = line.interpolate(along_m).coords[0]
        items.append(_well(town, "", position, along_m, assembly, next(numbers)))
    return tuple(sorted(items, key=lambda item: item.along_m))


def _shares_hydrant(well: Well, pipe: int) -> bool:
    arm = next(arm for arm in well.assembly.arms if arm.pipe == pipe)
    return well.hydrant is not None and all(part.kind != "valve" for part in arm.parts)


def _well(
    town: Town, name: str, position: XY, along_m: float, assembly: Assembly, number: int | None
) -> Well:
    dn = assembly.bodies[0].dn
    depth_m = burial_depth_m(town, dn)
    hydrant = None if number is None else hydrant_for(depth_m, dn)
    chamber = chamber_for(assembly, town.norms)
    return Well(name, position, along_m, assembly, hydrant, number, chamber, depth_m)
