"""The water network's design, from traced lines to sizes, heads and storage."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass

import numpy as np

from hydraulics.arrays import Floats
from hydraulics.demand.balance import DayBalance, check_design_hour
from hydraulics.demand.daily import Demand, daily_demand
from hydraulics.demand.schedule import Schedule
from hydraulics.demand.storage import Reservoirs, Vessel, size_reservoirs
from hydraulics.inputs.features import WaterNode, WaterPipe
from hydraulics.pressure.curves import M3H_PER_LS
from hydraulics.pressure.headloss import PipeSize, Resistance
from hydraulics.pressure.solver import NoConvergenceError
from hydraulics.problems import Report
from hydraulics.site.topology.graph import Route
from hydraulics.site.topology.ground import GroundLine, ground_lines
from hydraulics.site.town import Housing, Town
from hydraulics.water.day import DAY, Day, run_day
from hydraulics.water.draws import Draws, spread_demand
from hydraulics.water.model import Model
from hydraulics.water.network import MAIN_SOURCE, WaterGraph, WaterNetwork, trace_water
from hydraulics.water.operation import Operation, Tower
from hydraulics.water.outages import Outages
from hydraulics.water.regimes import FIRE, HEAD_SLACK_M, PEAK, SHUT, CutOffError, Regime
from hydraulics.water.routes import find_rings, name_rings, outline_route, route_through
from hydraulics.water.sizing import SizeReason, size_pipes


@dataclass(frozen=True, eq=False)
class WaterDesign:
    network: WaterNetwork
    grounds: tuple[GroundLine, ...]
    demand: Demand
    draws: Draws
    demand_m3h: Floats  # everything drawn, less typed inflows
    schedule: Schedule
    sizes: tuple[PipeSize, ...]
    size_reasons: tuple[SizeReason, ...]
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
    day: Day | None
    holds_flows: bool  # as designed; in check mode the pumps give what they can
    mode: str = "design"

    @property
    def graph(self) -> WaterGraph:
        return self.network.graph

    @property
    def balance(self) -> DayBalance:
        return DayBalance(
            demand=self.demand,
            demand_m3h=self.demand_m3h,
            design_hour=self.regimes[PEAK].load.hour,
            supply_m3h=self.schedule.supply_m3h if self.network.has_pumped_tank else None,
            has_first_lift=bool(self.network.shares),
        )

    def district_peak_ls(self, housing: Housing) -> float:
        """What the district draws in the town's design hour."""
        hour = self.regimes[PEAK].load.hour
        return float(self.demand.day_m3h(housing.district)[hour]) / M3H_PER_LS

    @property
    def scheme(self) -> str:
        """A tank is at the start if nothing is drawn on the way to it."""
        network = self.network
        if network.tank is None:
            if network.tanks:
                return "several_tanks"
            return "vessel" if self.vessel else "no_tower"
        # The last node before the tank is where it joins the network, and may draw.
        way = route_through(self.graph, [MAIN_SOURCE, network.tank]).nodes[1:-2]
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
    demand = daily_demand(town, report)
    draws = spread_demand(town, network, demand, report)
    if lack := _lack_of_demand(network, draws):
        report.error(lack, WaterNode.LAYER, network.graph.nodes[MAIN_SOURCE])
        return None
    check_design_hour(draws.hourly_ls.sum(axis=0) * M3H_PER_LS, town.settings.demand, report)
    if report.has_errors:
        return None
    operation = Operation(town, network, draws, report)
    _report_idle_inputs(town, operation, report)
    with reporting_failure(network.graph, report):
        return _size_and_solve(town, demand, draws, operation, report)
    return None


def _lack_of_demand(network: WaterNetwork, draws: Draws) -> str | None:
    """The problem's code, if there is nothing to design for."""
    if network.standing_levels_m:  # water runs between tanks even with no demand
        return None
    if not draws.hourly_ls.any():
        if not network.shares and all(pipe.feature.from_node for pipe in network.graph.pipes):
            return None  # an imported network at an hour of rest
        return "no_demand"
    if network.shares and draws.hourly_ls.sum(axis=0).max() <= 0:
        return "feeds_exceed_demand"
    return None


def _report_idle_inputs(town: Town, operation: Operation, report: Report) -> None:
    """A fire with no population to size it by, and a schedule with no tank to allow it."""
    network, fires = operation.network, operation.fires
    source = network.graph.nodes[MAIN_SOURCE]
    if FIRE in operation.wanted and not (town.population or fires.are_typed):
        report.warn("fire_without_population", WaterNode.LAYER, source, flow_ls=fires.largest_ls)
    if town.settings.storage.schedule and not network.has_pumped_tank:
        report.warn("schedule_without_tank", WaterNode.LAYER, source)


def _size_and_solve(
    town: Town, demand: Demand, draws: Draws, operation: Operation, report: Report
) -> WaterDesign:
    network, graph = operation.network, operation.network.graph
    model, size_reasons = size_pipes(town, operation, report)
    regimes = operation.regimes(model, report)
    holds_flows = town.settings.water.mode == "design"
    rings = find_rings(network)
    ring_names, spare_ring_number = name_rings(graph, rings, town.layers.kept_numbers)
    outline = outline_route(graph, rings) if town.settings.water.profile == "outline" else None
    return WaterDesign(
        network=network,
        grounds=ground_lines(graph, town.terrain),
        demand=demand,
        draws=draws,
        demand_m3h=operation.loads.demand_m3h,
        schedule=operation.loads.schedule,
        sizes=model.sizes,
        size_reasons=size_reasons,
        resistance=model.resistance,
        regimes=regimes,
        outages=operation.outages(model) if SHUT in operation.wanted else None,
        fires_ls=operation.fires.total_ls,
        tower=operation.tower(model),
        vessel=operation.vessel(model),
        reservoirs=_reservoirs(town, operation),
        rings=rings,
        ring_names=ring_names,
        spare_ring_number=spare_ring_number,
        profile=outline or _profile_route(network, regimes),
        day=_day(operation, model, report) if holds_flows else None,
        holds_flows=holds_flows,
    )


def _day(operation: Operation, model: Model, report: Report) -> Day | None:
    nodes = operation.network.graph.nodes
    try:
        day = run_day(operation, model)
    except CutOffError as cut:
        report.note("regime_left_out", WaterNode.LAYER, nodes[cut.node], regime=DAY)
        return None
    if day:
        spare_m = day.least_spare_heads_m
        hour = int(np.argmin(spare_m))
        if spare_m[hour] < -HEAD_SLACK_M and hour != operation.loads.peak.hour:  # told as a regime
            node = nodes[day.regimes[hour].dictating]
            report.warn("day_head_short", WaterNode.LAYER, node, hour=hour, value=-spare_m[hour])
    return day


def _reservoirs(town: Town, operation: Operation) -> dict[int, Reservoirs]:
    network, loads = operation.network, operation.loads
    return {
        station: size_reservoirs(
            supply_m3h=loads.schedule.supply_m3h,
            demand_m3h=loads.demand_m3h,
            fires_ls=operation.fires.total_ls,
            share=share,
            ground_m=network.graph.nodes[station].ground_m,
            storage=town.settings.storage,
            station=town.settings.station,
            typical=town.norms["reservoir_plans"],
        )
        for station, share in network.shares.items()
    }


def _profile_route(network: WaterNetwork, regimes: Mapping[str, Regime]) -> Route:
    """From the main source through the dictating nodes to the tank or the last station."""
    graph = network.graph
    is_joined = np.array(graph.components) == graph.components[MAIN_SOURCE]
    other_sources = [node for node in network.sources if node != MAIN_SOURCE and is_joined[node]]
    dictating = [regimes[name].dictating for name in (PEAK, FIRE) if name in regimes]
    dictating = [node for node in dictating if is_joined[node]]
    routes = [
        route_through(graph, [MAIN_SOURCE, *stops, *other_sources[-1:]])
        for stops in (dictating, dictating[::-1])
    ]
    shortest = min(routes, key=lambda route: sum(graph.pipes[i].length_m for i in route.pipes))
    if shortest.pipes:
        return shortest
    last_node = int(np.flatnonzero(is_joined)[-1])
    return route_through(graph, [MAIN_SOURCE, last_node])
