"""Each station: pumps chosen for a head that includes the losses of the pipework they need."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from hydraulics.pressure.curves import M3H_PER_LS, Battery
from hydraulics.problems import Report
from hydraulics.site.town import Basis
from hydraulics.station.brief import SEWAGE, Brief, Duty, first_inside_m
from hydraulics.station.flow import pumps_needed
from hydraulics.station.oversize import check_sizes
from hydraulics.station.plant import Plant
from hydraulics.station.pumps import Pump, at_each_speed, catalogue_pump, typed_pump
from hydraulics.station.selection import PumpGroup, counts_for, select_groups
from hydraulics.water.design import WaterDesign
from hydraulics.water.model import Pumping
from hydraulics.water.regimes import FIRE, PEAK, SHUT

MOST_SUBMERSIBLE_M3H = 150  # of a station; design practice, not a norm

_MOST_ROUNDS = 6
_FREE_ROUNDS = 2  # two choices can each call for the other, so after these the losses only grow

_HEAD_TOLERANCE_M = 0.005
_FLOW_TOLERANCE = 1.001
# A pump is wasteful if it gives more than this times the head needed, and this much again.
_WASTEFUL_HEAD_RATIO = 1.25
_WASTEFUL_HEAD_M = 2


@dataclass(frozen=True)
class Station:
    brief: Brief
    duties: Mapping[str, Duty]  # with the losses inside
    plant: Plant | None  # none where no pump fits


def design_station(basis: Basis, brief: Brief, report: Report) -> Station:
    duties = _first_duties(basis, brief)
    hardest = max(duties, key=lambda name: duties[name].head_m)
    station = Station(brief, duties, plant=None)
    if duties[hardest].head_m <= 0 or duties[brief.main].flow_m3h <= 0:
        _tell(report, station, "no_pumping_needed", hardest)
        return station
    candidates = _candidates(basis, station, report)
    if not candidates:
        return station
    station = _choose_pumps(basis, station, candidates)
    if station.plant is None:
        _tell(report, station, "no_pump_fits", hardest)
    else:
        _check_duties(station, station.plant, report)
        _check_day(station.plant, report)
        _check_suction(station.plant, report)
        check_sizes(station.plant, report)
    return station


def _first_duties(basis: Basis, brief: Brief) -> dict[str, Duty]:
    """Section 4.4: with a guess at the losses inside."""
    guess_m = first_inside_m(basis, brief.kind)
    return {name: replace(duty, inside_m=guess_m) for name, duty in brief.duties.items()}


def _candidates(basis: Basis, station: Station, report: Report) -> list[Pump]:
    """The typed pump, or else the whole catalogue. None, if the typed one is unknown."""
    typed, catalogue = station.brief.typed, basis.norms[f"{station.brief.kind}_pumps"]
    if not typed or not (typed.pump or typed.pump_curve):
        listed = [catalogue_pump(basis.norms, row) for row in catalogue.rows]
        return [pump for one in _of_its_type(listed, station) for pump in at_each_speed(one)]
    if pump := typed_pump(typed, catalogue, basis.norms):
        return [pump]
    known = ", ".join(row["name"] for row in catalogue.rows)
    _tell(report, station, "unknown_pump", PEAK, pump=typed.pump, known=known)
    return []


def _of_its_type(pumps: Sequence[Pump], station: Station) -> Sequence[Pump]:
    """A small sewage lift is a well with submersible pumps, if any gives its head."""
    duty = station.duties[station.brief.main]
    submersible = [pump for pump in pumps if pump.is_submersible]
    is_small = duty.flow_m3h <= MOST_SUBMERSIBLE_M3H
    if is_small and any(pump.head_m >= duty.head_m for pump in submersible):
        return submersible
    return [pump for pump in pumps if not pump.is_submersible] or pumps


def _series_to_try(brief: Brief) -> tuple[int, ...]:
    if brief.kind == SEWAGE:
        return (1,)
    typed_series = getattr(brief.typed, "series", None)
    return (typed_series,) if typed_series else (1, 2)


def _choose_pumps(basis: Basis, station: Station, candidates: Sequence[Pump]) -> Station:
    """Chooses (4.5), lays out (4.9) and reckons the losses (4.15.1), until the choice stands."""
    brief, duties = station.brief, dict(station.duties)
    plant = None
    for round_number in range(_MOST_ROUNDS):
        groups = _select(basis, brief, duties, candidates)
        if not groups:
            return Station(brief, duties, plant=None)
        if plant and groups == plant.groups:
            break
        plant = Plant(basis, brief, groups)
        for name, duty in duties.items():
            least_m = duty.inside_m if round_number >= _FREE_ROUNDS else 0.0
            duties[name] = replace(duty, inside_m=max(plant.inside_m(name), least_m))
    assert plant
    duties = {name: replace(duty, inside_m=plant.inside_m(name)) for name, duty in duties.items()}
    return Station(brief, duties, plant)


def _select(
    basis: Basis, brief: Brief, duties: Mapping[str, Duty], candidates: Sequence[Pump]
) -> tuple[PumpGroup, ...]:
    """Counts that suit the day less are taken only to bring the pumps into their range."""
    typed_count = brief.typed.pumps if brief.typed else None
    first: tuple[PumpGroup, ...] = ()
    for counts in [[typed_count]] if typed_count else counts_for(brief):
        groups = select_groups(
            basis.norms,
            duties,
            main=brief.main,
            pumps=candidates,
            counts=counts,
            series=_series_to_try(brief),
            hours=_hardest_hours(brief, duties[brief.main]),
        )
        if groups and groups[0].is_enough and groups[0].is_in_range:
            return groups
        first = first or groups
    return first


def _hardest_hours(brief: Brief, main: Duty) -> list[Duty]:
    """Those that no other passes in both flow and head, with the losses inside."""
    hardest: list[Duty] = []
    for hour in sorted(brief.hours, key=lambda one: (-one.flow_m3h, -one.static_m)):
        if hour.flow_m3h > 0 and (not hardest or hour.static_m > hardest[-1].static_m):
            inside_m = main.inside_m * (hour.flow_m3h / main.flow_m3h) ** 2
            hardest.append(replace(hour, inside_m=inside_m))
    return hardest


def _check_duties(station: Station, plant: Plant, report: Report) -> None:
    for name, duty in station.duties.items():
        pump, head_m = plant.pump_in(name), given_head_m(plant, name)
        if head_m < duty.head_m - _HEAD_TOLERANCE_M:
            _tell(report, station, "pump_too_weak", name, pump=pump.name, value=head_m)
        elif plant.each_m3h(name) > pump.most_flow_m3h * _FLOW_TOLERANCE:
            _tell(report, station, "pump_out_of_range", name, pump=pump.name)
    is_wasteful = all(
        given_head_m(plant, name) > _WASTEFUL_HEAD_RATIO * duty.head_m + _WASTEFUL_HEAD_M
        for name, duty in station.duties.items()
    )
    if is_wasteful or not plant.selection.is_in_range:
        _tell(report, station, "pump_out_of_range", station.brief.main, pump=plant.pump.name)


def _check_day(plant: Plant, report: Report) -> None:
    if (hour := plant.weak_hour) is not None:
        brief = plant.brief
        values = {"hour": hour, "pump": plant.pump.name, "flow_m3h": brief.hours[hour].flow_m3h}
        report.warn("day_pump_weak", brief.layer, brief.place, **values)


def _check_suction(plant: Plant, report: Report) -> None:
    brief, suction = plant.brief, plant.suction
    if suction.lift_m > suction.allowed_m:
        report.warn(
            "cavitation", brief.layer, brief.place, value=suction.lift_m, limit=suction.allowed_m
        )


def _tell(report: Report, station: Station, code: str, regime: str, **values: object) -> None:
    """A problem, with the duty that it concerns."""
    brief, duty = station.brief, station.duties[regime]
    values |= {"regime": regime, "flow_m3h": duty.flow_m3h, "head_m": duty.head_m}
    # A station that the program added is often too small for any catalogue pump to fit well.
    if code == "pump_out_of_range" and not brief.is_placed:
        report.note(code, brief.layer, brief.place, **values)
    else:
        report.warn(code, brief.layer, brief.place, **values)


def given_head_m(plant: Plant, regime: str) -> float:
    """What the pumps give at the regime's flow."""
    return plant.pump_in(regime).head_at(plant.each_m3h(regime))


def pumping_of(plant: Plant, water: WaterDesign) -> dict[str, Pumping]:
    """A network station's pumps, by the regimes in which it runs."""
    pumping = {}
    for name, regime in water.regimes.items():
        flow_m3h = float(regime.load.supplies_ls[plant.brief.node]) * M3H_PER_LS
        if flow_m3h > 0:
            pumping[name] = _pumping_in(plant, name, flow_m3h)
    return pumping


def _pumping_in(plant: Plant, regime: str, flow_m3h: float) -> Pumping:
    """A regime with no duty of its own runs on the pumps of the main duty."""
    duties, main = plant.brief.duties, plant.brief.main
    has_duty = regime in duties and duties[regime].flow_m3h > 0
    duty_name = regime if has_duty else main
    if regime in (duty_name, SHUT):
        count = plant.running(duty_name)
    else:
        count = min(pumps_needed(flow_m3h, plant.each_m3h(main)), plant.selection.duty_pumps)
    duty_ls = duties[duty_name].flow_m3h / M3H_PER_LS
    resistance = plant.inside_m(duty_name, count) / duty_ls**2  # S = h/Q², (4.25)
    level_m = duties[FIRE if regime == FIRE else main].level_m
    return Pumping(level_m, Battery(plant.pump_in(duty_name).curve, count, resistance))
