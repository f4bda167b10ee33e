"""Tables of the water calculation."""

from __future__ import annotations

from collections.abc import Callable, Iterator

import numpy as np

from dxf_export.tables.table import Cell, Figure, Table, figures
from hydraulics.arrays import Floats
from hydraulics.demand.daily import Use
from hydraulics.design import Design
from hydraulics.inputs.features import Consumer
from hydraulics.inputs.notation import HOURS
from hydraulics.site.town import Town
from hydraulics.water.balancing import Balancing
from hydraulics.water.design import WaterDesign
from hydraulics.water.network import kind_of
from styles.wording import Wording

_MOST_USE_COLUMNS = 16
_MOST_BALANCE_ROWS = 40


def residents_table(town: Town, say: Wording) -> Table:
    settings = town.settings.demand
    groups = [
        (h.district.label, h.population, h.norm_l_day, h.district.day_factor) for h in town.housing
    ]
    if pooled := sum(consumer.population or 0 for consumer in town.layers.consumers):
        groups.append((say("purpose.pooled"), pooled, settings.norm_l_day, None))
    rows: list[list[Cell]] = []
    for name, people, norm, own_factor in groups:
        mean_m3, most, least = (
            people * norm / 1000,
            own_factor or settings.day_factor,
            settings.least_day_factor,
        )
        rows.append(
            [
                name,
                *figures(people, norm, decimals=0),
                *figures(mean_m3, most, most * mean_m3, least, least * mean_m3),
            ]
        )
    return Table(
        say("table.residents"),
        say("table.residents_columns").split("|"),
        (40, 20, 20, 23, 15, 24, 15, 23),
        rows,
        [0],
    )


def consumer_table(town: Town, water: WaterDesign, say: Wording) -> Table:
    days_m3 = {(use.owner.key, use.purpose): use.peak_day_m3 for use in water.demand.uses}
    rows: list[list[Cell]] = []
    for one in town.layers.consumers:
        own_m3, *others_m3 = (
            sum(days_m3.get((one.key, purpose), 0) for purpose in purposes)
            for purposes in (("process", "public", "farm"), ("workers",), ("showers",))
        )
        by_norm = (
            figures(one.units, 1000 * own_m3 / one.units, decimals=0)
            if one.units and one.daily_m3 is None
            else ["", ""]
        )
        staff = (
            figures(one.workers, 100 * (one.hot_share or 0), decimals=0)
            if one.workers
            else ["", ""]
        )
        if own_m3 or any(others_m3):
            rows.append(
                [
                    one.label,
                    *by_norm,
                    Figure(own_m3),
                    *staff,
                    *(Figure(m3) if m3 else "" for m3 in others_m3),
                ]
            )
    return Table(
        say("table.consumers"),
        say("table.consumers_columns").split("|"),
        (45, 20, 18, 26, 24, 20, 24, 20),
        rows,
        [0],
    )


def reservoir_table(water: WaterDesign, say: Wording) -> Table:
    supply_m3h, intake_m3h = water.schedule.supply_m3h, float(water.demand_m3h.mean())
    held_m3 = np.cumsum(intake_m3h - supply_m3h)
    rows: list[list[Cell]] = [
        [
            f"{hour}–{hour + 1}",
            *figures(
                intake_m3h,
                supply_m3h[hour],
                intake_m3h - supply_m3h[hour],
                held_m3[hour] - held_m3.min(),
            ),
        ]
        for hour in range(HOURS)
    ]
    return Table(
        say("table.reservoirs"), say("table.reservoirs_columns").split("|"), (28, *[38] * 4), rows
    )


def balance_table(water: WaterDesign, say: Wording) -> Table:
    groups = _grouped(water, _MOST_BALANCE_ROWS, say)
    days_m3: dict[str, Floats] = {
        name: np.sum([u.peak_day_m3 * np.array([u.mean_share, 1, u.least_share]) for u in uses], 0)
        for name, uses in groups.items()
    }
    if (fixed_m3 := _fixed_m3h(water).sum()) != 0:
        days_m3[say("purpose.fixed")] = np.full(3, fixed_m3)
    days_m3[say("table.total")] = np.sum(list(days_m3.values()), axis=0)
    rows: list[list[Cell]] = [[name, *figures(*day, decimals=1)] for name, day in days_m3.items()]
    return Table(
        say("table.balance"), say("table.balance_columns").split("|"), (110, 25, 25, 25), rows, [0]
    )


def hourly_table(water: WaterDesign, width_mm: float, say: Wording) -> Table:
    groups = _grouped(water, _MOST_USE_COLUMNS, say)
    demand_m3h, supply_m3h = water.demand_m3h, water.schedule.supply_m3h
    columns: dict[str, Floats] = {
        name: np.sum([use.hourly_m3h for use in uses], axis=0) for name, uses in groups.items()
    }
    if _fixed_m3h(water).any():
        columns[say("purpose.fixed")] = _fixed_m3h(water)
    total, share, pumped, filling, emptying, held = say("table.hourly_columns").split("|")
    columns |= {total: demand_m3h, share: 100 * demand_m3h / demand_m3h.sum()}
    if water.network.shares and water.network.tanks:
        surplus_m3h = supply_m3h - demand_m3h
        columns |= {
            pumped: supply_m3h,
            filling: surplus_m3h.clip(0),
            emptying: (-surplus_m3h).clip(0),
        }
        columns[held] = surplus_m3h.cumsum() - surplus_m3h.cumsum().min()
    rows: list[list[Cell]] = [
        [
            f"{hour}–{hour + 1}",
            *(Figure(float(day[hour])) if day[hour] else "" for day in columns.values()),
        ]
        for hour in range(HOURS)
    ]
    sums = (Figure(float(day.sum())) if name != held else "" for name, day in columns.items())
    rows.append([say("table.total"), *sums])
    widths = [18, *[min(40, (width_mm - 18) / len(columns))] * len(columns)]
    return Table(say("table.hourly"), [say("heads.hour"), *columns], widths, rows)


def storage_table(water: WaterDesign, say: Wording) -> Table:
    rows: list[tuple[Cell, Cell]] = []

    def add(heading: str, node: int, owner: object, *names: str) -> None:
        rows.append((say(f"storage.{heading}", name=water.graph.nodes[node].name), ""))
        for name in names:
            value = getattr(owner, name)
            rows.append((say(f"storage.{name}"), Figure(value, 2 * isinstance(value, float))))

    volumes = "regulating_m3", "fire_reserve_m3"
    if tower := water.tower:
        sizes = "volume_m3", "diameter_m", "water_depth_m", "fire_depth_m"
        add("tower", tower.node, tower.tank, *volumes, *sizes)
        rows.append((say("figure.tower_height"), Figure(tower.height_m)))
    if water.network.vessel is not None:
        heads = "least_head_m", "greatest_head_m"
        add("vessel", water.network.vessel, water.vessel, *volumes, "air_m3", "volume_m3", *heads)
    for node, reservoirs in water.reservoirs.items():
        sizes = "own_needs_m3", "volume_m3", "count", "diameter_m"
        add(
            "reservoirs",
            node,
            reservoirs,
            *volumes,
            *sizes,
            "floor_m",
            "fire_level_m",
            "top_level_m",
        )
    return Table(say("table.storage"), say("sheet.figure_columns").split("|"), (145, 40), rows, [0])


def regime_table(design: Design, water: WaterDesign, say: Wording) -> Table:
    nodes, regimes = water.graph.nodes, water.regimes.values()
    rows: list[tuple[Cell, ...]] = [
        (say("heads.hour"), *(f"{r.load.hour}–{r.load.hour + 1}" for r in regimes)),
        (say("heads.draw"), *(Figure(r.load.draws_ls.sum()) for r in regimes)),
    ]
    for source in water.network.sources:
        mark = say(f"mark.water_{kind_of(water.graph, source)}", name=nodes[source].name)
        rows.append(
            (
                say("heads.supply", source=mark),
                *(Figure(r.load.supplies_ls[source]) for r in regimes),
            )
        )
    for station in design.stations_in("water_nodes"):
        mark = say("mark.water_station", name=station.brief.name)
        rows.append(
            (
                say("heads.pump_head", source=mark),
                *(
                    Figure(station.duties[n].head_m) if n in station.duties else "–"
                    for n in water.regimes
                ),
            )
        )
    fires = [
        "; ".join(say("heads.fire", flow=q, name=nodes[n].name) for n, q in r.load.fires_ls.items())
        or "–"
        for r in regimes
    ]
    rows.append((say("heads.fires"), *fires))
    shut = ["–" if r.shut_pipe is None else water.graph.pipes[r.shut_pipe].name for r in regimes]
    rows += [(say("heads.shut"), *shut)] if set(shut) != {"–"} else []
    rows.append((say("heads.dictating"), *(nodes[r.dictating].name for r in regimes)))
    captions = [
        say("sheet.figure_columns").split("|")[0],
        *(say(f"regime.{n}").capitalize() for n in water.regimes),
    ]
    return Table(say("heads.table"), captions, (71, *[32] * len(regimes)), rows, [0])


def balancing_tables(
    water: WaterDesign, table: Balancing, regime: str, across: int, say: Wording
) -> Iterator[Table]:
    """In blocks of `across` steps. Flows and losses are signed clockwise round each ring."""
    ring_caption, *lead = say("balancing.columns").split("|")
    for first in range(0, len(table.steps), across):
        numbers = range(first, min(first + across, len(table.steps)))
        captions = [ring_caption, *lead]
        for number in numbers:
            names = say("balancing.step_columns" if number else "balancing.first_columns", n=number)
            captions += names.split("|")
        rows: list[list[Cell]] = []
        for row, ring in enumerate(table.rings):
            for place, index in enumerate(ring.pipes):
                pipe, turn = water.graph.pipes[index], table.turns[row, index]
                sizes = figures(pipe.length_m, water.sizes[index].diameter_mm, decimals=0)
                rows.append(["" if place else table.ring_names[row], pipe.name, *sizes])
                for number in numbers:
                    step = table.steps[number]
                    if number:
                        corrections_ls = table.steps[number - 1].corrections_ls
                        whole_ls = turn * (corrections_ls @ table.turns[:, index])
                        rows[-1] += figures(corrections_ls[row], whole_ls - corrections_ls[row])
                    rows[-1] += [
                        Figure(turn * step.flows_ls[index]),
                        Figure(turn * step.losses_m[index], 3),
                        Figure(step.ratios[index], 4),
                    ]
            rows.append(["", "Δh; Σh/q", "", ""])
            for number in numbers:
                step = table.steps[number]
                sums = Figure(step.misclosures_m[row], 3), Figure(step.ratio_sums[row], 4)
                rows[-1] += [*[""] * (3 if number else 1), *sums]
        rows.append(["", say("balancing.outline"), "", ""])
        for number in numbers:
            rows[-1] += [*[""] * (3 if number else 1), Figure(table.steps[number].outline_m, 3), ""]
        title = say("balancing.title", regime=regime)
        widths = [16, 32, 18, 18, *[18] * (len(captions) - 4)]
        yield Table(
            say("sheet.continued", title=title) if first else title,
            captions,
            widths,
            rows,
            row_mm=6,
        )


def _fixed_m3h(water: WaterDesign) -> Floats:
    return np.asarray((water.demand_m3h - water.demand.total_m3h).round(6))


def _grouped(water: WaterDesign, most: int, say: Wording) -> dict[str, list[Use]]:
    """By owner and purpose; or, where that gives too many, by owner, or by purpose."""

    def owner(use: Use) -> str:
        is_pooled = isinstance(use.owner, Consumer) and not use.owner.name and use.owner.population
        return (
            say("purpose.pooled")
            if is_pooled
            else use.owner.name or say(f"subject.{use.owner.LAYER}", name=use.owner.label)
        )

    def purpose(use: Use) -> str:
        return say(f"purpose.{use.purpose}")

    namings: tuple[Callable[[Use], str], ...] = (
        lambda use: f"{owner(use)}: {purpose(use)}",
        owner,
        lambda use: purpose(use).capitalize(),
    )
    for naming in namings:
        groups: dict[str, list[Use]] = {}
        for use in sorted(
            water.demand.uses, key=lambda use: (use.owner.LAYER != "districts", use.owner.fid)
        ):
            groups.setdefault(naming(use), []).append(use)
        if len(groups) <= most:
            break
    return groups
