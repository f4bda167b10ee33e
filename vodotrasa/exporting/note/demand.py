"""The note on the day's demand, its hours and the fires.

Sources are cited as in `hydraulics.demand`.
"""

from __future__ import annotations

from collections.abc import Iterator

from dxf_export.tables.demand import (
    ResidentGroup,
    balance_table,
    consumer_table,
    hourly_table,
    resident_groups,
    residents_table,
)
from dxf_export.tables.table import Chart, Series
from hydraulics.arrays import Floats
from hydraulics.demand.daily import population_factor
from hydraulics.demand.fire import plant_fire_ls
from hydraulics.design import Design
from hydraulics.inputs.notation import HOURS
from hydraulics.pressure.curves import M3H_PER_LS
from hydraulics.problems import Report
from hydraulics.site.town import Housing, Town
from hydraulics.water.design import WaterDesign
from hydraulics.water.regimes import FIRE, PEAK
from styles.wording import Wording
from vodotrasa.exporting.note.blocks import MOST_WORKED, Block, Formula, Steps, sum_template

_HOURLY_TABLE_MM = 380


def daily_demand(design: Design, water: WaterDesign, step: Steps) -> Iterator[Block]:
    yield from _day(design.town, water, step)
    yield from _hours(design.town, water, step)
    if FIRE in water.regimes:
        yield from _fires(design.town, water, step)


def _day(town: Town, water: WaterDesign, step: Steps) -> Iterator[Block]:
    say, settings = step.say, town.settings.demand
    yield step.heading("daily")
    for group in resident_groups(town, say)[:MOST_WORKED]:
        yield _mean_day(group, step)
        yield _peak_day(group, step)
    yield residents_table(town, say)
    yield say(
        "note.other_uses",
        share=100 * settings.unaccounted_share,
        watering=settings.watering_l_day,
        green=settings.green_l_m2,
        paved=settings.paved_l_m2,
    )
    consumers = consumer_table(town, water, say)
    if consumers.rows:
        yield say(
            "note.consumers",
            cold=settings.cold_shop_l,
            hot=settings.hot_shop_l,
            shower=settings.shower_l,
        )
        yield consumers
    yield balance_table(water, say)


def _mean_day(group: ResidentGroup, step: Steps) -> Formula:
    """The project guide, formula 2.1."""
    return step(
        "mean_day",
        "Q_[m] = N·q/1000",
        "{}·{}/1000",
        group.population,
        group.norm_l_day,
        value=group.mean_m3,
        unit="m³/day",
        name=group.name,
    )


def _peak_day(group: ResidentGroup, step: Steps) -> Formula:
    """The project guide, formula 2.2."""
    return step(
        "peak_day",
        "Q_[max] = K_[d]·Q_[m]",
        "{}·{}",
        group.day_factor,
        group.mean_m3,
        value=group.peak_m3,
        unit="m³/day",
    )


def _hours(town: Town, water: WaterDesign, step: Steps) -> Iterator[Block]:
    say = step.say
    yield step.heading("hourly")
    for housing in town.housing[:MOST_WORKED]:
        pattern_factor = _pattern_factor(water, housing)
        if pattern_factor and not housing.district.hour_factor:
            yield _hour_factor(town, housing, pattern_factor, step)
    hour = water.regimes[PEAK].load.hour
    yield say("note.hourly", start=hour, end=hour + 1)
    yield hourly_table(water, _HOURLY_TABLE_MM, say)
    yield _day_chart(water, say)
    yield _design_flow(float(water.demand_m3h[hour]), step)


def _pattern_factor(water: WaterDesign, housing: Housing) -> float | None:
    """Of the typical pattern that the district's residents follow, if it has any."""
    for use in water.demand.uses:
        if use.owner.key == housing.district.key and use.hour_factor:
            return use.hour_factor
    return None


def _hour_factor(town: Town, housing: Housing, pattern_factor: float, step: Steps) -> Formula:
    """The project guide, formula 2.11."""
    alpha = housing.district.alpha or town.settings.demand.alpha
    beta = population_factor(town.norms, housing.population)
    return step(
        "hour_factor",
        "K_[h] = α·β",
        "{}·{}",
        alpha,
        beta,
        value=alpha * beta,
        name=housing.district.label,
        used=pattern_factor,
    )


def _design_flow(peak_m3h: float, step: Steps) -> Formula:
    return step(
        "peak_second", "q = Q_[h]/3.6", "{}/3.6", peak_m3h, value=peak_m3h / M3H_PER_LS, unit="L/s"
    )


def _day_chart(water: WaterDesign, say: Wording) -> Chart:
    series = [Series(say("chart.demand"), "CHART-DEMAND", _stepped(water.demand_m3h))]
    if water.network.has_pumped_tank:
        supply = _stepped(water.schedule.supply_m3h)
        series.append(Series(say("note.supply"), "CHART-SUPPLY", supply))
    return Chart(say("chart.title"), (say("heads.hour"), say("unit.m³/h")), series)


def _stepped(day_m3h: Floats) -> list[tuple[float, float]]:
    """Each hour's flow, at its start and at its end."""
    return [(time, float(day_m3h[hour])) for hour in range(HOURS) for time in (hour, hour + 1)]


def _fires(town: Town, water: WaterDesign, step: Steps) -> Iterator[Block]:
    """The project guide, sections 2.4 and 2.5.5."""
    say = step.say
    yield step.heading("fire")
    row = town.norms["town_fires"].covering("population", town.population)
    yield say(
        "note.fire_town",
        population=town.population,
        count=row["fires"],
        low=row["low_rise_ls"],
        high=row["high_rise_ls"],
    )
    plants = []
    for consumer in town.layers.consumers:
        flow_ls = plant_fire_ls(town, consumer, Report())  # the design has already warned
        if flow_ls:
            plants.append(say("note.fire_plant", name=consumer.label, flow=flow_ls))
    if plants:
        yield " ".join([*plants, say("note.fire_together")])
    yield _fire_flow(water, step)


def _fire_flow(water: WaterDesign, step: Steps) -> Formula:
    fires_ls = water.regimes[FIRE].load.fires_ls
    return step(
        "fires",
        "q_[f] = Σq_[i]",
        sum_template(len(fires_ls)),
        *fires_ls.values(),
        value=sum(fires_ls.values()),
        unit="L/s",
        nodes=", ".join(water.graph.nodes[node].name for node in fires_ls),
    )
