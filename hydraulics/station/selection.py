"""The equal pumps that meet a station's duties with least power: the guide's 4.5 and 4.6."""

from __future__ import annotations

import math
from bisect import bisect_left
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache

from hydraulics.inputs.norms import Norms
from hydraulics.station.brief import SEWAGE, Brief, Duty
from hydraulics.station.flow import TINY_FLOW_M3H, pumps_needed
from hydraulics.station.pumps import Pump
from hydraulics.water.regimes import FIRE

# Shares of a pump's rated flow: where it works well, and where it is worth trying at all.
_LEAST_WORKING_SHARE, _MOST_WORKING_SHARE = 0.7, 1.2
_LEAST_TRIED_SHARE, _MOST_TRIED_SHARE = 0.3, 1.3

_MOST_DUTY_PUMPS = 4
_MOST_TO_FOLLOW_DEMAND = 3
_MOST_FOR_ONE_PUMP_M3H = 1000  # of sewage; a larger one would start and stop all night
_MOST_EXTRA_PUMPS = 2  # that start for a duty greater than the main one
_FIRE_PUMP_COUNTS = 1, 2, 3, 4
_SAME_FLOW_RATIO = 1.001
_COST_OF_A_UNIT = 0.05  # one more unit must save this share of the power
_COST_OF_SLOWING = 1.15  # a larger pump than the duty needs
_FIRE_PUMPS_SAVE = 0.7  # separate ones must bring the cost down to this share


@dataclass(frozen=True)
class PumpGroup:
    """Equal pumps side by side."""

    pump: Pump
    running: Mapping[str, int]  # pumps at work in each regime
    is_enough: bool  # for every duty
    is_in_range: bool  # at the main duty
    cost: float  # its power in kW, weighted against more and larger units

    @property
    def duty_pumps(self) -> int:
        return max(self.running.values())


def select_groups(
    norms: Norms,
    duties: Mapping[str, Duty],
    main: str,
    pumps: Sequence[Pump],
    counts: Sequence[int],
    series: Sequence[int],
    hours: Sequence[Duty] = (),
) -> tuple[PumpGroup, ...]:
    """The working pumps, and fire pumps too where a fire needs a much higher head."""
    together = select(norms, duties, main, pumps, counts, series, hours)
    fire_needs_more_head = FIRE in duties and duties[FIRE].head_m > duties[main].head_m
    if (fire_needs_more_head or (FIRE in duties and together is None)) and len(pumps) > 1:
        everyday = {name: duty for name, duty in duties.items() if name != FIRE}
        working = select(norms, everyday, main, pumps, counts, series, hours)
        fire = select(norms, {FIRE: duties[FIRE]}, FIRE, pumps, _FIRE_PUMP_COUNTS, series)
        if working and fire and _is_better_apart(working, together):
            return working, fire
    return (together,) if together else ()


def _is_better_apart(working: PumpGroup, together: PumpGroup | None) -> bool:
    """Whether the working pumps gain enough by leaving the fire to others."""
    if together is None or working.cost < _FIRE_PUMPS_SAVE * together.cost:
        return True
    return working.is_in_range and not together.is_in_range


def counts_for(brief: Brief) -> list[Sequence[int]]:
    """The counts to try first, and those to fall back on.

    Pumps follow a schedule in multiples of its count. With no tank they follow the demand, so one
    alone should still be in its working range in the least hour.
    """
    every = range(1, _MOST_DUTY_PUMPS + 1)
    if brief.step_pumps:
        return [every[brief.step_pumps - 1 :: brief.step_pumps], every]
    if brief.kind == SEWAGE and brief.duties[brief.main].flow_m3h > _MOST_FOR_ONE_PUMP_M3H:
        return [every[1:], every]
    if not brief.hours:
        return [every]
    least_m3h = max(brief.hourly_m3h.min(), TINY_FLOW_M3H)
    fewest = math.ceil(_LEAST_WORKING_SHARE * brief.hourly_m3h.max() / least_m3h)
    return [every[min(fewest, _MOST_TO_FOLLOW_DEMAND) - 1 :], every]


def select(
    norms: Norms,
    duties: Mapping[str, Duty],
    main: str,
    pumps: Sequence[Pump],
    counts: Sequence[int],
    series: Sequence[int] = (1,),
    hours: Sequence[Duty] = (),
) -> PumpGroup | None:
    """Pumps go in series only if single ones fail. A lone candidate is given whatever it can do."""
    is_lone = len(pumps) == 1
    tasks = [_Task(duties, main, count, hours) for count in counts]
    for in_series in series:
        groups = []
        for pump in pumps:
            whole = _variant(pump, in_series, trim_percent=0)
            for task in tasks:
                if not is_lone and not _is_worth_trying(whole, task, is_fewest=task is tasks[0]):
                    continue
                if task.is_met_by(whole):
                    groups.append(_best_trimmed(norms, whole, task))
                elif is_lone:
                    groups.append(task.group_of(whole))
        if groups:
            return min(groups, key=_rank)
    return None


def _rank(group: PumpGroup) -> tuple[bool, bool, float]:
    """Those that are enough come first, then those in their range, then the cheaper."""
    return not group.is_enough, not group.is_in_range, group.cost


@dataclass(frozen=True)
class _Task:
    """The duties, with `count` pumps sharing the main one."""

    duties: Mapping[str, Duty]
    main: str
    count: int
    hours: Sequence[Duty]  # of the day, which the pumps must meet too

    @cached_property
    def each_m3h(self) -> float:
        return max(self.duties[self.main].flow_m3h / self.count, TINY_FLOW_M3H)

    @cached_property
    def allowed_counts(self) -> dict[str, Sequence[int]]:
        """How many pumps may run in each regime, the fewest first."""
        allowed: dict[str, Sequence[int]] = {}
        most = min(self.count + _MOST_EXTRA_PUMPS, _MOST_DUTY_PUMPS)
        for name, duty in self.duties.items():
            if duty.flow_m3h > self.duties[self.main].flow_m3h * _SAME_FLOW_RATIO:
                allowed[name] = range(self.count, max(most, self.count) + 1)
            else:
                allowed[name] = [pumps_needed(duty.flow_m3h, self.each_m3h)]
        return allowed

    def fewest_running(self, pump: Pump, regime: str) -> int | None:
        """That meet the regime's duty, if any allowed count does."""
        duty = self.duties[regime]
        return next((n for n in self.allowed_counts[regime] if _meets(pump, n, duty)), None)

    def is_met_by(self, pump: Pump) -> bool:
        most = 0
        for regime in self.duties:
            if (count := self.fewest_running(pump, regime)) is None:
                return False
            most = max(most, count)
        main_m3h = self.duties[self.main].flow_m3h * _SAME_FLOW_RATIO
        return all(
            _meets(pump, most if hour.flow_m3h > main_m3h else self.count, hour)
            for hour in self.hours
        )

    def group_of(self, pump: Pump) -> PumpGroup:
        running = {
            regime: self.fewest_running(pump, regime) or counts[-1]
            for regime, counts in self.allowed_counts.items()
        }
        power_kw = self.count * pump.power_at(self.each_m3h)
        cost = power_kw * (1 + _COST_OF_A_UNIT * max(running.values()) * pump.series)
        if pump.is_slowed:
            cost *= _COST_OF_SLOWING
        is_in_range = _LEAST_WORKING_SHARE <= pump.share_at(self.each_m3h) <= _MOST_WORKING_SHARE
        return PumpGroup(
            pump, running, is_enough=self.is_met_by(pump), is_in_range=is_in_range, cost=cost
        )


def _meets(pump: Pump, count: int, duty: Duty) -> bool:
    flow_m3h = duty.flow_m3h / count
    return flow_m3h <= pump.most_flow_m3h and pump.head_at(flow_m3h) >= duty.head_m


def _is_worth_trying(pump: Pump, task: _Task, is_fewest: bool) -> bool:
    """A tiny duty has no small enough pump, so the fewest pumps may run far under their rating."""
    if pump.series > 1 and pump.end_suction:
        return False
    least_share = _LEAST_TRIED_SHARE / 2 if is_fewest else _LEAST_TRIED_SHARE
    return least_share <= pump.share_at(task.each_m3h) <= _MOST_TRIED_SHARE


def _deepest_trim_percent(norms: Norms, pump: Pump) -> int:
    """By its specific speed, section 4.15.2. A curve is taken as it is, unless it is
    a catalogue's for a dry pump.
    """
    if pump.points and (pump.is_submersible or not pump.curve_origin):
        return 0
    most = norms["impeller_trims"].interpolate("specific_speed", pump.specific_speed, "trim")
    return math.floor(100 * most + 1e-9)


@lru_cache(maxsize=4096)
def _variant(pump: Pump, series: int, trim_percent: int) -> Pump:
    return replace(pump, series=series, trim=1 - trim_percent / 100)


def _best_trimmed(norms: Norms, whole: Pump, task: _Task) -> PumpGroup:
    """Of a pump that is enough with its whole impeller."""

    def trimmed(percent: int) -> Pump:
        return _variant(whole, whole.series, percent)

    percents = range(_deepest_trim_percent(norms, whole), -1, -1)
    first_enough = bisect_left(percents, True, key=lambda percent: task.is_met_by(trimmed(percent)))
    fewest_pumps = task.group_of(whole).duty_pumps
    groups = []
    for percent in percents[first_enough:]:
        group = task.group_of(trimmed(percent))
        groups.append(group)
        # A larger impeller takes more power, so it gains only by the range or by a pump less.
        is_overrun = group.pump.share_at(task.each_m3h) > _MOST_WORKING_SHARE
        if not is_overrun and group.duty_pumps == fewest_pumps:
            break
    return min(groups, key=_rank)
