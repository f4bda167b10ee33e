"""Wells and bends over the whole water network, and the ring that is drawn in detail."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

from hydraulics.crossings.giving_way import Dip
from hydraulics.crossings.keeping_off import Span
from hydraulics.crossings.obstacles import Obstacle, utilities_across
from hydraulics.detailing.assembly import AIR_VALVE, THRUST
from hydraulics.detailing.lays import dipped, lay_mains, meet_at_nodes, under_sewers, vented
from hydraulics.detailing.naming import name_wells
from hydraulics.detailing.parts import END_AS_BEND_DEG, Part, bends_for, thrust_block
from hydraulics.detailing.repairs import check_hydrants
from hydraulics.detailing.sites import Site, Sites
from hydraulics.detailing.wells import Fitter, Well, WellKit
from hydraulics.inputs.features import XY
from hydraulics.inputs.norms import Norms
from hydraulics.pressure.headloss import PipeSize
from hydraulics.pressure.laying import Lay
from hydraulics.problems import Report
from hydraulics.site.topology.graph import Route
from hydraulics.site.town import Town
from hydraulics.water.design import WaterDesign

_WELLS_ON_A_SHEET = 20
_TURN_AS_WELLS = 0.3  # the room that it takes there
_PIPES_IN_A_TRUE_RING = 3
_MOST_RINGS_COMPARED = 200  # a city has thousands, and their parts are slow to gather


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
    new_items: tuple[Well | Turn, ...]  # to be built; the rest stand on existing mains

    @cached_property
    def items(self) -> tuple[Well | Turn, ...]:
        return (*self.node_wells, *(item for items in self.along_pipes for item in items))

    @cached_property
    def wells(self) -> tuple[Well, ...]:
        return tuple(item for item in self.items if isinstance(item, Well))

    @property
    def new_wells(self) -> list[Well]:
        return [item for item in self.new_items if isinstance(item, Well)]

    def items_on(self, route: Route) -> Iterator[Well | Turn]:
        """In the route's order, each once."""
        seen: set[int] = set()
        for node, pipe in zip(route.nodes, (*route.pipes, None), strict=True):
            for item in (self.node_wells[node], *(() if pipe is None else self.along_pipes[pipe])):
                if id(item) not in seen:
                    seen.add(id(item))
                    yield item

    def parts_on(self, route: Route | None) -> list[tuple[Part, int]]:
        """The new ones, counted and in order of position: on one line of a route, or everywhere."""
        parts, new = Counter[Part](), set(map(id, self.new_items))
        for item in self.items_on(route) if route else self.items:
            if id(item) in new:
                parts.update(item.parts * (1 if route else item.copies))
        return sorted(parts.items(), key=lambda entry: entry[0].order)


def pipe_lengths_m(water: WaterDesign, route: Route | None) -> list[tuple[PipeSize, float]]:
    """Of new pipes, by size: on one line of a route, or everywhere."""
    lengths_m: dict[PipeSize, float] = {}
    for index in route.pipes if route else range(len(water.sizes)):
        pipe, size = water.graph.pipes[index], water.sizes[index]
        if pipe.feature.is_existing:
            continue
        lines = 1 if route else (pipe.feature.lines or 1)
        lengths_m[size] = lengths_m.get(size, 0) + pipe.length_m * lines
    return sorted(lengths_m.items(), key=lambda item: (item[0].material, item[0].diameter_mm))


def detail_network(
    town: Town,
    water: WaterDesign,
    barred: Sequence[Sequence[Span]],
    dips: Mapping[int, Sequence[Dip]],
    kit: WellKit,
    report: Report,
) -> Detailing:
    """`barred` holds the stretches of each main where no well may stand.

    `dips` holds, by main, where it goes under a sewer.
    """
    graph = water.graph
    obstacles = tuple(
        utilities_across(town, *both) for both in zip(graph.pipes, water.grounds, strict=True)
    )
    lays = lay_mains(town, water, obstacles)
    sites = Sites(town, water, lays, barred, report)
    check_hydrants(graph, sites, town.settings.water.hydrant_spacing_m, report)
    fitter = Fitter(kit, water, name_wells(graph, sites, town.layers.kept_numbers))

    # A dip is too short to need a washout or an air valve, so the sites are chosen without it.
    for index, own in dips.items():
        lays[index] = under_sewers(lays[index], own)
    node_wells = _wells_at_nodes(water, sites, fitter, lays)
    along = []
    for index, pipe in enumerate(graph.pipes):
        copies = pipe.feature.lines or 1
        wells, lays[index] = _wells_on_pipe(water, index, sites, fitter, lays[index])
        turns = [_turn(town.norms, site, water.sizes[index], copies) for site in sites.turns[index]]
        items: list[Well | Turn] = [*wells, *turns]
        along.append(tuple(sorted(items, key=lambda item: item.along_m)))
    route = _route_to_draw(water, node_wells, along)
    new_items = (
        *(node_wells[node] for node in graph.new_nodes),
        *(item for index in graph.new_pipes for item in along[index]),
    )
    return Detailing(tuple(node_wells), tuple(along), tuple(lays), obstacles, route, new_items)


def _wells_at_nodes(
    water: WaterDesign, sites: Sites, fitter: Fitter, lays: Sequence[Lay]
) -> list[Well]:
    """Lowers the ends of `lays` where a well's tallest stem needs the main to lie deeper."""
    graph = water.graph
    assemblies = [fitter.at_node(node, site) for node, site in enumerate(sites.at_nodes)]
    highest_m = [
        fitter.highest_m(assembly, node.ground_m)
        for assembly, node in zip(assemblies, graph.nodes, strict=True)
    ]
    meet_at_nodes(water, lays, highest_m)
    wells = []
    for node, (site, assembly) in enumerate(zip(sites.at_nodes, assemblies, strict=True)):
        index = graph.pipes_at[node][0]
        end = 0 if graph.pipes[index].start == node else -1
        underside_m = float(lays[index].levels_m[end])
        wells.append(fitter.well(site, assembly, node, graph.nodes[node].ground_m, underside_m))
    return wells


def _wells_on_pipe(
    water: WaterDesign, index: int, sites: Sites, fitter: Fitter, lay: Lay
) -> tuple[list[Well], Lay]:
    """With the main's levels, lowered likewise."""
    fitted = [
        (site, fitter.on_pipe(index, site), round(water.grounds[index].level_at(at_m), 2))
        for at_m, site in sites.line_of(index)[1:-1]
    ]
    limits = [
        (site.along_m, fitter.highest_m(assembly, ground_m)) for site, assembly, ground_m in fitted
    ]
    lay = dipped(lay, limits)
    for site in (site for site, _, _ in fitted if AIR_VALVE in site.wanted):
        lay = vented(lay, site.along_m)
    copies = water.graph.pipes[index].feature.lines or 1
    wells = [
        fitter.well(site, assembly, None, ground_m, round(lay.level_at(site.along_m), 2), copies)
        for site, assembly, ground_m in fitted
    ]
    return wells, lay


def _turn(norms: Norms, site: Site, size: PipeSize, copies: int) -> Turn:
    """A thrust block that the user puts on a straight run is sized as for an end."""
    parts = bends_for(norms, site.turn_deg or 0, size)
    if THRUST in site.wanted:
        parts += (thrust_block(size.flange_dn, site.turn_deg or END_AS_BEND_DEG),)
    return Turn(site.position, site.along_m, parts, copies)


def _route_to_draw(
    water: WaterDesign, node_wells: Sequence[Well], along: Sequence[Sequence[Well | Turn]]
) -> Route:
    """The ring with the most kinds of part, among those neither trivial nor overgrown.

    One whose wells are all of typical sizes comes first.
    """

    def items_of(ring: Route) -> list[Well | Turn]:
        on_pipes = (item for pipe in ring.pipes for item in along[pipe])
        return [*(node_wells[node] for node in ring.nodes), *on_pipes]

    def fitness(ring: Route) -> tuple[bool, bool, int, bool]:
        load = sum(1 if isinstance(item, Well) else _TURN_AS_WELLS for item in items_of(ring))
        excess = max(0, -round(_WELLS_ON_A_SHEET - load))
        has_new_pipe = any(not water.graph.pipes[i].feature.is_existing for i in ring.pipes)
        is_typical = all(node_wells[node].chamber.is_standard for node in ring.nodes)
        return has_new_pipe, len(ring.pipes) >= _PIPES_IN_A_TRUE_RING, -excess, is_typical

    def variety(ring: Route) -> int:
        return len({part for item in items_of(ring) for part in item.parts})

    if not water.rings:
        return _until_it_doubles_back(water.profile)
    fitnesses = [fitness(ring) for ring in water.rings]
    best = max(fitnesses)
    fittest = [ring for ring, own in zip(water.rings, fitnesses, strict=True) if own == best]
    return max(fittest[:_MOST_RINGS_COMPARED], key=variety)


def _until_it_doubles_back(route: Route) -> Route:
    steps = next((i for i, n in enumerate(route.nodes) if n in route.nodes[:i]), len(route.nodes))
    return Route(route.nodes[:steps], route.pipes[: steps - 1])
