"""Diameter, slope and levels of every section, and the locks that stand in a design's way."""

from __future__ import annotations

import math
from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace

import numpy as np

from hydraulics.crossings.obstacles import Obstacle
from hydraulics.gravity.depths import least_depth_m
from hydraulics.gravity.flow import Drainage, Flow
from hydraulics.gravity.grade import GRAVITY, Grade
from hydraulics.gravity.optimiser import BREACH, DROP_M, Choice, Reach, Rules, cheapest_tree, dives
from hydraulics.gravity.pressure import FullPipe, pressure_main, siphon
from hydraulics.gravity.reaches import Section
from hydraulics.gravity.tree import PRESSURE, SIPHON, SewerTree, typed_inverts_m
from hydraulics.pressure.laying import Lay, lay_pipe
from hydraulics.problems import Report
from hydraulics.recall import Recall
from hydraulics.site.topology.ground import GroundLine

_MOST_ROUNDS = 20
_MOST_EASINGS, _ANY_LEVELS = 3, (math.inf, math.inf)
# Where flows depend on the pipes, a section is sized with some doubt of its flow.
_FIRST_DOUBT, _DOUBT_GROWTH, _MOST_DOUBT = 0.015, 1.4, 0.1
_SECTIONS_WORTH_RETRYING = 1500  # in all, to find which lock is to blame
_MOST_LOCKS_TRIED = 24
_DEAR_EASING = BREACH / 2000  # half the price that is put on a station of last resort
_LEAST_BREACH = BREACH / 200  # half a centimetre
_SIPHON_LEG_SHARES = 0.05, 0.25  # of its length, that its way down or up may take


class Grading:
    def __init__(
        self,
        tree: SewerTree,
        sections: Sequence[Section],
        obstacles: Sequence[Sequence[Obstacle]],
        recall: Recall,
        drainage: Drainage,
    ) -> None:
        """A sewer passes under what it meets, or over an existing line that lies well below."""
        self._tree, self._sections, self._obstacles = tree, list(sections), obstacles
        self._layer = sections[0].basis.network.pipe.LAYER
        settings = sections[0].basis.rules
        self._rules = Rules(
            settings.slope_step, settings.joints == "crown", settings.method == "downstream"
        )
        self._under = [
            [one for one in met if (one.main or one.half_width_m) and not self._is_levelled(index)]
            for index, met in enumerate(obstacles)
        ]
        self._highest_m: dict[int, tuple[float, float]] = {}  # of a section's start and end
        self._easings: dict[int, int] = {}
        self._just_eased: dict[int, float] = {}  # with the cost before
        kept = None
        for number in range(_MOST_ROUNDS):
            kept = recall.for_round(("grading", number), kept)
            self.grades, self._penalised = self._solve(kept)
            self.flows, self.grades = kept.result(
                (), _with_true_flows, drainage, tuple(self._sections), self.grades
            )
            has_strayed = self._follow_flows()
            if not (
                self._undo_dear_easings()
                or self._go_under_clashes()
                or self._ease_dives()
                or has_strayed
            ):
                break

    @property
    def cost(self) -> float:
        total = 0.0
        for section, grade in zip(self._sections, self.grades, strict=True):
            if grade.is_lifted:
                total += section.costs.station(section.flow_ls)
            if section.pipe.feature.is_existing:
                continue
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
            if value is not None and not graph.pipes[index].feature.is_existing
        ]
        trials = locks[: min(_MOST_LOCKS_TRIED, _SECTIONS_WORTH_RETRYING // len(graph.pipes))]
        recall = Recall()  # one trial differs from the last only below the two locks
        for index, name in trials:
            report.progress(0.9)
            if self._solve(recall, {index: [name]})[1] < self._penalised - _LEAST_BREACH:
                report.note("lock_prevents_design", self._layer, graph.pipes[index], field=name)
                blamed = True
        if (
            not (blamed or graph.pipes[first].feature.is_existing)
            and self._penalised > _LEAST_BREACH
        ):
            report.note("limits_prevent_design", self._layer, graph.pipes[first])

    def _follow_flows(self) -> bool:
        """Sizes give velocities, and those give flows. A growing doubt ends any swinging."""
        has_strayed = False
        for index, (section, flow) in enumerate(zip(self._sections, self.flows, strict=True)):
            if abs(flow.design_ls - section.flow_ls) > section.doubt * section.flow_ls:
                doubt = min(max(_DOUBT_GROWTH * section.doubt, _FIRST_DOUBT), _MOST_DOUBT)
                self._sections[index] = replace(section, flow_ls=flow.design_ls, doubt=doubt)
                has_strayed = True
        return has_strayed

    def _undo_dear_easings(self) -> bool:
        """A drop is better than another station, or a broken rule."""
        dear = [
            inlet
            for inlet, before in self._just_eased.items()
            if self._penalised > before + _DEAR_EASING
        ]
        for inlet in dear:
            self._highest_m[inlet], self._easings[inlet] = _ANY_LEVELS, _MOST_EASINGS
        self._just_eased = {}
        return bool(dear)

    def _go_under_clashes(self) -> bool:
        clashes = [
            (index, one)
            for index, met in enumerate(self._obstacles)
            for one in met
            if one not in self._under[index] and self._clashes(index, one)
        ]
        for index, one in clashes:
            self._under[index].append(one)
        return bool(clashes)

    def _ease_dives(self) -> bool:
        """Where a drop only serves to get under something, the inlet arrives deeper instead."""
        is_eased = False
        for section, grade in zip(self._sections, self.grades, strict=True):
            inlets = self._tree.inlets[section.pipe.start]
            inlets = tuple(one for one in inlets if self.grades[one].kind == GRAVITY)
            if grade.kind != GRAVITY or grade.is_lifted or not inlets or self._rules.is_greedy:
                continue
            lowest = min(inlets, key=lambda one: self.grades[one].invert_end_m)
            is_dive = dives(
                np.array(self.grades[lowest].invert_end_m - grade.invert_start_m),
                np.array(grade.invert_start_m - grade.invert_end_m),
                section.ground.levels_m[0] - section.ground.levels_m[-1],
                np.array(grade.velocity_ms),
            )
            if is_dive and self._easings.get(lowest, 0) < _MOST_EASINGS:
                self._ease(lowest, grade)
                is_eased = True
        return is_eased

    def _ease(self, inlet: int, outlet: Grade) -> None:
        """First steeper; if that runs too fast, deeper all along; if neither helps, as it was."""
        tried = self._easings.get(inlet, 0)
        end_m = outlet.invert_start_m + DROP_M / 2
        if tried:
            end_m = self._highest_m[inlet][1]
        start_m = end_m + outlet.slope * self._sections[inlet].pipe.length_m
        self._highest_m[inlet] = ((math.inf, end_m), (start_m, end_m), _ANY_LEVELS)[tried]
        self._easings[inlet], self._just_eased[inlet] = tried + 1, self._penalised

    def _paced_by(self, section: Section) -> int | None:
        """The inlet with most flow, if that is enough for its velocity to be reckoned."""
        rules = section.basis.rules
        flows_ls = [self._sections[one].flow_ls for one in self._tree.inlets[section.pipe.start]]
        if rules.rising_velocity and max(flows_ls, default=0.0) > rules.unchecked_flow_ls:
            return flows_ls.index(max(flows_ls))
        return None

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
                recall.result(
                    index,
                    Section.reach,
                    section,
                    inlets,
                    above_mm,
                    under,
                    ignored,
                    self._paced_by(section),
                    self._highest_m.get(index, _ANY_LEVELS),
                )
            )
        choices, penalised = cheapest_tree(reaches, self._rules, recall)
        grades = {
            index: recall.result(
                index, _grade, self._sections[index], reach, choice, self._obstacles[index]
            )
            for index, reach, choice in zip(places, reaches, choices, strict=True)
        }
        return tuple(grades[index] for index in range(len(places))), penalised


def _with_true_flows(
    drainage: Drainage, sections: Sequence[Section], grades: Sequence[Grade]
) -> tuple[tuple[Flow, ...], tuple[Grade, ...]]:
    flows = drainage.flows_through(grades)
    return flows, tuple(
        grade if flow.design_ls == section.flow_ls else grade.carrying(flow.design_ls)
        for section, grade, flow in zip(sections, grades, flows, strict=True)
    )


def _grade(section: Section, reach: Reach, choice: Choice, obstacles: Sequence[Obstacle]) -> Grade:
    basis, pipe, flow_ls = section.basis, section.pipe, section.flow_ls
    kind = PRESSURE if choice.option is None else pipe.feature.kind or GRAVITY
    levels_m = choice.start_m, choice.end_m
    if choice.option is not None and kind != SIPHON:
        channel = section.channel(reach.options[choice.option].diameter_mm)
        state = channel.flow_state(flow_ls, choice.slope)
        return Grade(channel, choice.slope, *state, *levels_m, choice.is_lifted)
    if kind == PRESSURE:
        return pumped_grade(section, obstacles)
    full = siphon(basis, flow_ls, pipe.length_m, pipe.feature)
    diameter_mm = full.channel.diameter_mm
    lay = _under_river(
        section.ground, levels_m, diameter_mm, obstacles, least_depth_m(diameter_mm, basis)
    )
    return _full_grade(SIPHON, full, lay, choice.is_lifted)


def pumped_grade(section: Section, obstacles: Sequence[Obstacle]) -> Grade:
    basis, pipe = section.basis, section.pipe
    full = pressure_main(basis, section.flow_ls, pipe.length_m, pipe.feature)
    diameter_mm = full.channel.diameter_mm
    lay = lay_pipe(section.ground, least_depth_m(diameter_mm, basis), diameter_mm, obstacles)
    for end, locked_m in zip((0, -1), typed_inverts_m(pipe), strict=True):
        if locked_m is not None:
            lay.levels_m[end] = locked_m
    return _full_grade(PRESSURE, full, lay, is_lifted=True)


def _full_grade(kind: str, full: FullPipe, lay: Lay, is_lifted: bool) -> Grade:
    start_m, end_m = map(float, lay.levels_m[[0, -1]])
    slope = (start_m - end_m) / float(lay.distances_m[-1])
    return Grade(
        full.channel, slope, 1.0, full.velocity_ms, start_m, end_m, is_lifted, kind, full, lay
    )


def _under_river(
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
