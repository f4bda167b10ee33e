"""The main figures of a project."""

from __future__ import annotations

from dxf_export.tables.table import Cell, Figure, Table
from hydraulics.design import Design
from hydraulics.pressure.curves import M3H_PER_LS
from hydraulics.storm.inlets import GRATINGS
from hydraulics.water.regimes import PEAK
from styles.wording import Wording, within

_M3_A_DAY_PER_LS = 86.4


def indicator_table(design: Design, say: Wording) -> Table:
    """GOST 21.704 form 1."""
    rows: list[list[Cell]] = []

    def add(name: str, daily_m3: float, peak_ls: float, remark: str = "") -> None:
        rows.append(
            [name, Figure(daily_m3, 0), Figure(peak_ls * M3H_PER_LS, 1), Figure(peak_ls), remark]
        )

    if water := design.water:
        remark = say("general.fire", flow=water.fires_ls)
        add(
            say("legend.water"),
            float(water.demand_m3h.sum()),
            float(water.regimes[PEAK].load.draws_ls.sum()),
            remark,
        )
    if unpiped := design.unpiped:
        daily_m3, peak_m3h = float(unpiped.balance.demand_m3h.sum()), unpiped.balance.design_m3h
        remark = say("general.fire", flow=unpiped.fires_ls)
        add(say("legend.water"), daily_m3, peak_m3h / M3H_PER_LS, remark)
    for sewer in design.sewers:
        leaving = sewer.leaving
        if storm := design.storm_of(sewer):  # rain has no daily or hourly figure
            remark = say("general.rain", years=say.short_number(storm.rain.period_years))
            peak_ls = sum(flow.design_ls for flow in leaving)
            rows.append([say("legend.storm"), "–", "–", Figure(peak_ls), remark])
            continue
        add(
            say(f"legend.{sewer.network.key}"),
            _M3_A_DAY_PER_LS * sum(flow.day_mean_ls for flow in leaving),
            sum(flow.design_ls for flow in leaving),
        )
    for brief in (station.brief for station in design.stations_in("stations")):
        name = say(f"station.name_{brief.kind}", name=brief.name)
        add(name, float(brief.hourly_m3h.sum()), brief.duties[PEAK].flow_m3h / M3H_PER_LS)
    return Table(
        say("general.indicators"),
        say("general.indicators_columns").split("|"),
        (90, 20, 20, 20, 35),
        rows,
        [0],
    )


def _figure_row(say: Wording, key: str, value: float, decimals: int) -> tuple[str, Figure]:
    return say(f"figure.{key}"), Figure(float(value), decimals)


def figure_table(design: Design, say: Wording) -> Table:
    figures: list[tuple[str, float, int]] = []
    if design.town.population:
        figures.append(("population", design.town.population, 0))
    if (water := design.water) and design.detailing:
        figures += [
            ("daily_demand", water.demand_m3h.sum(), 0),
            ("peak_demand", water.regimes[PEAK].load.draws_ls.sum(), 2),
            ("fire_demand", water.fires_ls, 1),
            ("water_length", sum(pipe.length_m for pipe in water.graph.pipes), 0),
            (
                "hydrants",
                sum(well.copies for well in design.detailing.wells if well.hydrant),
                0,
            ),
        ]
        if water.tower:
            figures.append(("tower_height", water.tower.height_m, 2))
            figures.append(("tower_volume", water.tower.tank.volume_m3, 0))
    rows = [_figure_row(say, *figure) for figure in figures]
    for sewer in design.sewers:
        figures = [
            ("sewage_flow", max(flow.design_ls for flow in sewer.flows), 2),
            ("sewer_length", sum(pipe.length_m for pipe in sewer.graph.pipes), 0),
            ("manholes", sum(manhole.is_built for manhole in sewer.manholes), 0),
            ("sewer_depth", max(manhole.depth_m for manhole in sewer.manholes), 2),
            ("lifts", len(sewer.lifts), 0),
        ]
        if storm := design.storm_of(sewer):
            figures += [
                ("catchment", storm.area_ha, 1),
                ("inlets", GRATINGS * len(storm.inlets), 0),
            ]
        rows += [_figure_row(within(say, sewer.network.key), *figure) for figure in figures]
    return Table(say("plan.figures"), say("sheet.figure_columns").split("|"), (145, 40), rows, [0])
