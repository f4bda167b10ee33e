"""The note on a pump station, in the order of its course project.

Sections, formulas and tables are cited from the pump stations course text.
"""

from __future__ import annotations

from collections.abc import Iterator

from dxf_export.marks import approximate
from dxf_export.tables import station as tables
from hydraulics.gravity.lifts import Lift
from hydraulics.station.brief import WATER
from hydraulics.station.design import Station
from hydraulics.station.flow import GRAVITY_MS2, SECONDS_AN_HOUR, TINY_FLOW_M3H
from hydraulics.station.layout import WET_WELL_MINUTES, wet_well_m3
from hydraulics.station.operation import lone_flow_m3h
from hydraulics.station.plant import Plant
from hydraulics.station.pumps import motor_margin
from hydraulics.station.suction import VAPOUR_HEAD_M
from hydraulics.water.regimes import FIRE
from styles.wording import Wording
from vodotrasa.exporting.note import lone_station
from vodotrasa.exporting.note.blocks import Block, Heading, Steps
from vodotrasa.exporting.note.decisions import category
from vodotrasa.exporting.note.front import station_name
from vodotrasa.exporting.note.sewer_losses import rising_main
from vodotrasa.exporting.note.station_costs import power_and_costs


def station(one: Station, plant: Plant, lift: Lift | None, step: Steps) -> Iterator[Block]:
    """`lift` is its place on the sewers, if it has one."""
    yield Heading(station_name(plant, step.say))
    yield step.heading("station_flow", 2)
    yield from _flows(plant, step)
    yield step.heading("station_head", 2)
    yield from lone_station.mains(plant.brief, step)
    if lift:
        yield from rising_main(lift, plant.brief.name, step)
    yield from _heads(one, plant, step)
    yield step.heading("station_pumps", 2)
    yield from _pumps(plant, step)
    yield from _motor(plant, step)
    yield from _operation(plant, step)
    yield step.heading("station_building", 2)
    yield from _suction_and_wet_well(plant, step)
    yield from _building(plant, step)
    yield step.heading("station_costs", 2)
    yield from power_and_costs(plant, step)


def _flows(plant: Plant, step: Steps) -> Iterator[Block]:
    """Sections 4.1 to 4.3."""
    brief = plant.brief
    duty = brief.duties[brief.main]
    yield step.say(
        f"note.station_{brief.kind}",
        ground=brief.ground_m,
        level=duty.level_m,
        daily=float(brief.hourly_m3h.sum()),
    )
    yield category(plant, step.say)
    yield from lone_station.day(brief, step)
    yield step(
        "each_pump",
        "Q_[1] = Q/n",
        "{}/{}",
        duty.flow_m3h,
        plant.running(brief.main),
        value=plant.each_m3h(brief.main),
        unit="m³/h",
        decimals=1,
    )
    if brief.kind == WATER:
        yield step.say("note.two_suction_lines")
    valves = [loss for loss in plant.losses(brief.main) if loss.kind == "gate_valve"]
    for side in ("suction", "pressure"):
        valve = next((loss for loss in valves if loss.side == side), None)
        if valve is None:  # a submersible pump has no suction line
            continue
        yield step(
            f"{side}_speed",
            "v = 4·q/(π·d^[2])",
            "4·{}/(π·{}^[2])",
            valve.flow_m3h / SECONDS_AN_HOUR,
            valve.dn / 1000,
            value=valve.velocity_ms,
            unit="m/s",
            dn=valve.dn,
            flow=valve.flow_m3h,
            most=plant.basis.norms["station_velocities"].covering("dn", valve.dn)[f"{side}_ms"],
        )


def _heads(one: Station, plant: Plant, step: Steps) -> Iterator[Block]:
    """(4.12) and table 4.7."""
    is_water = plant.brief.kind == WATER
    for name, duty in one.duties.items():
        yield step(
            "static_head",
            "H_[g] = Z_[2] − Z_[1]",
            "{} − {}",
            duty.level_m + duty.static_m,
            duty.level_m,
            value=duty.static_m,
            unit="m",
            case=step.say(f"regime.{name}" if is_water else "note.with_spare_head"),
        )
        yield step(
            "pump_head" if is_water else "sewage_head",
            "H = H_[g] + h_[o] + h_[s]",
            "{} + {} + {}",
            duty.static_m,
            duty.outside_m,
            duty.inside_m,
            value=duty.head_m,
            unit="m",
            regime=name,
        )
    yield from step.cited("duties", tables.duty_table(one, plant, step.say))
    yield from step.cited("losses", tables.loss_table(plant, step.say))


def _pumps(plant: Plant, step: Steps) -> Iterator[Block]:
    """Sections 4.5 and 4.6."""
    yield " ".join(_chosen_pumps(plant, step.say))
    if duties := " ".join(_pumps_at_work(plant, step.say)):
        yield duties
    pump = plant.pump
    yield step(
        "specific_speed",
        "n_[s] = 3.65·n·√Q/H^[3/4]",
        "3.65·{}·√({})/{}^[3/4]",
        pump.speed_rpm,
        pump.flow_m3h / SECONDS_AN_HOUR / (1 if pump.end_suction else 2),
        pump.head_m,
        value=pump.specific_speed,
        decimals=0,
    )


def _chosen_pumps(plant: Plant, say: Wording) -> Iterator[str]:
    typed = plant.brief.typed
    if plant.selection.is_enough and not (typed and (typed.pump or typed.pump_curve)):
        yield say("note.pumps_chosen")
    for group, standby in zip(plant.groups, plant.standby, strict=True):
        pump = group.pump
        yield say(
            "note.pumps",
            pump=approximate(pump.name, pump.verified),
            duty=group.duty_pumps * pump.series,
            standby=standby * pump.series,
            flow=pump.flow_m3h,
            head=pump.head_m,
            speed=pump.speed_rpm,
        )
        if pump.series > 1:
            yield say("note.in_series", series=pump.series)
        if pump.trim < 1:
            yield say("note.trimmed", trim=100 * (1 - pump.trim))
        if pump.curve_origin:
            yield say("note.curve_origin", origin=tables.curve_origin(pump, say))


def _pumps_at_work(plant: Plant, say: Wording) -> Iterator[str]:
    running = plant.running(plant.brief.main)
    if running < plant.selection.duty_pumps:
        yield say("note.not_all_run", count=running * plant.pump.series)
    if FIRE in plant.brief.duties:
        key = "note.fire_pumps" if len(plant.groups) > 1 else "note.fire_by_same"
        yield say(key, count=plant.running(FIRE) * plant.pump_in(FIRE).series)
    if plant.has_drive:
        yield say("note.drive")


def _motor(plant: Plant, step: Steps) -> Iterator[Block]:
    """(4.15) and (4.16), for the working pumps."""
    point, shaft_kw = plant.hardest_point(0), plant.shaft_kw(0)
    yield step(
        "shaft_power",
        "P = g·Q·H/(3600·η)",
        f"{GRAVITY_MS2}·{{}}·{{}}/(3600·{{}})",
        point.each_m3h,
        point.head_m / plant.pump.series,
        point.efficiency,
        value=shaft_kw,
        unit="kW",
        decimals=1,
    )
    margin = motor_margin(plant.basis.norms, shaft_kw)
    yield step(
        "motor_power",
        "P_[m] = k·P",
        "{}·{}",
        margin,
        shaft_kw,
        value=margin * shaft_kw,
        unit="kW",
        decimals=1,
        taken=plant.motors_kw[0],
    )


def _operation(plant: Plant, step: Steps) -> Iterator[Block]:
    """Section 4.15."""
    main = plant.brief.main
    duty = plant.brief.duties[main]
    if duty.flow_m3h > TINY_FLOW_M3H:
        yield step(
            "system_resistance",
            "S = (h_[o] + h_[s])/Q^[2]",
            "({} + {})/{}^[2]",
            *(duty.outside_m, plant.inside_m(main), duty.flow_m3h / SECONDS_AN_HOUR),
            value=plant.resistance(main) * SECONDS_AN_HOUR**2,
            unit="s²/m⁵",
            decimals=1,
        )
    yield from step.cited("system", tables.system_table(plant, step.say))
    yield from step.cited("curves", tables.curve_chart(plant, step.say))
    if plant.running(main) > 1:
        yield step.say("note.fewer_pumps")
    yield from step.cited("points", tables.points_table(plant, step.say))
    if plant.hours:
        yield from step.cited("running", tables.running_table(plant, step.say))


def _suction_and_wet_well(plant: Plant, step: Steps) -> Iterator[Block]:
    """Sections 4.7 and 4.11."""
    suction = plant.suction
    yield step(
        "suction_lift",
        "H_[s] = H_[a] − h_[t] − Δh − h_[w]",
        f"{{}} − {VAPOUR_HEAD_M} − {{}} − {{}}",
        suction.atmosphere_m,
        suction.npsh_m,
        suction.loss_m,
        value=suction.allowed_m,
        unit="m",
    )
    place = "note.shaft_over" if suction.lift_m > 0 else "note.shaft_under"
    verdict = "note.cavitation" if suction.lift_m > suction.allowed_m else "note.no_cavitation"
    yield f"{step.say(place, height=abs(suction.lift_m))} {step.say(verdict)}"
    if plant.building.wet_well_m3:
        yield step(
            "wet_well",
            "W = Q·t/60",
            "{}·{}/60",
            lone_flow_m3h(plant.pump, plant.brief.duties[plant.brief.main]),
            WET_WELL_MINUTES,
            value=wet_well_m3(plant.brief, plant.pump),
            unit="m³",
            decimals=1,
            taken=plant.building.wet_well_m3,
        )


def _building(plant: Plant, step: Steps) -> Iterator[Block]:
    """Sections 4.8 to 4.14."""
    say, building = step.say, plant.building
    length_m, width_m = building.size_m
    if building.is_submersible:
        yield say(
            "note.building_submersible",
            length=length_m,
            zero=plant.zero_level_m,
            floor=plant.level_m("floor"),
            tonnes=building.crane_tonnes,
        )
        yield from step.cited("equipment", tables.equipment_table(plant, say))
        return
    yield say(
        f"note.building_{plant.brief.kind}",
        length=length_m,
        width=width_m,
        height=building.levels["eaves"] / 1000,
    )
    yield say(
        "note.station_levels",
        zero=plant.zero_level_m,
        floor=plant.level_m("floor"),
        shaft=plant.level_m("shaft"),
        tonnes=building.crane_tonnes,
    )
    yield say("note.valves")
    if plant.priming_m3_min:
        yield say("note.priming", air=plant.priming_m3_min)
    else:
        yield say("note.no_priming")
    yield from step.cited("equipment", tables.equipment_table(plant, say))
