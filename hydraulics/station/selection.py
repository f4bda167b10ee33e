"""Chooses the equal pumps that meet a station's duties with least power."""

from __future__ import annotations

import math
from bisect import bisect_left
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache, partial

from hydraulics.inputs.norms import Norms
from hydraulics.station.brief import Duty
from hydraulics.station.pumps import Pump
from hydraulics.water.regimes import FIRE

_WORKING_RANGE = 0.7, 1.2
_LEAST_SHARE = 0.3
_MOST_DUTY_PUMPS = 6
_MOST_EXTRA_PUMPS = 2
_COST_OF_A_UNIT = 0.05  # one more unit must save this share of the power
_COST_OF_SLOWING = 1.15  # a larger pump than the duty needs
_FIRE_PUMPS_SAVE = 0.7  # separate ones must bring the cost down to this share


@dataclass(frozen=True)
class Selection:
    pump: Pump
    running: Mapping[str, int]  # pumps at work in each regime
    is_enough: bool
    is_in_range: bool
    cost: float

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
) -> tuple[Selection, ...]:
    """The working pumps, and fire pumps too where a fire needs a much higher head."""
    together = select(norms, duties, main, pumps, counts, series)
    if (
        FIRE not in duties
        or main == FIRE
        or len(pumps) == 1
        or duties[FIRE].head_m <= duties[main].head_m
    ):
        return (together,) if together else ()
    working = select(
        norms, {n: d for n, d in duties.items() if n != FIRE}, main, pumps, counts, series
    )
    fire = select(norms, {FIRE: duties[FIRE]}, FIRE, pumps, (1, 2, 3), series)
    if (
        working
        and fire
        and (
            not together
            or working.cost < _FIRE_PUMPS_SAVE * together.cost
            or working.is_in_range > together.is_in_range
        )
    ):
        return working, fire
    return (together,) if together else ()


def counts_for(step_pumps: int | None) -> range:
    """Multiples of the schedule's count, so that the pumps can follow it."""
    return range(step_pumps or 1, _MOST_DUTY_PUMPS + 1, step_pumps or 1)


def select(
    norms: Norms,
    duties: Mapping[str, Duty],
    main: str,
    pumps: Sequence[Pump],
    counts: Sequence[int],
    series: Sequence[int] = (1,),
) -> Selection | None:
    """Pumps go in series only if single ones fail. A lone candidate is given whatever it can do."""
    for in_line in series:
        choices = [
            _fit(norms, _variant(pump, in_line, 0), count, duties, main, len(pumps) == 1)
            for pump in pumps
            if in_line == 1 or not pump.end_suction or len(pumps) == 1
            for count in counts
            if len(pumps) == 1
            or _is_near(pump.share_at(duties[main].flow_m3h / count), count == counts[0])
        ]
        best = min(
            filter(None, choices),
            key=lambda c: (not c.is_enough, not c.is_in_range, c.cost),
            default=None,
        )
        if best:
            return best
    return None


def _is_near(share: float, is_fewest: bool) -> bool:
    """A tiny duty has no small enough pump, so the fewest pumps may run far under their rating."""
    return _LEAST_SHARE / (1 + is_fewest) <= share <= 1.3


def _deepest_trim_percent(norms: Norms, pump: Pump) -> int:
    """A real pump is taken as it is."""
    most = norms["impeller_trims"].interpolate("specific_speed", pump.specific_speed, "trim")
    return 0 if pump.points else math.floor(100 * most + 1e-9)


@lru_cache(maxsize=4096)
def _variant(pump: Pump, series: int, trim_percent: int) -> Pump:
    return replace(pump, series=series, trim=1 - trim_percent / 100)


def _fit(
    norms: Norms, whole: Pump, count: int, duties: Mapping[str, Duty], main: str, is_lone: bool
) -> Selection | None:
    each_m3h = max(duties[main].flow_m3h / count, 1e-6)
    options = {
        name: range(count, count + _MOST_EXTRA_PUMPS + 1)
        if duty.flow_m3h > duties[main].flow_m3h * 1.001
        else [max(1, math.ceil(duty.flow_m3h / each_m3h - 0.01))]
        for name, duty in duties.items()
    }

    def meets(pump: Pump, name: str, running: int) -> bool:
        flow_m3h = duties[name].flow_m3h / running
        return flow_m3h <= pump.most_flow_m3h and pump.head_at(flow_m3h) >= duties[name].head_m

    def choice(pump: Pump) -> Selection:
        running = {
            n: next((k for k in counts if meets(pump, n, k)), counts[-1])
            for n, counts in options.items()
        }
        cost = (
            count
            * pump.power_at(each_m3h)
            * (1 + _COST_OF_A_UNIT * max(running.values()) * pump.series)
        )
        is_in_range = _WORKING_RANGE[0] <= pump.share_at(each_m3h) <= _WORKING_RANGE[1]
        return Selection(
            pump,
            running,
            is_enough(pump),
            is_in_range,
            cost * (_COST_OF_SLOWING if pump.is_slowed else 1),
        )

    def is_enough(pump: Pump) -> bool:
        return all(any(meets(pump, name, k) for k in counts) for name, counts in options.items())

    if not is_enough(whole):
        return choice(whole) if is_lone else None
    untrimmed, trimmed = choice(whole), partial(_variant, whole, whole.series)
    percents, enough = range(_deepest_trim_percent(norms, whole), -1, -1), []
    for percent in percents[bisect_left(percents, True, key=lambda p: is_enough(trimmed(p))) :]:
        enough.append(one := choice(trimmed(percent)))
        # A larger impeller takes more power, so it gains only by the range or by a pump less.
        is_overrun = one.pump.share_at(each_m3h) > _WORKING_RANGE[1]
        if not is_overrun and one.duty_pumps == untrimmed.duty_pumps:
            break
    return min(enough, key=lambda one: (not one.is_in_range, one.cost))
