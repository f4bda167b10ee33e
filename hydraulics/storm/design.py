"""What a storm network has beyond any gravity sewer: its rain, catchments and inlets."""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass

from hydraulics.gravity.design import SewerDesign
from hydraulics.problems import Report
from hydraulics.site.town import Basis
from hydraulics.storm.catchments import Catchment
from hydraulics.storm.flows import Runoff
from hydraulics.storm.inlets import InletPair, inlets_of
from hydraulics.storm.rain import Rain, rain_of


@dataclass(frozen=True)
class Storm:
    rain: Rain
    flows: tuple[Runoff, ...]  # by section
    catchments: tuple[Catchment, ...]
    inlets: tuple[InletPair, ...]

    @property
    def area_ha(self) -> float:
        return sum(one.area_ha for one in self.catchments)

    @property
    def z(self) -> float:
        return sum(one.z * one.area_ha for one in self.catchments) / (self.area_ha or 1)

    @property
    def surfaces_ha(self) -> dict[str, float]:
        found: Counter[str] = Counter()
        for one in self.catchments:
            found.update(one.surfaces_ha)
        return dict(found)


def finish_storm(basis: Basis, sewer: SewerDesign, report: Report) -> Storm | None:
    """The river's own level is not known, so each outfall's is told."""
    rain = rain_of(basis.settings.storm)
    if rain is None:
        return None
    for end in sewer.tree.ends:
        if (outfall := sewer.node_manholes[end]).kind == "outfall":
            levels = {"level": outfall.invert_m, "depth": outfall.depth_m}
            report.note("outfall_level", sewer.network.node.LAYER, sewer.graph.nodes[end], **levels)
    for lift in sewer.lifts:
        report.warn("storm_station", sewer.network.node.LAYER, sewer.graph.nodes[lift.node])
    return Storm(
        rain,
        flows=tuple(flow for flow in sewer.flows if isinstance(flow, Runoff)),
        catchments=tuple(plot for plot in sewer.plots if isinstance(plot, Catchment)),
        inlets=inlets_of(basis, sewer),
    )
