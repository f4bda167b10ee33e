"""The water network's design, from traced lines to sizes, heads and storage."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass

import numpy as np

from hydraulics.arrays import Floats
from hydraulics.demand.daily import Demand, daily_demand
from hydraulics.demand.schedule import Schedule
from hydraulics.demand.storage import Reservoirs, Vessel, size_reservoirs
from hydraulics.inputs.features import WaterNode, WaterPipe
from hydraulics.pressure.headloss import PipeSize, Resistance
from hydraulics.pressure.solver import NoConvergenceError
from hydraulics.problems import Report
from hydraulics.site.topology.graph import Route
from hydraulics.site.topology.ground import GroundLine, ground_lines
from hydraulics.site.town import Town
from hydraulics.water.draws import Draws, spread_demand
from hydraulics.water.network import WaterGraph, WaterNetwork, trace_water
from hydraulics.water.operation import Operation, Tower
from hydraulics.water.outages import Outages
from hydraulics.water.regimes import FIRE, PEAK, SHUT, CutOffError, Regime
from hydraulics.water.routes import find_rings, name_rings, outline_route, route_through
from hydraulics.water.sizing import size_pipes


@dataclass(frozen=True, eq=False)
class WaterDesign:
    network: WaterNetwork
    grounds: tuple[GroundLine, ...]
    demand: Demand
    draws: Draws
    demand_m3h: Floats  # everything drawn, less typed feeds
    schedule: Schedule
    sizes: tuple[PipeSize, ...]
    resistance: Resistance
    regimes: Mapping[str, Regime]
    outages: Outages | None
    fires_ls: float  # all that burn at once
    tower: Tower | None
    vessel: Vessel | None
    reservoirs: Mapping[int, Reservoirs]  # by station
    rings: tuple[Route, ...]
    ring_names: tuple[str, ...]
    spare_ring_number: int  # the first after all that are or were on the map
    profile: Route
    mode: str = "design"

    @property
    def graph(self) -> WaterGraph:
        return self.network.graph

    @property
    def scheme(self) -> str:
        """A tank is at the start if nothing is drawn on the way to it."""
        network = self.network
        if network.tank is None:
            return "several_tanks" if network.tanks else "vessel" if self.vessel else "no_tower"
        way = route_through(self.graph, [0, network.tank]).nodes[1:-2]
        is_first = not self.draws.hourly_ls[list(way)].any() and len(network.shares) < 2
        return "tower_at_start" if is_first else "counter_tower"


@contextmanager
def reporting_failure(graph: WaterGraph, report: Report) -> Iterator[None]:
    try:
        yield
    except NoConvergenceError:
        report.error("no_convergence", WaterPipe.LAYER, graph.pipes[0])
    except CutOffError as cut:
        report.error("cut_off", WaterNode.LAYER, graph.nodes[cut.node], regime=cut.regime)


def design_water(town: Town, report: Report) -> WaterDesign | None:
    network = trace_water(town, report)
    if network is None:
        return None
    graph = network.graph
    demand = daily_demand(town, report)
    draws = spread_demand(town, network, demand, report)
    if draws.hourly_ls.sum(axis=0).max() <= 0 and (network.shares or not draws.hourly_ls.any()):
        code = "feeds_exceed_demand" if draws.hourly_ls.any() else "no_demand"
        if not network.standing_levels_m:
            report.error(code, WaterNode.LAYER, graph.nodes[0])
            return None
    operation = Operation(town, network, draws, report)
    loads, fires = operation.loads, operation.fires
    if not town.population and not fires.are_typed and FIRE in operation.wanted:
        flow_ls = fires.largest_ls
        report.warn("fire_without_population", WaterNode.LAYER, graph.nodes[0], flow_ls=flow_ls)
    if town.settings.storage.schedule and not (network.shares and network.tanks):
        report.warn("schedule_without_tank", WaterNode.LAYER, graph.nodes[0])
    with reporting_failure(graph, report):
        model = size_pipes(town, operation, report)
        regimes = operation.regimes(model, report)
        reservoirs = {
            station: size_reservoirs(
                loads.schedule.supply_m3h,
                loads.demand_m3h,
                fires.total_ls,
                share,
                graph.nodes[station].ground_m,
                town.settings.storage,
                town.settings.station,
            )
            for station, share in network.shares.items()
        }
        rings = find_rings(network)
        outline = outline_route(graph, rings) if town.settings.water.profile == "outline" else None
        return WaterDesign(
            network,
            ground_lines(graph, town.terrain),
            demand,
            draws,
            loads.demand_m3h,
            loads.schedule,
            model.sizes,
            model.resistance,
            regimes,
            operation.outages(model) if SHUT in operation.wanted else None,
            fires.total_ls,
            operation.tower(model),
            operation.vessel(model),
            reservoirs,
            rings,
            *name_rings(graph, rings, town.layers.kept_numbers),
            outline or _profile_route(network, regimes),
        )
    return None


def _profile_route(network: WaterNetwork, regimes: Mapping[str, Regime]) -> Route:
    """From the main source through the dictating nodes to the tank or the last station."""
    graph = network.graph
    is_joined = np.array(graph.components) == graph.components[0]
    ending = [node for node in network.sources if node != 0 and is_joined[node]][-1:]
    via = [regimes[name].dictating for name in (PEAK, FIRE) if name in regimes]
    via = [node for node in via if is_joined[node]]
    routes = [route_through(graph, [0, *stops, *ending]) for stops in (via, via[::-1])]
    route = min(routes, key=lambda route: sum(graph.pipes[i].length_m for i in route.pipes))
    return route if route.pipes else route_through(graph, [0, int(np.flatnonzero(is_joined)[-1])])
