"""Diameter, slope and levels of every section, and the locks that stand in a design's way."""

from __future__ import annotations

from collections.abc import Collection, Mapping, Sequence

import numpy as np

from hydraulics.crossings.obstacles import Obstacle
from hydraulics.gravity.depths import least_depth_m
from hydraulics.gravity.grade import GRAVITY, Grade
from hydraulics.gravity.optimiser import BREACH, Choice, Reach, Rules, cheapest_tree
from hydraulics.gravity.pressure import pressure_main, siphon
from hydraulics.gravity.reaches import Section
from hydraulics.gravity.tree import PRESSURE, SIPHON, SewerTree, typed_inverts_m
from hydraulics.pressure.laying import Lay, lay_pipe
from hydraulics.problems import Report
from hydraulics.recall import Recall
from hydraulics.site.topology.ground import GroundLine

_MOST_CLASH_ROUNDS = 5
_SECTIONS_WORTH_RETRYING = 1500  # in all, to find which lock is to blame
_MOST_LOCKS_TRIED = 24
_LEAST_BREACH = BREACH / 200  # half a centimetre
_SIPHON_LEG_SHARES = 0.05, 0.25  # of its length, that its way down or up may take


class Grading:
    def __init__(
        self,
        tree: SewerTree,
        sections: Sequence[Section],
        obstacles: Sequence[Sequence[Obstacle]],
        recall: Recall,
    ) -> None:
        """A sewer passes under what it meets, or over an existing line that lies well below."""
        self._tree, self._sections, self._obstacles = tree, sections, obstacles
        self._layer = sections[0].basis.network.pipe.LAYER
        settings = sections[0].basis.rules
        self._rules = Rules(
            settings.slope_step, settings.joints == "crown", settings.method == "downstream"
        )
        self._under = [
            [one for one in met if (one.main or one.half_width_m) and not self._is_levelled(index)]
            for index, met in enumerate(obstacles)
        ]
        for number in range(_MOST_CLASH_ROUNDS):
            self.grades, self._penalised = self._solve(recall.apart(("grading", number)))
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
        for section, grade in zip(self._sections, self.grades, strict=True):
            if grade.is_lifted:
                total += section.costs.station(section.flow_ls)
            if grade.kind == PRESSURE:
                total += section.pressure_main_cost()
            else:
                levels_m = np.array(grade.invert_start_m), np.array(grade.invert_end_m)
                total += grade.lines * float(
                    section.gravity_cost(grade.channel.diameter_mm, *levels_m)
                )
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
            for name, value in self._sections[index].locks.items()
            if value is not None
        ]
        trials = locks[: min(_MOST_LOCKS_TRIED, _SECTIONS_WORTH_RETRYING // len(graph.pipes))]
        recall = Recall()  # one trial differs from the last only below the two locks
        for index, name in trials:
            report.progress(0.9)
            if self._solve(recall, {index: [name]})[1] < self._penalised - _LEAST_BREACH:
                report.note("lock_prevents_design", self._layer, graph.pipes[index], field=name)
                blamed = True
        if not blamed and self._penalised > _LEAST_BREACH:
            report.note("limits_prevent_design", self._layer, graph.pipes[first])

    def _is_levelled(self, index: int) -> bool:
        return any(level is not None for level in typed_inverts_m(self._sections[index].pipe))

    def _clashes(self, index: int, one: Obstacle) -> bool:
        grade = self.grades[index]
        invert_m, diameter_mm = grade.invert_at(one.along_m), grade.channel.diameter_mm
        is_clear = invert_m >= one.top_m + one.clearance_m or invert_m <= one.highest_invert_m(
            diameter_mm
        )
        return not (is_clear or one.main or grade.lay)

    def _solve(
        self, recall: Recall, freed: Mapping[int, Sequence[str]] | None = None
    ) -> tuple[tuple[Grade, ...], float]:
        """`freed` names the locks to ignore, by section."""
        tree, reaches = self._tree, list[Reach]()
        places = {index: place for place, index in enumerate(tree.downstream_order)}
        for index in places:
            section, under = self._sections[index], tuple(self._under[index])
            inlets = [places[inlet] for inlet in tree.inlets[section.pipe.start]]
            above = (reaches[inlet].options for inlet in inlets)
            above_mm = [(sizes[0].diameter_mm, sizes[-1].diameter_mm) for sizes in above if sizes]
            ignored = freed.get(index, ()) if freed else ()
            reaches.append(
                recall.result(index, Section.reach, section, inlets, above_mm, under, ignored)
            )
        choices, penalised = cheapest_tree(reaches, self._rules, recall)
        grades = {
            index: recall.result(
                index, _grade, self._sections[index], reach, choice, self._obstacles[index]
            )
            for index, reach, choice in zip(places, reaches, choices, strict=True)
        }
        return tuple(grades[index] for index in range(len(places))), penalised


def _grade(section: Section, reach: Reach, choice: Choice, obstacles: Sequence[Obstacle]) -> Grade:
    basis, pipe, flow_ls = section.basis, section.pipe, section.flow_ls
    kind = PRESSURE if choice.option is None else pipe.feature.kind or GRAVITY
    levels_m = choice.start_m, choice.end_m
    if choice.option is not None and kind != SIPHON:
        channel = section.channel(reach.options[choice.option].diameter_mm)
        state = channel.flow_state(flow_ls, choice.slope)
        return Grade(channel, choice.slope, *state, *levels_m, choice.is_lifted)
    full = (siphon if kind == SIPHON else pressure_main)(
        basis, flow_ls, pipe.length_m, pipe.feature
    )
    diameter_mm = full.channel.diameter_mm
    depth_m = least_depth_m(diameter_mm, basis)
    if kind == SIPHON:
        lay = _dive(section.ground, levels_m, diameter_mm, obstacles, depth_m)
    else:
        lay = lay_pipe(section.ground, depth_m, diameter_mm, obstacles)
        for end, locked_m in ((0, reach.start_m), (-1, reach.end_m)):
            lay.levels_m[end] = lay.levels_m[end] if locked_m is None else locked_m
    start_m, end_m = map(float, lay.levels_m[[0, -1]])
    slope = (start_m - end_m) / pipe.length_m
    flowing = full.channel, slope, 1.0, full.velocity_ms
    return Grade(*flowing, start_m, end_m, choice.is_lifted, kind, full, lay)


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
    least, most = _SIPHON_LEG_SHARES
    first_m = np.clip(min(edges_m, default=np.inf), least * length_m, most * length_m)
    last_m = np.clip(max(edges_m, default=0), (1 - most) * length_m, (1 - least) * length_m)
    return Lay(
        np.array([0, first_m, last_m, length_m]).round(2),
        np.array([ends_m[0], bottom_m, bottom_m, ends_m[1]]),
    )
