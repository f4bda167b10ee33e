"""Tables and the chart of a pump station. "The guide" is the pump stations course text."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from dxf_export.marks import approximate
from dxf_export.tables.specification import Item, specification
from dxf_export.tables.table import Cell, Chart, Figure, Series, Table, figures
from hydraulics.detailing.masses import Mass, mass_of
from hydraulics.detailing.parts import Part
from hydraulics.pressure.curves import M3H_PER_LS
from hydraulics.station.brief import WATER
from hydraulics.station.design import Station, given_head_m
from hydraulics.station.operation import DutyPoint
from hydraulics.station.plant import Plant
from hydraulics.station.pumps import Pump
from styles.wording import Wording

_AS_PARTS = {"gate_valve": "valve", "powered_valve": "valve", "check_valve": "check_valve"}
_SYSTEM_SHARES = 0, 0.25, 0.5, 0.75, 1, 1.25  # of the design flow, as in table 4.8
_ORIGINS = "tgid", "graphs", "pedrollo"
_ROW_MM = 6
_STEP_COLUMNS_MM = 132  # all together
_WIDEST_STEP_COLUMN_MM = 60
_EXACT_INDICATORS = "lift", "wet_well", "yearly_m3"  # the rest are marked as approximate

_PUMP_CURVE_POINTS, _SYSTEM_CURVE_POINTS, _EFFICIENCY_POINTS = 25, 40, 20
_LEAST_EFFICIENCY_SHARE = 0.1  # of the greatest flow, where that curve begins
_CHART_HEADROOM = 1.1
_FULL_SPEED = 0.995  # a curve for more would hide under the full-speed one
_SLOWED_SPAN = 0.75, 1.2  # of a point's flow: the part of its curve that is drawn


def _table(
    key: str,
    widths: Sequence[float],
    rows: Sequence[Sequence[Cell]],
    say: Wording,
    left: Sequence[int] = (0,),
) -> Table:
    return Table(
        say(f"station.{key}"), say(f"station.{key}_columns").split("|"), widths, rows, left, _ROW_MM
    )


def equipment_items(plant: Plant, say: Wording) -> Iterator[Item]:
    for item, quantity in plant.building.equipment:
        kind, *sizes = item.split()
        group = int(sizes[0]) if kind in ("pump", "motor") else 0
        pump, mass, remark = plant.groups[group].pump, None, ""

        def rough(value: float, pump: Pump = pump) -> str:
            return approximate(say.short_number(value, 1), pump.verified)

        mark, name = say(
            f"equipment.{_pump_kind(pump, group) if kind == 'pump' else kind}",
            dn="×".join(sizes),
            pump=pump.name,
            flow=rough(pump.flow_m3h),
            head=rough(pump.head_m),
            power=rough(plant.motors_kw[group]),
            speed=rough(pump.speed_rpm),
            tonnes=say.short_number(plant.building.crane_tonnes),
            kva=plant.power.transformer_kva,
            air=plant.priming_m3_min or 0.0,
        ).split("|")
        if kind == "pump":
            mass = Mass(pump.mass_kg, pump.verified)
            remark = say("station.standby", count=plant.standby[group] * pump.series)
        elif kind in _AS_PARTS:
            mass = mass_of(plant.basis.norms, Part(_AS_PARTS[kind], int(sizes[0])))
        elif kind == "motor" and group == 0 and plant.has_drive:
            remark = say("station.with_drive")
        yield Item(mark, name, quantity, mass, remark=remark)


def _pump_kind(pump: Pump, group: int) -> str:
    if pump.is_submersible:
        return "submersible_pump"
    return "fire_pump" if group else "pump"


def equipment_table(plant: Plant, say: Wording) -> Table:
    return specification(say("station.equipment"), list(equipment_items(plant, say)), say)


def duty_table(station: Station, plant: Plant, say: Wording) -> Table:
    rows: list[list[Cell]] = [
        [
            say(f"regime.{name}").capitalize(),
            Figure(duty.flow_m3h, 1),
            *figures(duty.level_m, duty.static_m, duty.outside_m, duty.inside_m, duty.head_m),
            Figure(plant.running(name), 0),
            Figure(given_head_m(plant, name), 1, not plant.pump_in(name).verified),
        ]
        for name, duty in station.duties.items()
    ]
    if plant.brief.kind != WATER:
        rows[0][0] = say("station.peak_inflow")
    return _table("duties", (45, 18, 18, 18, 18, 17, 18, 16, 17), rows, say)


def points_table(plant: Plant, say: Wording) -> Table:
    others = [
        name
        for name, duty in plant.brief.duties.items()
        if name != plant.brief.main and duty.flow_m3h > 0
    ]
    named = [(say("station.step", number=one.pumps), one, plant.pump) for one in plant.steps]
    named += [
        (say(f"regime.{name}").capitalize(), plant.point(name), plant.pump_in(name))
        for name in others
    ]
    rows: list[list[Cell]] = [
        [
            name,
            Figure(point.pumps, 0),
            *(
                Figure(v, 1, not pump.verified)
                for v in (point.flow_m3h, point.head_m, 100 * point.efficiency, point.shaft_kw)
            ),
            _regulation(point, pump, say),
        ]
        for name, point, pump in named
    ]
    return _table("points", (50, 18, 24, 22, 20, 24, 27), rows, say)


def _regulation(point: DutyPoint, pump: Pump, say: Wording) -> str:
    if point.is_throttled:
        return say("station.throttled")
    if point.speed < 1:
        return approximate(say("station.speed", speed=point.speed * pump.speed_rpm), pump.verified)
    return ""


def curve_origin(pump: Pump, say: Wording) -> str:
    """A user's own word for it stays as it is."""
    origin = pump.curve_origin
    return say(f"origin.{origin}") if origin in _ORIGINS else origin


def loss_table(plant: Plant, say: Wording) -> Table:
    """The guide's table 4.7."""
    losses = plant.losses(plant.brief.main)
    rows: list[list[Cell]] = []
    for side in ("suction", "pressure"):
        rows.append([say(f"loss.{side}")])
        for loss in (loss for loss in losses if loss.side == side):
            amount = Figure(loss.length_m) if loss.kind == "pipe" else Figure(loss.count, 0)
            sizes = figures(loss.flow_m3h / M3H_PER_LS, loss.velocity_ms)
            rows.append(
                [
                    say(f"loss.{loss.kind}"),
                    Figure(loss.dn, 0),
                    amount,
                    Figure(loss.factor, 2, True),
                    *sizes,
                    Figure(loss.head_m, 3),
                ]
            )
    rows.append([say("table.total"), *[""] * 5, Figure(sum(loss.head_m for loss in losses), 3)])
    return _table("losses", (60, 18, 24, 22, 21, 20, 20), rows, say)


def system_table(plant: Plant, say: Wording) -> Table:
    """The guide's table 4.8."""
    main = plant.brief.main
    duty, resistance = plant.brief.duties[main], plant.resistance(main)
    flows_m3h = [share * duty.flow_m3h for share in _SYSTEM_SHARES]
    values = (
        flows_m3h,
        [resistance * q**2 for q in flows_m3h],
        [duty.static_m + resistance * q**2 for q in flows_m3h],
    )
    names = say("station.system_rows").split("|")
    rows: list[list[Cell]] = [
        [name, *figures(*row)] for name, row in zip(names, values, strict=True)
    ]
    captions = [
        say("sheet.figure_columns").split("|")[0],
        *(f"{say.short_number(s)}·Q" for s in _SYSTEM_SHARES),
    ]
    return Table(say("station.system"), captions, (53, *[22] * 6), rows, [0], _ROW_MM)


def running_table(plant: Plant, say: Wording) -> Table:
    """The guide's table 4.9."""
    daily_m3 = max(sum(hour.inflow_m3h for hour in plant.hours), 1e-9)
    rows: list[list[Cell]] = [
        [
            f"{number}–{number + 1}",
            *figures(100 * hour.inflow_m3h / daily_m3, hour.inflow_m3h / M3H_PER_LS),
            *(
                Figure(hour.minutes[p.pumps], 1) if p.pumps in hour.minutes else ""
                for p in plant.steps
            ),
        ]
        for number, hour in enumerate(plant.hours)
    ]
    steps = [
        say("station.running_step", count=p.pumps, flow=p.flow_m3h / M3H_PER_LS)
        for p in plant.steps
    ]
    captions = [*say("station.running_columns").split("|"), *steps]
    return Table(
        say("station.running"),
        captions,
        (17, 18, 18, *[min(_STEP_COLUMNS_MM / len(steps), _WIDEST_STEP_COLUMN_MM)] * len(steps)),
        rows,
        row_mm=_ROW_MM,
    )


def figure_table(plant: Plant, say: Wording) -> Table:
    """With the indicators of the guide's section 4.18."""
    economy, power, pump = plant.economy, plant.power, plant.pump
    values = {
        "specific_speed": (pump.specific_speed, 0),
        "trim": (100 * (1 - pump.trim), 0),
        "shaft": (plant.shaft_kw(0), 1),
        "motor": (plant.motors_kw[0], 1),
        "lift": (plant.suction.lift_m, 2),
        "allowed_lift": (plant.suction.allowed_m, 2),
        "wet_well": (plant.building.wet_well_m3 or None, 1),
        "load": (power.needed_kva, 0),
        "transformer": (power.transformer_kva, 0),
        "yearly_m3": (economy.yearly_m3 / 1000, 1),
        "yearly_kwh": (economy.yearly_kwh / 1000, 1),
        "efficiency": (100 * economy.efficiency, 1),
        "specific_energy": (economy.kwh_per_1000_tm, 2),
        **{
            name: (getattr(economy, name) / 1000, 1)
            for name in ("energy", "repairs", "depreciation", "staff", "other", "yearly_cost")
        },
        "cost": (economy.cost_per_m3, 2),
    }
    rows: list[list[Cell]] = [
        [
            say(f"indicator.{key}"),
            Figure(value, decimals, key not in _EXACT_INDICATORS),
        ]
        for key, (value, decimals) in values.items()
        if value is not None
    ]
    return Table(
        say("station.indicators"),
        say("sheet.figure_columns").split("|"),
        (150, 35),
        rows,
        [0],
        _ROW_MM,
    )


def calculation_tables(station: Station, plant: Plant, say: Wording) -> list[Table]:
    running = [running_table(plant, say)] if plant.hours else []
    tables = (
        duty_table(station, plant, say),
        points_table(plant, say),
        system_table(plant, say),
        loss_table(plant, say),
    )
    return [*tables, *running, figure_table(plant, say)]


def curve_chart(plant: Plant, say: Wording) -> Chart:
    """The combined chart of the guide's section 4.15.2."""
    pump, brief = plant.pump, plant.brief
    regimes = [name for name, duty in brief.duties.items() if duty.flow_m3h > 0]
    series = list(_pump_curves(plant, say))
    most_m3h = max(one.points[-1][0] for one in series)
    heads_m = [head for one in series for _, head in one.points]
    top_m = _CHART_HEADROOM * max(*heads_m, *(duty.head_m for duty in brief.duties.values()))
    series += [_system_curve(plant, name, most_m3h, top_m, say) for name in regimes]
    series.append(_efficiency_curve(pump))
    points = [(point, pump) for point in plant.steps]
    points += [(plant.point(name), plant.pump_in(name)) for name in regimes if name != brief.main]
    series += [_slowed_curve(pump, point, say) for point, _ in points if point.speed < _FULL_SPEED]
    marks = []
    for point, own in points:
        sign = approximate("", own.verified) or "="
        label = f"Q{sign}{say.number(point.flow_m3h, 0)}|H{sign}{say.number(point.head_m, 1)}"
        marks.append((label, (point.flow_m3h, point.head_m)))
    return Chart(say("station.chart"), say("station.chart_axes").split("|"), series, marks)


def power_chart(plant: Plant, say: Wording) -> Chart:
    """The shaft power of one pump of each kind, at full speed."""
    series = []
    for pump in (group.pump for group in plant.groups):
        flows_m3h = np.linspace(_LEAST_EFFICIENCY_SHARE, 1, _EFFICIENCY_POINTS) * pump.most_flow_m3h
        points = [(flow, pump.power_at(flow)) for flow in flows_m3h.tolist()]
        series.append(Series(approximate(pump.name, pump.verified), "CHART-PUMPS", points))
    return Chart(say("station.power_chart"), say("station.power_axes").split("|"), series)


def _pump_curves(plant: Plant, say: Wording) -> Iterator[Series]:
    """Side by side, flows add up. One pump is also shown as it comes from its maker."""

    def curve(name: str, layer: str, pump: Pump, count: int = 1) -> Series:
        flows_m3h = np.linspace(0, pump.most_flow_m3h, _PUMP_CURVE_POINTS).tolist()
        return Series(name, layer, [(count * flow, pump.head_at(flow)) for flow in flows_m3h])

    for group in plant.groups:
        name = approximate(group.pump.name, group.pump.verified)
        for count in range(1, group.duty_pumps + 1):
            yield curve(f"{count} × {name}", "CHART-PUMPS", group.pump, count)
    if plant.pump.trim < 1:
        yield curve(say("station.untrimmed"), "CHART-UNTRIMMED", replace(plant.pump, trim=1.0))
    if plant.pump.series > 1:
        yield curve(say("station.not_in_series"), "CHART-UNTRIMMED", replace(plant.pump, series=1))


def _slowed_curve(pump: Pump, point: DutyPoint, say: Wording) -> Series:
    """Through a point that the drive holds: flow goes as the speed, and head as its square."""
    first_m3h, last_m3h = (share * point.each_m3h / point.speed for share in _SLOWED_SPAN)
    flows_m3h = np.linspace(first_m3h, min(last_m3h, pump.most_flow_m3h), _PUMP_CURVE_POINTS)
    points = [
        (point.pumps * flow * point.speed, pump.head_at(flow) * point.speed**2)
        for flow in flows_m3h.tolist()
    ]
    return Series(f"{say.number(100 * point.speed, 0)} % n", "CHART-UNTRIMMED", points)


def _system_curve(plant: Plant, regime: str, most_m3h: float, top_m: float, say: Wording) -> Series:
    """H = H_g + S·Q², as far as the chart's top; two points are kept in any case."""
    static_m, resistance = plant.brief.duties[regime].static_m, plant.resistance(regime)
    flows_m3h = np.linspace(0, most_m3h, _SYSTEM_CURVE_POINTS).tolist()
    points = [(flow, static_m + resistance * flow**2) for flow in flows_m3h]
    shown = [*points[:2], *((flow, head) for flow, head in points[2:] if head <= top_m)]
    label = say("station.system_curve")
    if plant.brief.kind == WATER:
        label += f": {say(f'regime.{regime}')}"
    return Series(label, f"HEAD-{regime.upper()}", shown)


def _efficiency_curve(pump: Pump) -> Series:
    flows_m3h = np.linspace(_LEAST_EFFICIENCY_SHARE, 1, _EFFICIENCY_POINTS) * pump.most_flow_m3h
    points = [(flow, 100 * pump.efficiency_at(flow)) for flow in flows_m3h.tolist()]
    return Series("η", "CHART-EFFICIENCY", points, True)
