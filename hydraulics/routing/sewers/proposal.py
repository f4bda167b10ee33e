"""Proposes a sewer network: basins and stations first, then savings, then a trial design."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import shapely
from scipy.spatial import cKDTree

from hydraulics.gravity.depths import connection_depth_m, greatest_depth_m
from hydraulics.gravity.design import SewerDesign, design_sewers
from hydraulics.gravity.tracing import trace_sewers
from hydraulics.gravity.tree import PRESSURE
from hydraulics.inputs.network import GravityNetwork
from hydraulics.networks import FOUL, pipe_layers_but
from hydraulics.problems import Progress, Report, no_progress, part_of
from hydraulics.recall import AFRESH
from hydraulics.routing.sewers.basins import Basins, Limits
from hydraulics.routing.sewers.improving import improve
from hydraulics.routing.sewers.inflows import Inflow, inflows_of
from hydraulics.routing.sewers.lanes import moved_corners
from hydraulics.routing.sewers.layout import Layout, Main, Outlet
from hydraulics.routing.sewers.lines import (
    chamfered,
    gravity_lines,
    pressure_lines,
    with_moved,
    without_sharp_corners,
)
from hydraulics.routing.sewers.loads import Loads, loads_of
from hydraulics.routing.sewers.rates import Rates
from hydraulics.routing.sewers.ways import Ways
from hydraulics.site.topology.ground import ground_lines
from hydraulics.site.town import Town

# Of the smallest pipe's least slope: collectors may lie flatter, so basins are found at each.
_SLOPE_SHARES = 1.0, 0.7, 0.5
# Of the greatest depth, kept back for what rough levels miss: crossings, joints, straight pipes.
_RESERVE_SHARE = 0.09
_MOST_TRIALS = 4
_SWEEPS = 4
_MOST_PRUNINGS = 8
_FIRST_NEW_FID = 10**9


@dataclass(frozen=True)
class Proposal:
    gravity: Sequence[shapely.LineString] = ()
    pressure: Sequence[shapely.LineString] = ()


def propose_sewers(
    town: Town, progress: Progress = no_progress, network: GravityNetwork = FOUL
) -> Proposal:
    outfalls = [node.position for node in network.nodes_in(town.layers) if node.kind == "outfall"]
    loads = loads_of(town, network)
    basis, ways = loads.basis, Ways(town, network.pipes_in(town.layers), outfalls)
    inflows = inflows_of(town, loads, ways)
    if all(inflow.is_served for inflow in inflows):
        return Proposal()
    rates, deepest_m = Rates(loads), greatest_depth_m(basis)
    firsts = []
    for number, share in enumerate(_SLOPE_SHARES):
        progress(0.3 * number / len(_SLOPE_SHARES))
        limits = Limits(
            slope=share * rates.at(1.0).slope,
            least_depth_m=connection_depth_m(basis.rules.min_diameter_mm, basis),
            greatest_depth_m=deepest_m * (1 - _RESERVE_SHARE),
        )
        firsts.append(_first_layout(ways, inflows, rates, limits))
        improve(firsts[-1], 1, no_progress)
    layout = min(firsts, key=lambda one: one.cost)

    # The real design may need a station that the rough levels did not. Then the next trial keeps
    # the sewers there shallower.
    trials = []
    for number in range(_MOST_TRIALS):
        first, last = (0.3 + 0.7 * step / _MOST_TRIALS for step in (number, number + 1))
        improve(layout, _SWEEPS, part_of(progress, first, last))
        proposal = _drawn(town, loads, layout)
        sewered = _on_trial(town, proposal, network)
        sewer = design_sewers(sewered, network, (), None, (), Report(), AFRESH)
        trials.append((sewer.cost if sewer else math.inf, number, proposal))
        unplanned = _unplanned_lifts(layout, sewer) if sewer else []
        if not unplanned:
            break
        for node in unplanned:
            layout.keep_shallower_below(node)
        layout.level()
    progress(1.0)
    return min(trials)[-1]


def _unplanned_lifts(layout: Layout, sewer: SewerDesign) -> list[int]:
    """The layout's nodes at which the real design lifts, if it needs more stations."""
    lifted = [
        p for p, grade in zip(sewer.graph.pipes, sewer.grades, strict=True) if grade.is_lifted
    ]
    if len(lifted) <= len(layout.stations):
        return []
    laid = [node for node in layout.ways.nodes if layout.links[node].mean_ls]
    index = cKDTree(layout.ways.points[laid])
    return [laid[index.query(p.line.coords[0])[1]] for p in lifted if p.feature.kind is None]


def _first_layout(ways: Ways, inflows: Sequence[Inflow], rates: Rates, limits: Limits) -> Layout:
    basins = Basins(ways, inflows, limits)
    stations = basins.stations()
    below, joined_at = basins.tree([*ways.outfalls, *stations])
    layout = Layout(ways, inflows, rates, limits.greatest_depth_m)
    outlets = {node: Outlet(outlet) for node, outlet in below.items() if outlet != node}
    for node, outlet in ways.traced_outlets.items():
        if outlet not in ways.lengths_m[node]:
            outlets[node] = Outlet(outlet, Main((node, outlet), 0.0, ways.ground_m[outlet]))
    layout.lay(outlets, joined_at)
    # Nearest first, each station pumps to the nearest sewer that already reaches an outfall.
    while stations:
        laid = [node for node in ways.nodes if layout.is_laid(node)]
        _, station, target = min(
            (ways.shortest_from(one)[0][node], one, node) for one in stations for node in laid
        )
        stations.remove(station)
        layout.lay({station: layout.main_between(station, target)}, joined_at)
    return layout


def _drawn(town: Town, loads: Loads, layout: Layout) -> Proposal:
    layers, network = town.layers, loads.basis.network
    centred = [chamfered(line) for line in gravity_lines(layout)]
    outfalls = [(x, y) for x, y in layout.ways.points[layout.ways.outfalls].tolist()]
    moved = moved_corners(town, network, centred, outfalls)
    gravity = without_sharp_corners([with_moved(line, moved) for line in centred])
    pressure = pressure_lines(
        layout,
        [*gravity, *(pipe.geometry for pipe in network.pipes_in(layers))],
        [pipe.geometry for layer in pipe_layers_but(network) for pipe in getattr(layers, layer)],
        town.settings.town.join_tolerance_m,
        moved,
    )
    proposal = Proposal(gravity, pressure)
    for _ in range(_MOST_PRUNINGS if loads.is_known else 0):
        before, proposal = proposal, _without_dry_heads(town, network, proposal)
        if proposal is before:
            break
    return proposal


def _without_dry_heads(town: Town, network: GravityNetwork, proposal: Proposal) -> Proposal:
    """A block may drain to a lower sewer than the one laid for it, which then serves no one."""
    sewered, report = _on_trial(town, proposal, network), Report()
    tree = trace_sewers(sewered, network, (), AFRESH, report)
    if tree is None:
        return proposal
    grounds = ground_lines(tree.graph, town.terrain)
    flows = network.find_flows(sewered, tree, grounds, report).flows
    new = [
        (p, flow)
        for p, flow in zip(tree.graph.pipes, flows, strict=True)
        if p.fid >= _FIRST_NEW_FID
    ]
    # What is traced stays joined, whether it has flow or not.
    traced_above = [False] * len(flows)
    for index in tree.downstream_order:
        pipe = tree.graph.pipes[index]
        traced_above[index] = pipe.fid < _FIRST_NEW_FID or any(
            traced_above[i] for i in tree.inlets[pipe.start]
        )
    wet = [
        p
        for i, p in enumerate(tree.graph.pipes)
        if p.fid >= _FIRST_NEW_FID and (flows[i].design_ls or traced_above[i])
    ]
    if len(wet) == len(new):
        return proposal
    gravity = shapely.MultiLineString([pipe.line for pipe in wet if pipe.feature.kind != PRESSURE])
    merged = shapely.get_parts(shapely.line_merge(gravity, directed=True))
    return Proposal(
        without_sharp_corners([line.simplify(0.01) for line in merged]),
        [pipe.line for pipe in wet if pipe.feature.kind == PRESSURE],
    )


def with_proposal(town: Town, proposal: Proposal, network: GravityNetwork = FOUL) -> Town:
    lines: list[tuple[shapely.LineString, str | None]] = [(line, None) for line in proposal.gravity]
    lines += [(line, PRESSURE) for line in proposal.pressure]
    pipe: Any = network.pipe
    new = [pipe(fid, line, kind=kind) for fid, (line, kind) in enumerate(lines, _FIRST_NEW_FID)]
    pipes: dict[str, Any] = {pipe.LAYER: (*network.pipes_in(town.layers), *new)}
    return replace(town, layers=replace(town.layers, **pipes))


def _on_trial(town: Town, proposal: Proposal, network: GravityNetwork) -> Town:
    """Without the outfalls that it does not reach, each of which would be an error."""
    town = with_proposal(town, proposal, network)
    laid = shapely.GeometryCollection([pipe.geometry for pipe in network.pipes_in(town.layers)])
    reach_m = town.settings.town.point_reach_m
    reached = [n for n in network.nodes_in(town.layers) if laid.distance(n.geometry) <= reach_m]
    nodes: dict[str, Any] = {network.node.LAYER: tuple(reached)}
    return replace(town, layers=replace(town.layers, **nodes))
