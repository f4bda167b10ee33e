"""The cheapest tree, by dynamic programming over diameter and invert level.

Going downstream, each reach keeps for each size the candidate designs of all that lies above its
end, less those that are both lower and dearer than another. For a given start the highest end is
best, since cost grows with depth and a drop is always allowed; so only starts need to be tried.

Levels are whole centimetres, except where they are locked. A broken rule costs more than any
construction, so where no design exists the nearest one comes out.

The velocity is no part of the state. Each start takes its cheapest inlet, and is then laid steeply
enough to keep that inlet's velocity, unless it lies a drop below it. So the rule always holds, and
the design is the cheapest only among those that never slow a pipe down for the sake of the next.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from hydraulics.arrays import Floats
from hydraulics.recall import AFRESH, Recall

BREACH = 1e12  # for each metre by which a rule is broken
DROP_M = 0.5  # a smaller step is taken up in an ordinary manhole's channel
FAST_MS = 1.5  # down to this a velocity may fall, as no silt settles

_SLOWING = BREACH / 100_000  # where locks leave no way to keep the velocity
_SPEED_DUST_MS = 0.002
_DIVE_OVER_DROP = 10.0  # in cost
_CENTIMETRE_M = 0.01
_JOINT_BREACH = 100 * BREACH
SLOPE_BREACH = 10 * BREACH
_DUST_M = 1e-7
_MOST_STARTS = 1500
_SKY_M = 1e6  # a level that any pipe can start under


@dataclass(frozen=True, eq=False)
class Option:
    """One size that a reach may have. Slopes go in steps, unless the least and most are one."""

    diameter_mm: int
    least_slope: float
    most_slope: float
    shares: Floats  # of the way along, from 0 to 1
    ceiling_m: Floats  # the highest invert at each of them
    cost: Callable[[Floats, Floats], Floats]  # of start and end levels
    water_depths_m: Callable[[Floats], Floats]  # of slopes
    breach: float = 0.0  # that it makes however it is laid
    speeds: tuple[Floats, Floats] | None = None  # rising slopes, and the velocities on them

    def speeds_ms(self, slopes: Floats) -> Floats:
        return np.interp(slopes, *self.speeds) if self.speeds else np.zeros_like(slopes)


@dataclass(frozen=True, eq=False)
class Reach:
    length_m: float
    inlets: Sequence[int]  # earlier reaches
    options: Sequence[Option]
    shares: Floats
    floor_m: Floats  # the lowest invert at each share of the way
    start_m: float | None = None
    end_m: float | None = None
    lift_cost: float = math.inf  # of a station at its start
    must_lift: bool = False
    pumped_cost: float = math.inf  # of laying it as a pressure main from that station
    paced_by: int | None = None  # the place among `inlets` of the one whose velocity it must keep
    drop_cost: float = 0.0  # of a drop manhole at its start
    ground_fall_m: float = 0.0


@dataclass(frozen=True)
class Rules:
    slope_step: float
    joins_by_crown: bool  # and by water level where that is lower; else by invert
    is_greedy: bool = False  # each reach keeps one candidate only, as in design by hand

    def crown_step_m(self, larger_by_mm: float) -> float:
        """How much lower a larger pipe's invert lies at a joint."""
        return larger_by_mm / 1000 if self.joins_by_crown else 0.0


@dataclass(frozen=True)
class Choice:
    option: int | None  # None for a pressure main
    start_m: float
    end_m: float
    slope: float
    is_lifted: bool


@dataclass(frozen=True, eq=False)
class _Candidates:
    """Of one size, by rising end level and rising cost."""

    option: int | None
    diameter_mm: int
    starts_m: Floats
    ends_m: Floats
    slopes: Floats
    waters_m: Floats  # at the end; never above that of a later candidate
    speeds_ms: Floats
    costs: Floats
    is_lifted: Floats
    fed_by: Sequence[tuple[Floats, Floats]] = field(
        default=()
    )  # by inlet: its candidates, and which


_SLOPE_WORTH_A_SIZE = 0.0015  # by hand, a larger pipe must save this much fall to be taken


def cheapest_tree(
    reaches: Sequence[Reach], rules: Rules, recall: Recall = AFRESH
) -> tuple[list[Choice], float]:
    """With its cost, breaches included. Each reach comes after its inlets."""
    found: list[list[_Candidates]] = []
    for index, reach in enumerate(reaches):
        found.append(
            recall.result(index, _candidates_for, reach, [found[i] for i in reach.inlets], rules)
        )

    taken: dict[int, tuple[int, int]] = {}
    choices, total = [], 0.0
    for index in range(len(reaches) - 1, -1, -1):
        if index not in taken:
            cost, group = min(
                (float(candidates.costs[0]), n) for n, candidates in enumerate(found[index])
            )
            taken[index], total = (group, 0), total + cost
        candidates, candidate = found[index][taken[index][0]], taken[index][1]
        for inlet, (fed, places) in zip(reaches[index].inlets, candidates.fed_by, strict=True):
            taken[inlet] = int(fed[candidate]), int(places[candidate])
        start_m, end_m = (
            round(float(m[candidate]), 6) for m in (candidates.starts_m, candidates.ends_m)
        )
        slope = round(float(candidates.slopes[candidate]), 12)
        choices.append(
            Choice(candidates.option, start_m, end_m, slope, bool(candidates.is_lifted[candidate]))
        )
    return choices[::-1], total


def _candidates_for(
    reach: Reach, inlets: Sequence[list[_Candidates]], rules: Rules
) -> list[_Candidates]:
    groups = [_gravity_candidates(reach, n, inlets, rules) for n in range(len(reach.options))]
    if math.isfinite(reach.pumped_cost):
        groups.append(_pumped_candidate(reach, inlets))
    return _by_hand(groups) if rules.is_greedy else _undominated(groups, rules)


def _gravity_candidates(
    reach: Reach, number: int, inlets: Sequence[list[_Candidates]], rules: Rules
) -> _Candidates:
    option = reach.options[number]
    levels = _trial_levels(reach, option, inlets, rules)
    trials = [] if reach.must_lift else [_joined(reach, option, levels, inlets, rules)]
    if math.isfinite(reach.lift_cost) and (inlets or reach.must_lift):
        trials.append(_lifted(reach, option, levels, inlets))
    starts_m, slopes, ends_m, costs, is_lifted, *fed_by = np.concatenate(trials, axis=1)

    order = np.lexsort((-starts_m, costs, -ends_m.round(6)))
    cheapest = np.minimum.accumulate(costs[order])
    kept = order[np.concatenate([[True], cheapest[1:] < cheapest[:-1]])][::-1]
    waters_m = ends_m[kept] + option.water_depths_m(slopes[kept])
    return _Candidates(
        option=number,
        diameter_mm=option.diameter_mm,
        starts_m=starts_m[kept],
        ends_m=ends_m[kept],
        slopes=slopes[kept],
        waters_m=np.minimum.accumulate(waters_m[::-1])[::-1],
        speeds_ms=option.speeds_ms(slopes[kept]),
        costs=costs[kept],
        is_lifted=is_lifted[kept],
        fed_by=[(fed_by[row][kept], fed_by[row + 1][kept]) for row in range(0, len(fed_by), 2)],
    )


def _joined(
    reach: Reach,
    option: Option,
    levels: tuple[Floats, Floats, Floats],
    inlets: Sequence[list[_Candidates]],
    rules: Rules,
) -> Floats:
    """Trials that take their inlets by gravity, one to a column.

    The rows are start, slope, end, cost, whether lifted, and each inlet's group and place.
    """
    starts_m, slopes, ends_m = levels
    depths_m = option.water_depths_m(slopes)
    joins = [_cheapest_inlets(inlet, option, starts_m, depths_m, rules) for inlet in inlets]
    drops_m = [
        _picked(inlet, "ends_m", groups, places) - starts_m
        for inlet, (_, groups, places) in zip(inlets, joins, strict=True)
    ]
    costs = sum((cost for cost, _, _ in joins), np.zeros(len(starts_m)))
    inlet_ms, has_drop = np.zeros(len(starts_m)), np.zeros(len(starts_m), dtype=bool)
    if reach.paced_by is not None and option.speeds:
        inlet_ms = _picked(inlets[reach.paced_by], "speeds_ms", *joins[reach.paced_by][1:])
        inlet_ms = np.minimum(inlet_ms, FAST_MS) - _SPEED_DUST_MS
        has_drop = drops_m[reach.paced_by] > DROP_M + _DUST_M
        if reach.end_m is None:
            keeping = np.interp(np.where(has_drop, 0.0, inlet_ms), *option.speeds[::-1])
            keeping = np.ceil(keeping / rules.slope_step - 1e-9) * rules.slope_step
            slopes = np.maximum(slopes, np.minimum(keeping, option.most_slope))
            ends_m = starts_m - _falls_m(slopes, reach.length_m)
    if inlets and reach.drop_cost:
        speeds_ms = option.speeds_ms(slopes)
        is_slower = speeds_ms < inlet_ms - _SPEED_DUST_MS
        is_dive = dives(np.min(drops_m, axis=0), starts_m - ends_m, reach.ground_fall_m, speeds_ms)
        costs += np.where(has_drop, reach.drop_cost, 0.0)
        costs += np.where(is_dive, _DIVE_OVER_DROP * reach.drop_cost, 0.0)
        # A drop slows the flow for level ground, and is no way round the rule on a slope.
        costs += np.where(is_slower & (is_dive | ~has_drop), _SLOWING, 0.0)
    costs += option.cost(starts_m, ends_m) + _breaches(reach, option, starts_m, slopes, ends_m)
    fed_by = [row for _, groups, places in joins for row in (groups, places)]
    return np.array([starts_m, slopes, ends_m, costs, np.zeros(len(costs)), *fed_by])


def _lifted(
    reach: Reach,
    option: Option,
    levels: tuple[Floats, Floats, Floats],
    inlets: Sequence[list[_Candidates]],
) -> Floats:
    """Likewise, with a station at the start, which frees the inlets to be their cheapest."""
    starts_m, _, ends_m = levels
    freed = [_cheapest_of(inlet, option.diameter_mm) for inlet in inlets]
    costs = option.cost(starts_m, ends_m) + _breaches(reach, option, *levels)
    costs += reach.lift_cost + sum(cost for cost, _ in freed)
    same = [1, *(value for _, group in freed for value in (group, 0))]
    return np.array([*levels, costs, *(np.full(len(costs), value) for value in same)])


def dives(drops_m: Floats, falls_m: Floats, ground_fall_m: float, speeds_ms: Floats) -> Floats:
    """Where a drop is followed by a pipe flatter than the ground, and not to curb its speed."""
    is_flatter = falls_m < ground_fall_m - DROP_M + _CENTIMETRE_M
    return np.asarray(
        (drops_m > DROP_M - _DUST_M) & is_flatter & (speeds_ms < FAST_MS + _SPEED_DUST_MS)
    )


def _picked(inlet: list[_Candidates], name: str, groups: Floats, places: Floats) -> Floats:
    arrays = [getattr(candidates, name) for candidates in inlet]
    offsets = np.cumsum([0, *map(len, arrays)])
    return np.asarray(np.concatenate(arrays)[offsets[groups.astype(int)] + places.astype(int)])


def _trial_levels(
    reach: Reach, option: Option, inlets: Sequence[list[_Candidates]], rules: Rules
) -> tuple[Floats, Floats, Floats]:
    """Each start worth trying, with the slope and the end that keep the pipe highest."""
    length_m, step, least, most = (
        reach.length_m,
        rules.slope_step,
        option.least_slope,
        option.most_slope,
    )
    if reach.start_m is not None and reach.end_m is not None:
        locked = reach.start_m, (reach.start_m - reach.end_m) / length_m, reach.end_m
        return np.array([locked[0]]), np.array([locked[1]]), np.array([locked[2]])
    if reach.end_m is not None:
        steepest = min(most, max(least, (option.ceiling_m[0] - reach.end_m) / length_m))
        count = round(steepest / step) + 1
        slopes = (
            np.array([least])
            if least == most
            else step * np.arange(0, count, 1 + count // _MOST_STARTS)
        )
        slopes = np.union1d(slopes, [least])
        return reach.end_m + _falls_m(slopes, length_m), slopes, np.full(len(slopes), reach.end_m)

    if reach.start_m is None:
        flattest_m = option.ceiling_m + _falls_m(np.array(least), length_m) * option.shares
        limits_m = [
            min(candidates.ends_m[0], candidates.waters_m[0])
            - rules.crown_step_m(option.diameter_mm)
            for inlet in inlets
            for candidates in inlet
        ]
        top, bottom = (
            math.floor(100 * m + 1e-5)
            for m in (option.ceiling_m[0], min(flattest_m.min(), *limits_m, math.inf))
        )
        if reach.paced_by is not None:
            bottom -= round(100 * DROP_M) + 1
        starts_m = np.arange(bottom, top + 1, 1 + (top - bottom) // (4 * _MOST_STARTS)) / 100
    else:
        starts_m = np.array([reach.start_m])
    needed_m = ((starts_m - option.ceiling_m[1:, None]) / option.shares[1:, None]).max(axis=0)
    needed_m = np.ceil(needed_m * 100 - 1e-5) / 100
    slopes = np.ceil((needed_m - 0.005) / length_m / step - 1e-9) * step
    slopes = np.minimum(np.maximum(slopes, least), most)
    # A slope that would round to the same fall as the ground's own is given as that.
    plain = np.rint(needed_m / length_m / step) * step
    is_same = (_falls_m(plain, length_m) == _falls_m(slopes, length_m)) & (plain > slopes)
    slopes = np.where(is_same & (plain <= most) & (slopes > least), plain, slopes)
    return starts_m, slopes, starts_m - _falls_m(slopes, length_m)


def _falls_m(slopes: Floats, length_m: float) -> Floats:
    return np.asarray(np.rint((slopes * length_m + 1e-9) * 100) / 100)


def _breaches(
    reach: Reach, option: Option, starts_m: Floats, slopes: Floats, ends_m: Floats
) -> Floats:
    def inverts_m(shares: Floats) -> Floats:
        return np.asarray(starts_m + (ends_m - starts_m) * shares[:, None])

    too_high_m = (inverts_m(option.shares) - option.ceiling_m[:, None]).max(axis=0) - _DUST_M
    too_deep_m = (reach.floor_m[:, None] - inverts_m(reach.shares)).max(axis=0) - _DUST_M
    off_m = np.maximum(option.least_slope - slopes, slopes - option.most_slope) * reach.length_m
    breaches = _JOINT_BREACH * np.maximum(too_high_m, 0) + BREACH * np.maximum(too_deep_m, 0)
    return np.asarray(breaches + SLOPE_BREACH * np.maximum(off_m - _DUST_M, 0) + option.breach)


def _cheapest_inlets(
    inlet: list[_Candidates], option: Option, starts_m: Floats, depths_m: Floats, rules: Rules
) -> tuple[Floats, Floats, Floats]:
    """For each start: the cost, group and place of the cheapest candidate that can join it."""
    best, groups, places = np.full(len(starts_m), np.inf), *np.zeros((2, len(starts_m)))
    for group, candidates in enumerate(inlet):
        if group and candidates.costs[0] + _shrinking(candidates, option.diameter_mm) >= best.max():
            continue
        step_m = rules.crown_step_m(max(option.diameter_mm - candidates.diameter_mm, 0))
        needed_m = starts_m + step_m - _DUST_M
        waters_m = starts_m + depths_m - _DUST_M if rules.joins_by_crown else needed_m
        place = np.maximum(
            candidates.ends_m.searchsorted(needed_m), candidates.waters_m.searchsorted(waters_m)
        )
        place = np.minimum(place, len(candidates.costs) - 1)
        gaps_m = np.maximum(
            needed_m - candidates.ends_m[place], waters_m - candidates.waters_m[place]
        )
        costs = (
            candidates.costs[place]
            + _JOINT_BREACH * np.maximum(gaps_m, 0)
            + _shrinking(candidates, option.diameter_mm)
        )
        is_better = costs < best
        best, places = np.minimum(costs, best), np.where(is_better, place, places)
        groups[is_better] = group
    return best, groups, places


def _shrinking(candidates: _Candidates, diameter_mm: float) -> float:
    return _JOINT_BREACH * max(candidates.diameter_mm - diameter_mm, 0) / 1000


def _cheapest_of(inlet: list[_Candidates], diameter_mm: float) -> tuple[float, int]:
    return min(
        (float(candidates.costs[0]) + _shrinking(candidates, diameter_mm), n)
        for n, candidates in enumerate(inlet)
    )


def _pumped_candidate(reach: Reach, inlets: Sequence[list[_Candidates]]) -> _Candidates:
    """It binds nothing below it."""
    freed = [_cheapest_of(candidates, math.inf) for candidates in inlets]
    cost = reach.pumped_cost + sum(cost for cost, _ in freed)
    high, zero = np.array([_SKY_M]), np.zeros(1)
    fed_by = [(zero + group, zero) for _, group in freed]
    return _Candidates(None, 0, high, high, zero, high, zero, zero + cost, zero + 1, fed_by)


def _undominated(groups: list[_Candidates], rules: Rules) -> list[_Candidates]:
    """Drops a size if a smaller one beats each of its candidates."""
    kept: list[_Candidates] = []
    for candidates in groups:
        for other in kept:
            larger_by_mm = candidates.diameter_mm - other.diameter_mm
            needed_m = candidates.ends_m + rules.crown_step_m(larger_by_mm)
            place = np.maximum(
                other.ends_m.searchsorted(needed_m),
                other.waters_m.searchsorted(candidates.waters_m),
            )
            if (
                larger_by_mm >= 0
                and place.max() < len(other.costs)
                and (other.costs[place] <= candidates.costs).all()
            ):
                break
        else:
            kept.append(candidates)
    least = min(candidates.costs[0] for candidates in kept)
    return [candidates for candidates in kept if candidates.costs[0] < least + 100 * _JOINT_BREACH]


def _by_hand(groups: list[_Candidates]) -> list[_Candidates]:
    """The smallest size that needs hardly more fall than the flattest, laid most cheaply."""
    least = min(candidates.costs[0] for candidates in groups)
    sound = [candidates for candidates in groups if candidates.costs[0] <= least + BREACH * 1e-5]
    flattest = min(candidates.slopes[0] for candidates in sound)
    candidates = next(
        candidates for candidates in sound if candidates.slopes[0] <= flattest + _SLOPE_WORTH_A_SIZE
    )
    arrays = "starts_m", "ends_m", "slopes", "waters_m", "speeds_ms", "costs", "is_lifted"
    return [replace(candidates, **{name: getattr(candidates, name)[:1] for name in arrays})]
