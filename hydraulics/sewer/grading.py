"""Diameter, slope and levels of every section, and the locks that stand in a design's way."""

from __future__ import annotations

from collections.abc import Collection, Sequence

import numpy as np

from hydraulics.features import SewerPipe
from hydraulics.laying import Lay, lay_pipe
from hydraulics.obstacles import Obstacle
from hydraulics.problems import Report
from hydraulics.sewer.depths import least_depth_m
from hydraulics.sewer.grade import GRAVITY, Grade
from hydraulics.sewer.optimiser import BREACH, Choice, Reach, Rules, cheapest_tree
from hydraulics.sewer.pressure import pressure_main, siphon
from hydraulics.sewer.reaches import LOCKS, Reaches
from hydraulics.sewer.tree import PRESSURE, SIPHON, SewerTree
from hydraulics.topology.ground import GroundLine
from hydraulics.town import Town

_MOST_CLASH_ROUNDS = 5
_SECTIONS_WORTH_RETRYING = 1500  # in all, to find which lock is to blame


class Grading:
    def __init__(
        self,
        town: Town,
        tree: SewerTree,
        grounds: Sequence[GroundLine],
        flows_ls: Sequence[float],
        obstacles: Sequence[Sequence[Obstacle]],
    ) -> None:
        """A sewer passes under what it meets, or over an existing line that lies well below."""
        self._town, self._tree, self._grounds = town, tree, grounds
        self._flows_ls, self._obstacles = flows_ls, obstacles
        self._reaches = Reaches(town, tree, grounds, flows_ls)
        settings = town.settings.sewer
        self._rules = Rules(
            settings.slope_step, settings.joints == "crown", settings.method == "downstream"
        )
        self._under = [
            [one for one in met if (one.main or one.half_width_m) and not self._is_levelled(index)]
            for index, met in enumerate(obstacles)
        ]
        for _ in range(_MOST_CLASH_ROUNDS):
            self.grades, self._penalised = self._solve()
            clashes = [
                (index, one)
                for index, met in enumerate(obstacles)
                for one in met
                if one not in self._under[index] and self._clashes(index, one)
            ]
            for index, one in clashes:
                self._under[index].append(one)
            if not clashes:
                break

    @property
    def cost(self) -> float:
        total = 0.0
        for index, grade in enumerate(self.grades):
            total += grade.is_lifted * self._reaches.costs.station(self._flows_ls[index])
            if grade.kind == PRESSURE:
                total += self._reaches.pressure_main_cost(index)
            else:
                levels_m = np.array(grade.invert_start_m), np.array(grade.invert_end_m)
                cost = self._reaches.gravity_cost(index, grade.channel.diameter_mm)
                total += grade.lines * float(cost(*levels_m))
        return total

    def blame(self, breached: Collection[int], report: Report) -> None:
        """Frees the nearest locks in turn, and names each whose freeing mends something."""
        graph, blamed = self._tree.graph, False
        if not breached:
            return
        first = next(index for index in self._tree.downstream_order if index in breached)
        near = [pipe for _, pipe in graph.walk([graph.pipes[first].start]) if pipe is not None]
        locks = [
            (index, name)
            for index in dict.fromkeys([*sorted(breached), *near])
            for name, value in zip(LOCKS, self._reaches.locks_of(index), strict=True)
            if value is not None
        ]
        trials = locks[: min(24, _SECTIONS_WORTH_RETRYING // len(graph.pipes))]
        for index, name in trials:
            if self._solve({(index, name)})[1] < self._penalised - BREACH / 200:
                report.note("lock_prevents_design", SewerPipe.LAYER, graph.pipes[index], field=name)
                blamed = True
        if not blamed and self._penalised > BREACH / 200:
            report.note("limits_prevent_design", SewerPipe.LAYER, graph.pipes[first])

    def _is_levelled(self, index: int) -> bool:
        return any(level is not None for level in self._reaches.locks_of(index)[2:])

    def _clashes(self, index: int, one: Obstacle) -> bool:
        grade = self.grades[index]
        invert_m, diameter_mm = grade.invert_at(one.along_m), grade.channel.diameter_mm
        is_clear = invert_m >= one.top_m + one.clearance_m or invert_m <= one.highest_invert_m(
            diameter_mm
        )
        return not (is_clear or one.main or grade.lay)

    def _solve(self, freed: Collection[tuple[int, str]] = ()) -> tuple[tuple[Grade, ...], float]:
        reaches = self._reaches.build(self._under, freed)
        choices, penalised = cheapest_tree(reaches, self._rules)
        order = self._tree.downstream_order
        grades = {
            i: self._grade(i, reach, choice)
            for i, reach, choice in zip(order, reaches, choices, strict=True)
        }
        return tuple(grades[index] for index in range(len(order))), penalised

    def _grade(self, index: int, reach: Reach, choice: Choice) -> Grade:
        town, pipe, flow_ls = self._town, self._tree.graph.pipes[index], self._flows_ls[index]
        kind = PRESSURE if choice.option is None else self._tree.kind_of_pipe(index) or GRAVITY
        levels_m = choice.start_m, choice.end_m
        if choice.option is not None and kind != SIPHON:
            channel = self._reaches.channel(
                reach.options[choice.option].diameter_mm, pipe.feature.material
            )
            state = channel.flow_state(flow_ls, choice.slope)
            return Grade(channel, choice.slope, *state, *levels_m, choice.is_lifted)
        full = (siphon if kind == SIPHON else pressure_main)(
            town, flow_ls, pipe.length_m, pipe.feature
        )
        diameter_mm, ground = full.channel.diameter_mm, self._grounds[index]
        if kind == SIPHON:
            lay = _dive(
                ground,
                levels_m,
                diameter_mm,
                self._obstacles[index],
                least_depth_m(diameter_mm, town.settings),
            )
        else:
            lay = lay_pipe(
                ground,
                least_depth_m(diameter_mm, town.settings),
                diameter_mm,
                self._obstacles[index],
            )
            for end, locked_m in ((0, reach.start_m), (-1, reach.end_m)):
                lay.levels_m[end] = lay.levels_m[end] if locked_m is None else locked_m
        start_m, end_m = map(float, lay.levels_m[[0, -1]])
        slope = (start_m - end_m) / pipe.length_m
        return Grade(
            full.channel,
            slope,
            1.0,
            full.velocity_ms,
            start_m,
            end_m,
            choice.is_lifted,
            kind,
            full,
            lay,
        )


def _dive(
    ground: GroundLine,
    ends_m: tuple[float, float],
    diameter_mm: int,
    obstacles: Sequence[Obstacle],
    depth_m: float,
) -> Lay:
    """Down from one chamber, level beneath everything that it meets, and up to the other."""
    length_m = float(ground.distances_m[-1])
    limits_m = [one.highest_invert_m(diameter_mm) for one in obstacles]
    bottom_m = np.floor(100 * min(*ends_m, ground.levels_m.min() - depth_m, *limits_m)) / 100
    edges_m = [one.along_m + side * one.half_width_m for one in obstacles for side in (-1, 1)]
    first_m = np.clip(min(edges_m, default=np.inf), 0.05 * length_m, 0.25 * length_m)
    last_m = np.clip(max(edges_m, default=0), 0.75 * length_m, 0.95 * length_m)
    return Lay(
        np.array([0, first_m, last_m, length_m]).round(2),
        np.array([ends_m[0], bottom_m, bottom_m, ends_m[1]]),
    )
