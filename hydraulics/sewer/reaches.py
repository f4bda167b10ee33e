"""States each section's rules, locks and costs as the optimiser wants them."""

from __future__ import annotations

import math
from collections.abc import Callable, Collection, Sequence
from functools import cache, partial

import numpy as np

from hydraulics.features import SewerPipe
from hydraulics.obstacles import Obstacle
from hydraulics.sewer.channel import Channel, channel_of
from hydraulics.sewer.costs import Costs
from hydraulics.sewer.depths import connection_depth_m, greatest_depth_m, least_depth_m
from hydraulics.sewer.manholes import stops_along
from hydraulics.sewer.optimiser import BREACH, Option, Reach
from hydraulics.sewer.pressure import pressure_main, siphon
from hydraulics.sewer.tree import PRESSURE, SIPHON, SewerTree, kind_of, typed_inverts_m
from hydraulics.terrain import Floats
from hydraulics.topology.graph import Pipe
from hydraulics.topology.ground import GroundLine
from hydraulics.town import Town

LOCKS = "diameter_mm", "slope", "invert_start_m", "invert_end_m"

_STEEPEST = 0.3
# A station that only depth may call for costs more than any pipes, and less than any breach.
_LAST_RESORT = BREACH / 1000
_PUMPED_OVER_LIFTED = 2.5  # houses along a pressure main cannot drain into it


class Reaches:
    def __init__(
        self, town: Town, tree: SewerTree, grounds: Sequence[GroundLine], flows_ls: Sequence[float]
    ) -> None:
        self._town, self._tree, self._grounds, self._flows_ls = town, tree, grounds, flows_ls
        self.costs = Costs(town.norms)
        self.channel = cache(partial(channel_of, settings=town.settings.sewer, norms=town.norms))
        self._listed_mm = [row["diameter_mm"] for row in town.norms["sewer_limits"].rows]

    def build(
        self, under: Sequence[Sequence[Obstacle]], freed: Collection[tuple[int, str]] = ()
    ) -> list[Reach]:
        """In downstream order. Each passes `under` its obstacles; `freed` locks are ignored."""
        places = {pipe: place for place, pipe in enumerate(self._tree.downstream_order)}
        reaches: list[Reach] = []
        for index in places:
            pipe = self._tree.graph.pipes[index]
            inlets = [places[inlet] for inlet in self._tree.inlets[pipe.start]]
            locks = dict(zip(LOCKS, self.locks_of(index), strict=True))
            locks |= {name: None for name in LOCKS if (index, name) in freed}
            above = [reaches[inlet].options for inlet in inlets if reaches[inlet].options]
            reaches.append(self._reach(index, inlets, above, under[index], *locks.values()))
        return reaches

    def locks_of(self, index: int) -> tuple[float | None, ...]:
        pipe = self._tree.graph.pipes[index]
        if self._tree.kind_of_pipe(index) in (PRESSURE, SIPHON):
            return None, None, *typed_inverts_m(pipe)
        return pipe.feature.diameter_mm, pipe.feature.slope, *typed_inverts_m(pipe)

    def _reach(
        self,
        index: int,
        inlets: list[int],
        above: list[Sequence[Option]],
        obstacles: Sequence[Obstacle],
        diameter_mm: float | None,
        slope: float | None,
        start_m: float | None,
        end_m: float | None,
    ) -> Reach:
        town, pipe, flow_ls = self._town, self._tree.graph.pipes[index], self._flows_ls[index]
        settings, kind = town.settings.sewer, self._tree.kind_of_pipe(index)
        ground = self._grounds[index]
        if kind == SIPHON:
            fall_m = (
                math.ceil(100 * siphon(town, flow_ls, pipe.length_m, pipe.feature).headloss_m) / 100
            )
            slope, obstacles = fall_m / pipe.length_m, ()
            ground = GroundLine(ground.distances_m[[0, -1]], ground.levels_m[[0, -1]])
        elif start_m is not None and end_m is not None:
            slope = (start_m - end_m) / pipe.length_m
        sizes_mm = (
            [int(diameter_mm)] if diameter_mm else self._sizes_mm(pipe, flow_ls, slope, above)
        )
        options = [
            self._option(index, ground, obstacles, size_mm, slope, start_m, end_m)
            for size_mm in (sizes_mm if kind != PRESSURE else ())
        ]
        sound = [option for option in options if not option.breach]
        is_station = kind_of(self._tree.graph.nodes[pipe.start]) == "station"
        lift_cost = self.costs.station(flow_ls)
        if not (is_station or kind == PRESSURE):
            extra = {"where_needed": _LAST_RESORT, "where_cheaper": 0.0}
            lift_cost += (
                extra.get(settings.lift_stations, math.inf) if start_m is None else math.inf
            )
        pumped_cost = math.inf
        is_free = not (kind or diameter_mm or slope) and start_m is None and end_m is None
        if kind == PRESSURE or (is_free and ground.levels_m[0] < ground.levels_m.max()):
            pumped_cost = lift_cost + self.pressure_main_cost(index)
            pumped_cost += 0 if kind == PRESSURE else (_PUMPED_OVER_LIFTED - 1) * _LAST_RESORT
        shares, floor_m = _hull(
            ground.distances_m / pipe.length_m, greatest_depth_m(town.settings) - ground.levels_m
        )
        return Reach(
            pipe.length_m,
            inlets,
            [one for one in options if not sound or one.diameter_mm >= sound[0].diameter_mm],
            shares,
            -floor_m,
            start_m,
            end_m,
            lift_cost,
            is_station,
            pumped_cost,
        )

    def pressure_main_cost(self, index: int) -> float:
        pipe = self._tree.graph.pipes[index]
        main = pressure_main(self._town, self._flows_ls[index], pipe.length_m, pipe.feature)
        depth_m = least_depth_m(main.channel.diameter_mm, self._town.settings)
        return (
            main.lines
            * pipe.length_m
            * float(self.costs.of("pipe", main.channel.diameter_m, depth_m))
        )

    def _sizes_mm(
        self,
        pipe: Pipe[SewerPipe],
        flow_ls: float,
        slope: float | None,
        above: list[Sequence[Option]],
    ) -> list[int]:
        """From the least allowed, to the first that needs no more slope than any larger one."""
        settings = self._town.settings.sewer
        least_mm = max([settings.min_diameter_mm, *(options[0].diameter_mm for options in above)])
        wanted_mm = max([least_mm, *(options[-1].diameter_mm for options in above)])
        if slope is not None and slope <= 0:  # no size carries water uphill
            return [least_mm]
        sizes_mm = []
        for size_mm in [size for size in self._listed_mm if size >= least_mm] or [least_mm]:
            sizes_mm.append(size_mm)
            channel = self.channel(size_mm, pipe.feature.material)
            full, slow, _ = channel.working_slopes(flow_ls)
            if flow_ls <= settings.unchecked_flow_ls:
                is_enough = full <= (slope or settings.unchecked_slope or channel.min_slope)
            else:
                is_enough = full <= (slope or slow) and (bool(slope) or slow >= channel.min_slope)
            if is_enough and size_mm >= wanted_mm:
                break
        return sizes_mm

    def _option(
        self,
        index: int,
        ground: GroundLine,
        obstacles: Sequence[Obstacle],
        diameter_mm: int,
        slope: float | None,
        start_m: float | None,
        end_m: float | None,
    ) -> Option:
        settings, pipe, flow_ls = (
            self._town.settings,
            self._tree.graph.pipes[index],
            self._flows_ls[index],
        )
        channel = self.channel(diameter_mm, pipe.feature.material)
        least, most = self._slope_limits(channel, flow_ls)
        breach = max(least - most, 0.0) if slope is None else max(least - slope, slope - most, 0.0)
        depths_m: Callable[[Floats], Floats] = partial(_water_depths_m, channel, flow_ls)
        if self._tree.kind_of_pipe(index) == SIPHON:
            breach, depths_m = 0.0, np.zeros_like

        marks_m, ceiling_m = (
            ground.distances_m,
            ground.levels_m - least_depth_m(diameter_mm, settings),
        )
        if start_m is None and end_m is None:
            ceiling_m[[0, -1]] = ground.levels_m[[0, -1]] - connection_depth_m(
                diameter_mm, settings
            )
        for one in obstacles:
            edges_m = np.clip(one.along_m + one.half_width_m * np.array([-1, 1]), 0, pipe.length_m)
            marks_m = np.append(marks_m, edges_m)
            ceiling_m = np.append(ceiling_m, [one.highest_invert_m(diameter_mm)] * 2)
        shares, ceiling_m = _hull(marks_m / pipe.length_m, ceiling_m)
        # An end locked too shallow regains its cover over the section, not in one dive.
        for locked_m, end, weights in ((start_m, 0, 1 - shares), (end_m, -1, shares)):
            if locked_m is not None:
                ceiling_m = ceiling_m + max(0.0, locked_m - ceiling_m[end]) * weights
        return Option(
            diameter_mm,
            least if slope is None else slope,
            max(least, most) if slope is None else slope,
            shares,
            ceiling_m,
            self.gravity_cost(index, diameter_mm),
            depths_m,
            BREACH * 10 * breach * pipe.length_m * (breach > 1e-9),
        )

    def gravity_cost(self, index: int, diameter_mm: int) -> Callable[[Floats, Floats], Floats]:
        """The pipe at its mean depth, the manhole at its start, and those along it."""
        pipe, ground, costs = self._tree.graph.pipes[index], self._grounds[index], self.costs
        mean_ground_m = float((ground.levels_m[1:] + ground.levels_m[:-1]).mean() / 2)
        manholes = len(stops_along(pipe, diameter_mm, self._town.norms["manholes"]))
        diameter_m = diameter_mm / 1000

        def cost(starts_m: Floats, ends_m: Floats) -> Floats:
            depths_m = mean_ground_m - (starts_m + ends_m) / 2
            along = pipe.length_m * costs.of("pipe", diameter_m, depths_m)
            along += manholes * costs.of("manhole", diameter_m, depths_m)
            return np.asarray(
                along + costs.of("manhole", diameter_m, ground.levels_m[0] - starts_m)
            )

        return cost

    def _slope_limits(self, channel: Channel, flow_ls: float) -> tuple[float, float]:
        settings = self._town.settings.sewer
        full, slow, fast = channel.working_slopes(flow_ls)
        if flow_ls <= settings.unchecked_flow_ls:
            slow = settings.unchecked_slope or 0.0
        step = settings.slope_step
        least = math.ceil(round(min(max(channel.min_slope, full, slow, step), 10) / step, 6)) * step
        return round(least, 9), round(math.floor(round(min(fast, _STEEPEST) / step, 6)) * step, 9)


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
