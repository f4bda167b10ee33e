"""The charts that the panel keeps up to date."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

from dxf_export.profiles.heads import ground_along, head_line, required_line
from dxf_export.tables.day import day_chart
from dxf_export.tables.station import curve_chart
from dxf_export.tables.table import Chart, Series
from hydraulics.design import Design
from hydraulics.inputs.features import XY
from hydraulics.site.topology.graph import Route
from hydraulics.station.day import pumped_day
from hydraulics.water.design import WaterDesign
from hydraulics.water.routes import distances_along_m
from styles.wording import Wording


@dataclass(frozen=True)
class Offer:
    """A chart, which is made when it is chosen."""

    title: str
    make: Callable[[], Chart]
    route: Route | None = None  # through the mains, that its bottom axis follows
    place: XY | None = None


def head_profiles(design: Design, say: Wording) -> list[Offer]:
    """Along the usual path, and along each that the user picked."""
    if (water := design.water) is None:
        return []
    picked = (one.route for one in design.picks if one.pick.kind in ("water_path", "water_main"))
    offers = []
    for route in dict.fromkeys((water.profile, *picked)):
        start, end = (water.graph.nodes[route.nodes[side]].name for side in (0, -1))
        title = say("heads.title", start=start, end=end)
        offers.append(Offer(title, partial(_head_chart, water, route, title, say), route))
    return [offer for offer in offers if offer.route and offer.route.pipes]


def pump_charts(design: Design, say: Wording) -> list[Offer]:
    offers = [
        Offer(
            say(f"station.name_{one.brief.kind}", name=one.brief.name),
            partial(curve_chart, one.plant, say),
            place=one.brief.place.position,
        )
        for one in design.stations
        if one.plant
    ]
    if design.water and (pumped := pumped_day(design.water, design.stations)):
        offers.append(Offer(say("day.chart"), partial(day_chart, design.water, pumped, say)))
    return offers


def _head_chart(water: WaterDesign, route: Route, title: str, say: Wording) -> Chart:
    distances_m = distances_along_m(water.graph, route)
    series = [
        Series(
            say(f"regime.{name}"),
            f"HEAD-{name.upper()}",
            head_line(water, regime, route, distances_m),
        )
        for name, regime in water.regimes.items()
    ]
    if required := required_line(water, route, distances_m):
        series.append(Series(say("heads.required"), "HEAD-REQUIRED", required))
    ground = ground_along(water, route, distances_m).tolist()
    series.append(Series(say("note.ground"), "PROFILE-GROUND", ground))
    return Chart(title, say("note.profile_axes").split("|"), series)
