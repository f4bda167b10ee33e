"""What follows from the solved regimes: the ring tables, surges, zoning advice and broken rules."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from hydraulics.inputs.features import WaterNode, WaterPipe
from hydraulics.inputs.settings import WaterSettings
from hydraulics.problems import Report
from hydraulics.site.town import Town
from hydraulics.water.balancing import Balancing, balance
from hydraulics.water.checks import check_outages, check_regimes, check_sizes, check_tower
from hydraulics.water.design import WaterDesign
from hydraulics.water.devices import BOOSTER, CLOSED, REDUCER
from hydraulics.water.fires import regimes_without_fire, typed_fires_ls
from hydraulics.water.head_maps import HeadContour, head_contours
from hydraulics.water.network import MAIN_SOURCE
from hydraulics.water.outages import lost_flows_ls
from hydraulics.water.regimes import FIRE, PEAK, TRANSIT
from hydraulics.water.surge import Surge, surges_of
from hydraulics.water.zoning import Zoning, advise_zoning

_MOST_PIPES_NAMED = 12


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
    _report_unasked_fire(town, water, report)
    check_regimes(water, settings, report)
    if tower := water.tower:
        check_tower(graph.nodes[tower.node], tower, town.norms, report)
    lost_ls = lost_flows_ls(water.network, peak.load.draws_ls) if water.outages else {}
    check_outages(water, lost_ls, settings, report)
    surges = surges_of(water, town.norms)
    _report_surges(water, surges, settings, report)
    zoning = advise_zoning(water, settings.max_free_head_m)
    if zoning:
        _report_zoning(water, zoning, report)
    return WaterReview(
        balancings=_balancings(water, settings, report),
        lost_flows_ls=lost_ls,
        surges=surges,
        zoning=zoning,
        contours=head_contours(water, peak),
    )


def _report_surges(
    water: WaterDesign, surges: Mapping[int, Surge], settings: WaterSettings, report: Report
) -> None:
    for index, surge in surges.items():
        if surge.greatest_head_m > settings.surge_limit_m:
            report.note(
                "surge",
                WaterPipe.LAYER,
                water.graph.pipes[index],
                phase=surge.phase_s,
                value=surge.greatest_head_m,
                limit=settings.surge_limit_m,
            )


def _report_zoning(water: WaterDesign, zoning: Zoning, report: Report) -> None:
    def names(kind: str) -> str:
        return _listed([water.graph.pipes[index].name for index in zoning.pipes_with(kind)])

    report.note(
        "zoning_advised",
        WaterPipe.LAYER,
        water.graph.pipes[next(iter(zoning.devices))],
        zones=zoning.zones,
        boosters=names(BOOSTER),
        reducers=names(REDUCER),
        closed=names(CLOSED),
    )


def _listed(names: Sequence[str]) -> str:
    """A long list is cut, and says how many it leaves out."""
    rest = len(names) - _MOST_PIPES_NAMED
    shown = ", ".join(names[:_MOST_PIPES_NAMED]) or "–"
    return f"{shown} … (+{rest})" if rest > 0 else shown


def _report_unasked_fire(town: Town, water: WaterDesign, report: Report) -> None:
    """With no population and no typed fire, the user may not have meant a fire at all."""
    grown = [index for index, reason in enumerate(water.size_reasons) if reason.cause == FIRE]
    if not grown or town.population or typed_fires_ls(water.graph):
        return
    pipes = water.graph.pipes
    changes = [
        f"{pipes[i].name} (Ø{water.size_reasons[i].economic_mm} → {water.sizes[i].diameter_mm})"
        for i in grown
    ]
    report.note(
        "sized_for_unasked_fire",
        WaterPipe.LAYER,
        pipes[grown[0]],
        pipes=_listed(changes),
        regimes=regimes_without_fire(town.settings.water.regimes),
    )


def _balancings(
    water: WaterDesign, settings: WaterSettings, report: Report
) -> dict[str, Balancing]:
    balancings = {}
    for name in (PEAK, FIRE, TRANSIT):
        if name not in water.regimes:
            continue
        balancing = balance(water, water.regimes[name], settings.ring_tolerance_m)
        if balancing is None:
            continue
        balancings[name] = balancing
        if not balancing.is_within_tolerance:
            report.note(
                "table_not_closed",
                WaterNode.LAYER,
                water.graph.nodes[MAIN_SOURCE],
                regime=name,
                value=balancing.deviation_ls,
            )
    return balancings
