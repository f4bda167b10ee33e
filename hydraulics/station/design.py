"""Each station: pumps chosen for a head that includes the losses of the pipework they need."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace

from hydraulics.pressure.curves import M3H_PER_LS, Battery
from hydraulics.problems import Report
from hydraulics.site.town import Basis
from hydraulics.station.brief import SEWAGE, WATER, Brief, Duty
from hydraulics.station.plant import Plant
from hydraulics.station.pumps import at_each_speed, listed_pump, typed_pump
from hydraulics.station.selection import counts_for, select_groups
from hydraulics.water.design import WaterDesign
from hydraulics.water.model import Pumping
from hydraulics.water.regimes import FIRE, PEAK, SHUT

_FIRST_GUESS_M = {WATER: 2.5, SEWAGE: 1.5}
_MOST_ROUNDS = 6
_WASTEFUL_HEAD_RATIO = 1.25


@dataclass(frozen=True)
class Station:
    brief: Brief
    duties: Mapping[str, Duty]  # with the losses inside
    plant: Plant | None  # none where no pump fits


def design_station(basis: Basis, brief: Brief, report: Report) -> Station:
    typed_m = basis.settings.station.losses_m
    guess_m = _FIRST_GUESS_M[brief.kind] if typed_m is None else typed_m
    duties = {name: replace(duty, inside_m=guess_m) for name, duty in brief.duties.items()}
    hardest = max(duties, key=lambda name: duties[name].head_m)

    def tell(code: str, regime: str, **values: object) -> None:
        values |= {
            "regime": regime,
            "flow_m3h": duties[regime].flow_m3h,
            "head_m": duties[regime].head_m,
        }
        # A station that the program added is often too small for any catalogue pump to fit well.
        is_minor = code == "pump_out_of_range" and not brief.is_placed
        (report.note if is_minor else report.warn)(code, brief.layer, brief.place, **values)

    if duties[hardest].head_m <= 0 or duties[brief.main].flow_m3h <= 0:
        tell("no_pumping_needed", hardest)
        return Station(brief, duties, None)
    typed, catalogue = brief.typed, basis.norms[f"{brief.kind}_pumps"]
    pumps = [pump for row in catalogue.rows for pump in at_each_speed(listed_pump(row))]
    if typed and (typed.pump or typed.pump_curve):
        if (own := typed_pump(typed, catalogue)) is None:
            tell(
                "unknown_pump",
                PEAK,
                pump=typed.pump,
                known=", ".join(row["name"] for row in catalogue.rows),
            )
            return Station(brief, duties, None)
        pumps = [own]
    counts = [typed.pumps] if typed and typed.pumps else counts_for(brief.step_pumps)
    in_line = getattr(typed, "series", None)
    series = (1,) if brief.kind == SEWAGE else (in_line,) if in_line else (1, 2)

    plant = None
    for round_number in range(_MOST_ROUNDS):
        groups = select_groups(basis.norms, duties, brief.main, pumps, counts, series)
        if not groups or (plant and groups == plant.groups):
            plant = plant if groups else None
            break
        plant = Plant(basis, brief, groups)
        # Two choices can each call for the other; from the third round the losses only grow.
        floors_m = {name: duty.inside_m * (round_number > 1) for name, duty in duties.items()}
        duties = {
            n: replace(d, inside_m=max(plant.inside_m(n), floors_m[n])) for n, d in duties.items()
        }
    if plant is None:
        tell("no_pump_fits", hardest)
        return Station(brief, duties, None)

    duties = {name: replace(duty, inside_m=plant.inside_m(name)) for name, duty in duties.items()}
    heads_m = {name: given_head_m(plant, name) for name in duties}
    for name, duty in duties.items():
        pump = plant.groups[plant.group_of(name)].pump
        if heads_m[name] < duty.head_m - 0.005:
            tell("pump_too_weak", name, pump=pump.name, value=heads_m[name])
        elif duty.flow_m3h / plant.running(name) > pump.most_flow_m3h * 1.001:
            tell("pump_out_of_range", name, pump=pump.name)
    is_wasteful = all(heads_m[n] > _WASTEFUL_HEAD_RATIO * d.head_m + 2 for n, d in duties.items())
    if is_wasteful or not plant.selection.is_in_range:
        tell("pump_out_of_range", brief.main, pump=plant.pump.name)
    if plant.suction.lift_m > plant.suction.allowed_m:
        report.warn(
            "cavitation",
            brief.layer,
            brief.place,
            value=plant.suction.lift_m,
            limit=plant.suction.allowed_m,
        )
    return Station(brief, duties, plant)


def given_head_m(plant: Plant, regime: str) -> float:
    """What the pumps give at the regime's flow."""
    pump = plant.groups[plant.group_of(regime)].pump
    return pump.head_at(plant.brief.duties[regime].flow_m3h / plant.running(regime))


def pumping_of(plant: Plant, water: WaterDesign) -> dict[str, Pumping]:
    """A network station's pumps, by the regimes in which it runs."""
    brief, main, pumping = plant.brief, plant.brief.main, {}
    each_m3h = brief.duties[main].flow_m3h / plant.running(main)
    for name, regime in water.regimes.items():
        if (flow_m3h := regime.load.supplies_ls[brief.node] * M3H_PER_LS) > 0:
            like = name if name in brief.duties and brief.duties[name].flow_m3h > 0 else main
            by_flow = max(1, min(math.ceil(flow_m3h / each_m3h - 0.01), plant.selection.duty_pumps))
            count = plant.running(like) if name in (like, SHUT) else by_flow
            resistance = (
                plant.inside_m(like, count) / (brief.duties[like].flow_m3h / M3H_PER_LS) ** 2
            )
            lift = Battery(plant.groups[plant.group_of(like)].pump.curve, count, resistance)
            pumping[name] = Pumping(brief.duties[FIRE if name == FIRE else main].level_m, lift)
    return pumping
