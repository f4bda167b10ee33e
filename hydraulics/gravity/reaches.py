"""States each section's rules, locks and costs as the optimiser wants them."""

from __future__ import annotations

import math
from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass
from functools import cache, cached_property, partial

import numpy as np

from hydraulics.arrays import Floats
from hydraulics.crossings.giving_way import yielding_costs
from hydraulics.crossings.keeping_off import Span
from hydraulics.crossings.obstacles import Obstacle
from hydraulics.gravity.basis import GravityBasis
from hydraulics.gravity.channel import Channel
from hydraulics.gravity.costs import Costs
from hydraulics.gravity.depths import connection_depth_m, greatest_depth_m, least_depth_m
from hydraulics.gravity.manholes import Stop, stops_along
from hydraulics.gravity.optimiser import BREACH, SLOPE_BREACH, Option, Reach
from hydraulics.gravity.pressure import pressure_main, siphon
from hydraulics.gravity.tree import PRESSURE, SIPHON, typed_inverts_m
from hydraulics.gravity.yards import Yard
from hydraulics.inputs.features import SewerPipe
from hydraulics.site.topology.graph import Pipe
from hydraulics.site.topology.ground import GroundLine

_LOCKS = "diameter_mm", "slope", "invert_start_m", "invert_end_m"
_STEEPEST = 0.3
_DUST = 1e-9
_DROP_MANHOLE_M = 3.0  # a drop costs as much as one more manhole of this depth
# A station that only depth may call for costs more than any pipes, and less than any breach.
_LAST_RESORT = BREACH / 1000
_DITCH_SLOPE = 0.002  # a deep outfall is priced as if it had to go on at this, to come out
_GENTLE_SHARE, _GENTLE_SLOPE, _PLUNGING_SLOPE = 0.4, 0.0007, 0.012
_PUMPED_OVER_LIFTED = 2.5  # houses along a pressure main cannot drain into it


@dataclass(frozen=True, eq=False)
class Section:
    """All that a section's grade depends on, but for its neighbours and the obstacles."""

    basis: GravityBasis
    pipe: Pipe[SewerPipe]
    ground: GroundLine
    flow_ls: float
    starts_at_station: bool
    barred: Sequence[Span]
    low_yards: Sequence[Yard]  # of blocks that lie below the street
    yard_falls_m: tuple[float, float]  # for the blocks that join at its start, and at its end
    ends_in_the_open: bool = False  # at a storm outfall
    doubt: float = 0.0  # the share by which its flow may yet turn out more or less

    @property
    def locks(self) -> dict[str, float | None]:
        typed = self.pipe.feature
        sizes = (
            (None, None) if typed.kind in (PRESSURE, SIPHON) else (typed.diameter_mm, typed.slope)
        )
        return dict(zip(_LOCKS, (*sizes, *typed_inverts_m(self.pipe)), strict=True))

    @cached_property
    def costs(self) -> Costs:
        return Costs(self.basis.norms)

    def channel(self, diameter_mm: int) -> Channel:
        return self.basis.channel(diameter_mm, self.pipe.feature.material)

    def stops(self, diameter_mm: int) -> list[Stop]:
        rule = self.basis.norms["manholes"].covering("diameter_mm", diameter_mm)
        return self._stops_by_spacing(min(rule["spacing_m"], self.basis.network.widest_spacing_m))

    def reach(
        self,
        inlets: Sequence[int],
        above_mm: Sequence[tuple[int, int]],
        obstacles: Sequence[Obstacle],
        freed: Collection[str],
        paced_by: int | None,
        highest_m: tuple[float, float],
    ) -> Reach:
        """`above_mm` holds each inlet's least and greatest size. `freed` locks are ignored."""
        basis, pipe, ground, flow_ls = self.basis, self.pipe, self.ground, self.flow_ls
        diameter_mm, slope, start_m, end_m = (
            None if name in freed else value for name, value in self.locks.items()
        )
        kind = pipe.feature.kind
        if kind == SIPHON:
            loss_m = siphon(basis, flow_ls, pipe.length_m, pipe.feature).headloss_m
            slope, obstacles = math.ceil(100 * loss_m) / 100 / pipe.length_m, ()
            ground = GroundLine(ground.distances_m[[0, -1]], ground.levels_m[[0, -1]])
        elif start_m is not None and end_m is not None:
            slope = (start_m - end_m) / pipe.length_m
        sizes_mm = [int(diameter_mm)] if diameter_mm else self._sizes_mm(slope, above_mm)
        # It passes well under all our own mains, or some of them give way.
        mains = [one for one in obstacles if one.can_give_way]
        ways = (
            [obstacles, [one for one in obstacles if not one.can_give_way]]
            if mains
            else [obstacles]
        )
        options = [
            self._option(
                size_mm,
                slope,
                self._ceiling(ground, under, size_mm, (start_m, end_m), highest_m),
                mains,
            )
            for size_mm in (sizes_mm if kind != PRESSURE else ())
            for under in ways
        ]
        sound = [option for option in options if not option.breach]
        lift_cost = self._lift_cost(is_start_locked=start_m is not None)
        is_free = not (kind or diameter_mm or slope) and start_m is None and end_m is None
        is_uphill = ground.levels_m[0] < ground.levels_m.max()
        pumped_cost = math.inf
        if kind == PRESSURE:
            pumped_cost = lift_cost + self.pressure_main_cost()
        elif is_free and is_uphill:
            pumped_cost = lift_cost + self.pressure_main_cost()
            pumped_cost += (_PUMPED_OVER_LIFTED - 1) * _LAST_RESORT
        shares, floor_m = _hull(
            ground.distances_m / pipe.length_m, greatest_depth_m(basis) - ground.levels_m
        )
        return Reach(
            length_m=pipe.length_m,
            inlets=inlets,
            options=[
                one for one in options if not sound or one.diameter_mm >= sound[0].diameter_mm
            ],
            shares=shares,
            floor_m=-floor_m,
            start_m=start_m,
            end_m=end_m,
            lift_cost=lift_cost,
            must_lift=self.starts_at_station,
            pumped_cost=pumped_cost,
            paced_by=paced_by,
            drop_cost=float(self.costs.of("manhole", sizes_mm[0] / 1000, _DROP_MANHOLE_M)),
            ground_fall_m=float(ground.levels_m[0] - ground.levels_m[-1]),
        )

    def pressure_main_cost(self) -> float:
        pipe = self.pipe
        main = pressure_main(self.basis, self.flow_ls, pipe.length_m, pipe.feature)
        depth_m = least_depth_m(main.channel.diameter_mm, self.basis)
        metre_cost = float(self.costs.of("pipe", main.channel.diameter_m, depth_m))
        return main.lines * pipe.length_m * metre_cost

    def gravity_cost(self, diameter_mm: int, starts_m: Floats, ends_m: Floats) -> Floats:
        """The pipe at its mean depth, the manhole at its start, and those along it."""
        costs, diameter_m = self.costs, diameter_mm / 1000
        manholes = len(self.stops(diameter_mm))
        depths_m = self._mean_ground_m - (starts_m + ends_m) / 2
        along = self.pipe.length_m * costs.of("pipe", diameter_m, depths_m)
        along += manholes * costs.of("manhole", diameter_m, depths_m)
        at_start = costs.of("manhole", diameter_m, self.ground.levels_m[0] - starts_m)
        return np.asarray(along + at_start)

    def _lift_cost(self, is_start_locked: bool) -> float:
        """Of a station at the start: infinite where none may be added."""
        cost = self.costs.station(self.flow_ls)
        if self.starts_at_station or self.pipe.feature.kind == PRESSURE:
            return cost
        if is_start_locked or self.basis.rules.lift_stations == "never":
            return math.inf
        return cost + _LAST_RESORT if self.basis.rules.lift_stations == "where_needed" else cost

    @cached_property
    def _stops_by_spacing(self) -> Callable[[float], list[Stop]]:
        return cache(partial(stops_along, self.pipe, barred=self.barred))

    @cached_property
    def _mean_ground_m(self) -> float:
        return float((self.ground.levels_m[1:] + self.ground.levels_m[:-1]).mean() / 2)

    def _sizes_mm(self, slope: float | None, above_mm: Sequence[tuple[int, int]]) -> list[int]:
        """From the least allowed, to the first that needs no more slope than any larger one."""
        settings = self.basis.rules
        least_mm = max([settings.min_diameter_mm, *(least for least, _ in above_mm)])
        wanted_mm = max([least_mm, *(greatest for _, greatest in above_mm)])
        if slope is not None and slope <= 0:  # no size carries water uphill
            return [least_mm]
        listed_mm = [row["diameter_mm"] for row in self.basis.limits.rows]
        sizes_mm = []
        for size_mm in [size for size in listed_mm if size >= least_mm] or [least_mm]:
            sizes_mm.append(size_mm)
            if size_mm < wanted_mm:
                continue
            channel = self.channel(size_mm)
            full, slow, _ = self._working_slopes(channel)
            if self.flow_ls <= settings.unchecked_flow_ls:
                is_enough = full <= (slope or settings.unchecked_slope or channel.min_slope)
            else:
                is_enough = full <= (slope or slow) and (bool(slope) or slow >= channel.min_slope)
            if is_enough or (not slope and channel.runs_full and full <= self._gentle_slope):
                break
        return sizes_mm if slope else [*filter(self._is_worth_trying, sizes_mm[:-1]), sizes_mm[-1]]

    @property
    def _gentle_slope(self) -> float:
        """Storm sewers have many sizes to choose from. One flatter than this would gain little."""
        fall_m = float(self.ground.levels_m[0] - self.ground.levels_m[-1])
        return max(_GENTLE_SHARE * fall_m / self.pipe.length_m, _GENTLE_SLOPE)

    def _is_worth_trying(self, diameter_mm: int) -> bool:
        """Not a storm sewer so small that it would have to plunge away from the ground."""
        channel = self.channel(diameter_mm)
        if not channel.runs_full:
            return True
        ground_slope = (
            float(self.ground.levels_m[0] - self.ground.levels_m[-1]) / self.pipe.length_m
        )
        return self._working_slopes(channel)[0] <= 2 * max(ground_slope, 0.0) + _PLUNGING_SLOPE

    def _option(
        self,
        diameter_mm: int,
        slope: float | None,
        ceiling: tuple[Floats, Floats],
        mains: Sequence[Obstacle],
    ) -> Option:
        channel, is_siphon = self.channel(diameter_mm), self.pipe.feature.kind == SIPHON
        least, most = self._slope_limits(channel)
        breach = max(least - most, 0.0) if slope is None else max(least - slope, slope - most, 0.0)
        is_sound = is_siphon or breach <= _DUST
        depths_m: Callable[[Floats], Floats] = partial(_water_depths_m, channel, self.flow_ls)
        return Option(
            diameter_mm=diameter_mm,
            least_slope=least if slope is None else slope,
            most_slope=max(least, most) if slope is None else slope,
            shares=ceiling[0],
            ceiling_m=ceiling[1],
            cost=partial(self._cost_with_mains, diameter_mm, mains),
            water_depths_m=np.zeros_like if is_siphon or channel.runs_full else depths_m,
            breach=0.0 if is_sound else SLOPE_BREACH * breach * self.pipe.length_m,
            speeds=None if is_siphon else channel.speeds(self.flow_ls),
        )

    def _cost_with_mains(
        self, diameter_mm: int, mains: Sequence[Obstacle], starts_m: Floats, ends_m: Floats
    ) -> Floats:
        costs = self.gravity_cost(diameter_mm, starts_m, ends_m)
        if self.ends_in_the_open:
            depths_m = self.ground.levels_m[-1] - ends_m
            extra_m = (
                np.maximum(depths_m - least_depth_m(diameter_mm, self.basis), 0) / _DITCH_SLOPE
            )
            costs = costs + extra_m * self.costs.of("pipe", diameter_mm / 1000, depths_m)
        for main in mains:
            inverts_m = starts_m + (ends_m - starts_m) * main.along_m / self.pipe.length_m
            ground_m = self.ground.level_at(main.along_m)
            costs = costs + yielding_costs(self.basis, main, ground_m, inverts_m, diameter_mm)
        return costs

    def _ceiling(
        self,
        ground: GroundLine,
        under: Sequence[Obstacle],
        diameter_mm: int,
        locked_m: tuple[float | None, float | None],
        highest_m: tuple[float, float],
    ) -> tuple[Floats, Floats]:
        """Shares of the way along, and the highest invert at each."""
        length_m, marks_m = self.pipe.length_m, ground.distances_m
        ceiling_m = ground.levels_m - least_depth_m(diameter_mm, self.basis)
        if locked_m == (None, None):
            for end, fall_m in zip((0, -1), self.yard_falls_m, strict=True):
                depth_m = connection_depth_m(diameter_mm, self.basis, fall_m)
                ceiling_m[end] = ground.levels_m[end] - depth_m
            ceiling_m[[0, -1]] = np.minimum(ceiling_m[[0, -1]], highest_m)
            for yard in self.low_yards:
                depth_m = connection_depth_m(diameter_mm, self.basis, yard.fall_m)
                marks_m = np.append(marks_m, yard.along_m)
                ceiling_m = np.append(ceiling_m, ground.level_at(yard.along_m) - depth_m)
        for one in under:
            edges_m = np.clip(one.along_m + one.half_width_m * np.array([-1, 1]), 0, length_m)
            marks_m = np.append(marks_m, edges_m)
            ceiling_m = np.append(ceiling_m, [one.highest_invert_m(diameter_mm)] * 2)
        shares, ceiling_m = _hull(marks_m / length_m, ceiling_m)
        # An end locked too shallow regains its cover over the section, not in one dive.
        for level_m, end, weights in zip(locked_m, (0, -1), (1 - shares, shares), strict=True):
            if level_m is not None:
                ceiling_m = ceiling_m + max(0.0, level_m - ceiling_m[end]) * weights
        return shares, ceiling_m

    @cached_property
    def _working_slopes(self) -> Callable[[Channel], tuple[float, float, float]]:
        return cache(partial(_working_slopes, self.flow_ls, self.doubt))

    def _slope_limits(self, channel: Channel) -> tuple[float, float]:
        settings = self.basis.rules
        full, slow, fast = self._working_slopes(channel)
        if self.flow_ls <= settings.unchecked_flow_ls:
            slow = settings.unchecked_slope or 0.0
        step = settings.slope_step
        least = math.ceil(round(min(max(channel.min_slope, full, slow, step), 10) / step, 6)) * step
        return round(least, 9), round(math.floor(round(min(fast, _STEEPEST) / step, 6)) * step, 9)


def _working_slopes(flow_ls: float, doubt: float, channel: Channel) -> tuple[float, float, float]:
    full, slow, fast = channel.working_slopes(flow_ls * (1 + doubt))
    if doubt:
        slow = channel.working_slopes(flow_ls * (1 - doubt))[1]
    return full, slow, fast


def _water_depths_m(channel: Channel, flow_ls: float, slopes: Floats) -> Floats:
    return np.asarray(channel.fillings_at(flow_ls, slopes) * channel.diameter_m)


def _hull(shares: Floats, levels_m: Floats) -> tuple[Floats, Floats]:
    """The lower convex hull: a straight pipe under these few points is under them all."""
    points: list[tuple[float, float]] = []
    for x, y in sorted(zip(shares.round(9).tolist(), levels_m.tolist(), strict=True)):
        if points and x == points[-1][0]:
            continue
        while len(points) > 1:
            (x0, y0), (x1, y1) = points[-2:]
            if (y1 - y0) * (x - x0) < (y - y0) * (x1 - x0) - 1e-9:
                break
            points.pop()
        points.append((x, y))
    xs, ys = np.array(points).T
    return xs, ys
