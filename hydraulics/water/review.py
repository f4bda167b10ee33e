"""What follows from the solved regimes: the ring tables, surges, zoning advice and broken rules."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass

from hydraulics.inputs.features import WaterNode, WaterPipe
from hydraulics.problems import Report
from hydraulics.site.town import Town
from hydraulics.water.balancing import Balancing, balance
from hydraulics.water.checks import check_outages, check_regimes, check_sizes, check_tower
from hydraulics.water.design import WaterDesign
from hydraulics.water.head_maps import HeadContour, head_contours
from hydraulics.water.outages import lost_flows_ls
from hydraulics.water.regimes import FIRE, PEAK, TRANSIT
from hydraulics.water.surge import Surge, surges_of
from hydraulics.water.zoning import Zoning, advise_zoning


@dataclass(frozen=True, eq=False)
class WaterReview:
    balancings: Mapping[str, Balancing]  # by regime
    lost_flows_ls: Mapping[int, float]  # by pipe that nothing can stand in for
    surges: Mapping[int, Surge]
    zoning: Zoning | None
    contours: tuple[HeadContour, ...]  # in the peak hour


def review_water(town: Town, water: WaterDesign, report: Report) -> WaterReview:
    graph, settings, peak = water.graph, town.settings.water, water.regimes[PEAK]
    check_sizes(graph, water.sizes, settings, report)
    check_regimes(water, settings, report)
    if tower := water.tower:
        check_tower(graph.nodes[tower.node], tower.height_m, tower.tank, report)
    lost_ls = lost_flows_ls(water.network, peak.load.draws_ls) if water.outages else {}
    check_outages(water, lost_ls, settings, report)
    surges = surges_of(water, town.norms)
    for index, surge in surges.items():
        if surge.greatest_head_m > settings.surge_limit_m:
            values = {"value": surge.greatest_head_m, "limit": settings.surge_limit_m}
            report.note("surge", WaterPipe.LAYER, graph.pipes[index], phase=surge.phase_s, **values)
    if zoning := advise_zoning(water, settings.max_free_head_m):
        report.note(
            "zoning_advised",
            WaterPipe.LAYER,
            graph.pipes[zoning.pipes[0]],
            zones=zoning.zones,
            level=zoning.boundary_m,
            device=zoning.device,
            pipes=", ".join(graph.pipes[index].name for index in zoning.pipes[:12]),
        )
    balancings = {}
    for name in (name for name in (PEAK, FIRE, TRANSIT) if name in water.regimes):
        if table := balance(water, water.regimes[name], settings.ring_tolerance_m):
            balancings[name] = table
            if not table.is_within_tolerance:
                values = {"value": table.deviation_ls}
                report.note(
                    "table_not_closed", WaterNode.LAYER, graph.nodes[0], regime=name, **values
                )
    return WaterReview(balancings, lost_ls, surges, zoning, head_contours(water, peak))
