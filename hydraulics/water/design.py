"""The whole water calculation, from traced lines to heads."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from hydraulics.demand.daily import Demand, daily_demand
from hydraulics.demand.storage import Schedule, Tank, regulating_volume_m3, size_tank
from hydraulics.features import WaterNode, WaterPipe
from hydraulics.problems import Report
from hydraulics.terrain import Floats
from hydraulics.topology.graph import Route
from hydraulics.topology.ground import GroundLine, ground_lines
from hydraulics.town import Town
from hydraulics.water.checks import check_regimes, check_sizes, check_tower
from hydraulics.water.draws import Draws, spread_demand
from hydraulics.water.fires import Fires
from hydraulics.water.headloss import PipeSize
from hydraulics.water.loads import Loads
from hydraulics.water.model import Model
from hydraulics.water.network import WaterGraph, WaterNetwork, kind_of, trace_water
from hydraulics.water.regimes import FIRE, PEAK, TRANSIT, Regime, solve_regime
from hydraulics.water.routes import find_rings, route_through
from hydraulics.water.sizing import size_pipes
from hydraulics.water.solver import NoConvergenceError


@dataclass(frozen=True)
class Tower:
    node: int
    height_m: float  # from the ground to the floor of the tank
    tank: Tank


@dataclass(frozen=True, eq=False)
class WaterDesign:
    network: WaterNetwork
    grounds: tuple[GroundLine, ...]
    demand: Demand
    draws: Draws
    demand_m3h: Floats  # everything drawn, less typed feeds
    schedule: Schedule
    sizes: tuple[PipeSize, ...]
    regimes: Mapping[str, Regime]
    tower: Tower | None
    rings: tuple[Route, ...]
    profile: Route

    @property
    def graph(self) -> WaterGraph:
        return self.network.graph


def design_water(town: Town, report: Report) -> WaterDesign | None:
    network = trace_water(town, report)
    if network is None:
        return None
    graph = network.graph
    demand = daily_demand(town, report)
    draws = spread_demand(town, network, demand, report)
    loads = Loads(network, draws, town.settings.water.tower_in_fire)
    if loads.demand_m3h.max() <= 0:
        code = "feeds_exceed_demand" if draws.hourly_ls.any() else "no_demand"
        report.error(code, WaterNode.LAYER, graph.nodes[0])
        return None
    fires = Fires(town, network, draws, loads)
    if not town.population and not fires.are_typed:
        report.warn(
            "fire_without_population", WaterNode.LAYER, graph.nodes[0], flow_ls=fires.largest_ls
        )
    rings = find_rings(graph)
    try:
        model = size_pipes(town, graph, {i for r in rings for i in r.pipes}, loads, fires, report)
        regimes, tower = _solve_regimes(town, network, model, draws, loads, fires)
    except NoConvergenceError:
        report.error("no_convergence", WaterPipe.LAYER, graph.pipes[0])
        return None
    grounds = ground_lines(graph, town.terrain)
    check_sizes(graph, model.sizes, town.settings.water, report)
    check_regimes(graph, grounds, regimes, town.settings.water, report)
    if tower:
        check_tower(graph.nodes[tower.node], tower.height_m, tower.tank, report)
    return WaterDesign(
        network,
        grounds,
        demand,
        draws,
        loads.demand_m3h,
        loads.schedule,
        model.sizes,
        regimes,
        tower,
        rings,
        _profile_route(network, regimes),
    )


def _solve_regimes(
    town: Town, network: WaterNetwork, model: Model, draws: Draws, loads: Loads, fires: Fires
) -> tuple[dict[str, Regime], Tower | None]:
    required_m = draws.required_heads_m
    fire_required_m = np.where(required_m > 0, town.settings.water.fire_head_m, 0.0)
    fire = loads.with_fires(fires.worst(model))
    if network.tank is None:
        peak = solve_regime(model, loads.peak, required_m)
        return {PEAK: peak, FIRE: solve_regime(model, fire, fire_required_m)}, None

    node = network.graph.nodes[network.tank]
    is_tower = kind_of(network.graph, network.tank) == "tower"
    height_m = node.feature.height_m if node.feature else None
    if height_m is None and is_tower:
        peak = solve_regime(model, loads.peak, required_m)
        # Below ground is no place for a tank: on a high hill the hill sets the heads.
        height_m = max(float(peak.free_heads_m[network.tank]), 0.0)
    floor = network.tank, node.ground_m + (height_m or 0.0)
    # While the tank supplies a fire, its level fixes the heads; shut off, it does not.
    is_open = not network.shares or town.settings.water.tower_in_fire
    regimes = {
        PEAK: solve_regime(model, loads.peak, required_m, floor),
        FIRE: solve_regime(model, fire, fire_required_m, floor if is_open else None),
    }
    # A tank that is the only source is filled from outside the network, taken as evenly.
    inflow_m3h = loads.schedule.supply_m3h if network.shares else loads.demand_m3h.mean()
    tank = size_tank(
        regulating_volume_m3(inflow_m3h, loads.demand_m3h),
        float(loads.peak.draws_ls.sum()),
        fires.largest_ls,
        town.norms["tower_tanks"],
    )
    if loads.transit:
        top = network.tank, floor[1] + (tank.water_depth_m if is_tower else 0.0)
        transit = solve_regime(model, loads.transit, required_m, top)
        regimes[TRANSIT] = replace(transit, dictating=network.tank)
    return regimes, Tower(network.tank, height_m or 0.0, tank) if is_tower else None


def _profile_route(network: WaterNetwork, regimes: Mapping[str, Regime]) -> Route:
    """From the main source through the dictating nodes to the tank or the last station."""
    graph = network.graph
    ending = [node for node in network.sources[-1:] if node != 0]
    peak, fire = regimes[PEAK].dictating, regimes[FIRE].dictating
    routes = [route_through(graph, [0, *via, *ending]) for via in ((peak, fire), (fire, peak))]
    route = min(routes, key=lambda route: sum(graph.pipes[i].length_m for i in route.pipes))
    return route if route.pipes else route_through(graph, [0, len(graph.nodes) - 1])
