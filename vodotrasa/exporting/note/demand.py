"""The note on the day's demand, its hours and the fires.

Sources are cited as in `hydraulics.demand`.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from dxf_export.tables.day import stepped
from dxf_export.tables.demand import (
    balance_table,
    consumer_table,
    extreme_hours_table,
    hourly_table,
    residents_name,
    residents_table,
    shift_table,
)
from dxf_export.tables.table import Chart, Series, Table
from hydraulics.demand.balance import DayBalance
from hydraulics.demand.daily import pattern_row
from hydraulics.demand.fire import (
    ONE_FIRE_EACH_UP_TO_PEOPLE,
    ONE_FIRE_UP_TO_PEOPLE,
    fires_at,
    plant_fire_ls,
)
from hydraulics.demand.residents import Residents, all_residents
from hydraulics.demand.unpiped import Unpiped
from hydraulics.design import Design
from hydraulics.inputs.notation import HOURS
from hydraulics.pressure.curves import M3H_PER_LS
from hydraulics.problems import Report
from hydraulics.site.town import Town
from hydraulics.water.design import WaterDesign
from hydraulics.water.fires import typed_fires_ls
from hydraulics.water.regimes import FIRE
from styles.wording import Wording
from vodotrasa.exporting.note.blocks import MOST_WORKED, Block, Formula, Steps, sum_template
from vodotrasa.exporting.note.other_uses import residents_other_uses, workers_uses
from vodotrasa.exporting.note.usage import demand_conditions

_HOURLY_TABLE_MM = 380


def daily_demand(design: Design, water: WaterDesign, step: Steps) -> Iterator[Block]:
    yield from _day(design.town, water.balance, step)
    yield from _hours(design.town, water.balance, step)
    if FIRE in water.regimes:
        fires_ls = water.regimes[FIRE].load.fires_ls
        nodes = ", ".join(water.graph.nodes[node].name for node in fires_ls)
        yield step.heading("fire", 2)
        if typed_fires_ls(water.graph):
            yield step.say("note.fire_typed")
        else:
            yield " ".join([*_fire_norms(design.town, step.say), step.say("note.fire_places")])
        yield _fire_flow("fires", list(fires_ls.values()), step, nodes)


def unpiped_demand(town: Town, unpiped: Unpiped, step: Steps) -> Iterator[Block]:
    yield from _day(town, unpiped.balance, step)
    yield from _hours(town, unpiped.balance, step)
    yield step.heading("fire", 2)
    yield " ".join(_fire_norms(town, step.say))
    yield _fire_flow("unplaced_fires", unpiped.fire_parts_ls, step)


def _day(town: Town, balance: DayBalance, step: Steps) -> Iterator[Block]:
    say = step.say
    yield step.heading("demand")
    yield step.heading("daily", 2)
    for group in all_residents(town)[:MOST_WORKED]:
        yield _mean_day(group, step)
        yield _peak_day(group, step)
        yield _least_day(group, step)
    yield from step.cited("residents", residents_table(town, say))
    if town.population:
        yield " ".join(_other_uses(town, say))
        yield from residents_other_uses(town, balance, step)
    consumers = consumer_table(town, balance, say)
    if consumers.rows:
        yield " ".join(_consumers_uses(town, say))
        yield from workers_uses(town, step)
        yield from step.cited("consumers", consumers)
        yield from step.cited("shifts", shift_table(town, say))
    yield from step.cited("balance", balance_table(balance, say))


def _other_uses(town: Town, say: Wording) -> Iterator[str]:
    settings, used = town.settings.demand, demand_conditions(town)
    yield say("note.unaccounted", share=100 * settings.unaccounted_share)
    for name in ("watering_l_day", "green_l_m2", "paved_l_m2"):
        if used[name]:
            yield say(f"note.{name}", norm=say.short_number(getattr(settings, name)))
    yield say("note.watering_days")


def _consumers_uses(town: Town, say: Wording) -> Iterator[str]:
    settings, used = town.settings.demand, demand_conditions(town)
    yield say("note.consumers_needs")
    names = "cold_shop_l", "hot_shop_l", "site_worker_l", "shower_l"
    norms = [say(f"note.{name}", norm=getattr(settings, name)) for name in names if used[name]]
    if norms:
        yield say("note.workers_norms", norms=", ".join(norms))


def _mean_day(group: Residents, step: Steps) -> Formula:
    """The project guide, formula 2.1."""
    return step(
        "mean_day",
        "Q_[m] = N·q/1000",
        "{}·{}/1000",
        group.population,
        group.norm_l_day,
        value=group.mean_m3,
        unit="m³/day",
        name=residents_name(group, step.say),
    )


def _peak_day(group: Residents, step: Steps) -> Formula:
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


def _least_day(group: Residents, step: Steps) -> Formula:
    """The project guide, formula 2.3."""
    return step(
        "least_day",
        "Q_[min] = K_[d.min]·Q_[m]",
        "{}·{}",
        group.least_day_factor,
        group.mean_m3,
        value=group.least_m3,
        unit="m³/day",
    )


def _hours(town: Town, balance: DayBalance, step: Steps) -> Iterator[Block]:
    say = step.say
    yield step.heading("hourly", 2)
    for group in all_residents(town)[:MOST_WORKED]:
        if group.population:
            yield from _extreme_hours(town, group, step)
    yield from step.cited("extreme_hours", extreme_hours_table(town, say))
    hour = balance.design_hour
    key = "note.hourly" if town.settings.demand.design_hour is None else "note.hourly_chosen"
    yield say(key, start=hour, end=hour + 1)
    yield _design_flow(balance.design_m3h, step)
    table, chart = hourly_table_and_chart(balance, say)
    yield from step.cited("hourly", table)
    yield from step.cited("day_chart", chart)


def hourly_table_and_chart(balance: DayBalance, say: Wording) -> tuple[Table, Chart]:
    return hourly_table(balance, _HOURLY_TABLE_MM, say), _day_chart(balance, say)


def _extreme_hours(town: Town, group: Residents, step: Steps) -> Iterator[Formula]:
    """The project guide, formulas 2.11 to 2.14."""
    name = residents_name(group, step.say)
    if not group.typed_hour_factor:
        yield step(
            "hour_factor",
            "K_[h.max] = α_[max]·β_[max]",
            "{}·{}",
            group.alpha,
            group.beta,
            value=group.hour_factor,
            decimals=3,
            name=name,
            used=pattern_row(town, group)["factor"],
        )
    yield step(
        "typed_peak_hour" if group.typed_hour_factor else "peak_hour",
        "q_[max] = K_[h.max]·Q_[max]/24",
        "{}·{}/24",
        group.hour_factor,
        group.peak_m3,
        value=group.peak_hour_m3h,
        unit="m³/h",
        name=name,
    )
    yield step(
        "least_hour_factor",
        "K_[h.min] = α_[min]·β_[min]",
        "{}·{}",
        group.least_alpha,
        group.least_beta,
        value=group.least_hour_factor,
        decimals=3,
    )
    yield step(
        "least_hour",
        "q_[min] = K_[h.min]·Q_[min]/24",
        "{}·{}/24",
        group.least_hour_factor,
        group.least_m3,
        value=group.least_hour_m3h,
        unit="m³/h",
    )


def _design_flow(peak_m3h: float, step: Steps) -> Formula:
    return step(
        "peak_second", "q = Q_[h]/3.6", "{}/3.6", peak_m3h, value=peak_m3h / M3H_PER_LS, unit="L/s"
    )


def _day_chart(balance: DayBalance, say: Wording) -> Chart:
    series = [Series(say("chart.demand"), "CHART-DEMAND", stepped(balance.demand_m3h))]
    if balance.supply_m3h is not None:
        supply = stepped(balance.supply_m3h)
        series.append(Series(say("note.supply"), "CHART-SUPPLY", supply))
    title = say("note.demand_chart" if balance.supply_m3h is None else "chart.title")
    axes = say("heads.hour"), say("unit.m³/h")
    return Chart(title, axes, series, ticks=range(0, HOURS + 1, 2))


def _fire_norms(town: Town, say: Wording) -> Iterator[str]:
    """The project guide, sections 2.4 and 2.5.5."""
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
            if fires_at(consumer) > 1:
                plants.append(say("note.fire_plant_twice"))
    if plants:
        yield " ".join([*plants, say(_fires_together(town.population))])
    if indoor_ls := town.settings.demand.indoor_fire_ls:
        yield say("note.fire_indoor", flow=say.short_number(indoor_ls))


def _fires_together(population: float) -> str:
    """The phrase for the rule by which a plant's fires join the town's."""
    if population > ONE_FIRE_EACH_UP_TO_PEOPLE:
        return "note.fire_together"
    return "note.fire_in_each" if population > ONE_FIRE_UP_TO_PEOPLE else "note.fire_in_either"


def _fire_flow(key: str, fires_ls: Sequence[float], step: Steps, nodes: str = "") -> Formula:
    return step(
        key,
        "q_[f] = Σq_[i]",
        sum_template(len(fires_ls)),
        *fires_ls,
        value=sum(fires_ls),
        unit="L/s",
        nodes=nodes,
    )
