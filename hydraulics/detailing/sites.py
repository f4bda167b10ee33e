"""Where hydrants, valves, air valves, washouts and branches go, by rule and by the user's marks.

The rules for hydrants and repair sections are those of the Water networks course text, 4.3;
the fittings are described in 6.5.
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import pairwise

import shapely

from hydraulics.crossings.keeping_off import Span, cleared, merged, spaced
from hydraulics.crossings.obstacles import distance_along
from hydraulics.detailing.assembly import AIR_VALVE, BRANCH, HYDRANT, LINK, THRUST, VALVE, WASHOUT
from hydraulics.detailing.branches import LEFT, RIGHT, street_mouths
from hydraulics.detailing.chambers import highest_underside_m, valve_headroom_mm
from hydraulics.detailing.extremes import (
    DOWN,
    UP,
    Extreme,
    Profile,
    Stretch,
    repair_sections,
    stretches_of,
)
from hydraulics.detailing.lays import meet_at_nodes
from hydraulics.detailing.parts import JOINT_PLAY_DEG, LARGEST_HYDRANT_MAIN_DN, is_socketed
from hydraulics.inputs.features import XY, WaterFitting, WaterPipe
from hydraulics.pressure.laying import Lay
from hydraulics.problems import Report
from hydraulics.site.topology.graph import bearing_deg, turn_deg, turns_of
from hydraulics.site.town import Town
from hydraulics.water.design import WaterDesign

MOST_HYDRANTS_SHUT = 5

_MARK_REACH_M = 30.0
_SAME_WELL_M = 5.0
_SHARED_WELL_M = 25.0  # an air valve, a washout or a branch joins a well this near
_SAME_HYDRANT_M = 1.0
_BRANCH_FROM_NODE_M = 40.0  # a street that is nearer is served from the node
_LONGEST_SECTION_M = 3000.0
_WOBBLE_M = 3.0  # of a traced line, that makes no turn
_CLEAR_OF_TURN_M = 4.0


@dataclass(eq=False)
class Site:
    """A well to be, or with `turn_deg` a turn. A line's valve stands on its far side."""

    position: XY
    along_m: float = 0.0
    wanted: set[str] = field(default_factory=set)
    branches: set[int] = field(default_factory=set)  # sides
    valves: set[int] = field(default_factory=set)  # at a node: the pipes that have one
    has_near_valve: bool = False  # on a line: a second valve, for a link or a washout
    turn_deg: float | None = None


class Sites:
    """Every site of a network. Marks that add come first, so that the rules space round them."""

    def __init__(
        self,
        town: Town,
        water: WaterDesign,
        lays: Sequence[Lay],
        barred: Sequence[Sequence[Span]],
        report: Report,
    ) -> None:
        self._town, self._water, self._report = town, water, report
        graph = self._graph = water.graph
        self.lays = lays
        self.at_nodes = [Site(node.position) for node in graph.nodes]
        self._node_of = {site: node for node, site in enumerate(self.at_nodes)}
        self.along: list[list[Site]] = [[] for _ in graph.pipes]
        self.turns = [self._turns(index) for index in range(len(graph.pipes))]
        self._barred = [
            merged([*spans, *map(_span_round, turns)])
            for spans, turns in zip(barred, self.turns, strict=True)
        ]
        self.fire_mains = self._fire_mains()
        self._equip_nodes()
        self._lower_for_valves()
        marks = list(self._located())
        for mark, index, along_m in marks:
            if mark.action != "remove":
                self._add(mark, index, along_m)
        mouths = street_mouths(town, water, self.fire_mains)
        for index in self.fire_mains:
            self._add_branches(index, mouths[index])
            self._add_hydrants(index)
        self._add_air_valves()
        for index in range(len(graph.pipes)):
            self._add_section_valves(index)
            self._add_valves_between_hydrants(index)
        for section in repair_sections(self.stretches()):
            self._add_washouts(section)
        for mark, index, along_m in marks:
            if mark.action == "remove" and not self._remove(mark.kind, index, along_m):
                report.warn("nothing_to_remove", WaterFitting.LAYER, mark, kind=mark.kind)

    def line_of(self, index: int) -> list[tuple[float, Site]]:
        """The pipe's wells with their distances, those of its nodes included."""
        pipe = self._graph.pipes[index]
        between = sorted(
            ((site.along_m, site) for site in self.along[index]), key=lambda one: one[0]
        )
        return [
            (0.0, self.at_nodes[pipe.start]),
            *between,
            (pipe.length_m, self.at_nodes[pipe.end]),
        ]

    def stretches(self) -> list[Stretch]:
        indices = range(len(self._graph.pipes))
        return [one for index in indices for one in stretches_of(index, self.line_of(index))]

    def _fire_mains(self) -> list[int]:
        """Mains through housing; where no district tells, all mains but the sources' feeds."""
        water, found = self._water, []
        is_built = water.draws.reduced_lengths_m.any(axis=0)
        is_told = is_built.any()
        for index, pipe in enumerate(self._graph.pipes):
            needs_hydrants = is_built[index] if is_told else index not in water.network.feeds
            if not needs_hydrants:
                continue
            if water.sizes[index].flange_dn > LARGEST_HYDRANT_MAIN_DN:
                self._report.note("needs_hydrant_line", WaterPipe.LAYER, pipe)
            else:
                found.append(index)
        return found

    def _thrust_if_socketed(self, index: int) -> set[str]:
        return {THRUST} if is_socketed(self._town.norms, self._water.sizes[index]) else set()

    def _position(self, index: int, along_m: float) -> XY:
        """Distances go by the pipe's length, which may be typed and differ from its line's."""
        pipe = self._graph.pipes[index]
        return pipe.point_at(along_m / pipe.length_m)

    def _turns(self, index: int) -> list[Site]:
        pipe = self._graph.pipes[index]
        return [
            Site(
                position=pipe.line.interpolate(on_map_m).coords[0],
                along_m=on_map_m * pipe.length_m / pipe.line.length,
                wanted=self._thrust_if_socketed(index),
                turn_deg=angle_deg,
            )
            for on_map_m, angle_deg in turns_of(pipe.line, _WOBBLE_M)
            if abs(angle_deg) > JOINT_PLAY_DEG
        ]

    def _equip_nodes(self) -> None:
        graph, sizes, fire_mains = self._graph, self._water.sizes, set(self.fire_mains)
        sources = set(self._water.network.sources)
        for node, (site, pipes) in enumerate(zip(self.at_nodes, graph.pipes_at, strict=True)):
            # On a plain run one valve parts the two repair sections.
            is_plain_run = len(pipes) == 2 and node not in sources
            site.valves = set(pipes[:1] if is_plain_run else pipes)
            for index in pipes:
                site.wanted |= self._thrust_if_socketed(index)
            if node in sources:
                continue
            largest_dn = max(sizes[index].flange_dn for index in pipes)
            if fire_mains.intersection(pipes) and largest_dn <= LARGEST_HYDRANT_MAIN_DN:
                site.wanted.add(HYDRANT)

    def _lower_for_valves(self) -> None:
        """A stem takes the mains down at its node, which may leave a summit beside it."""
        graph, sizes, highest_m = self._graph, self._water.sizes, []
        for node, site, pipes in zip(graph.nodes, self.at_nodes, graph.pipes_at, strict=True):
            run_dn, valve_dn = (
                max(sizes[i].flange_dn for i in own) for own in (pipes, site.valves)
            )
            headroom_mm = valve_headroom_mm(self._town.norms, run_dn, valve_dn)
            highest_m.append(highest_underside_m(node.ground_m, headroom_mm))
        meet_at_nodes(self._water, self.lays, highest_m)

    def _located(self) -> Iterator[tuple[WaterFitting, int, float]]:
        marks = self._town.layers.water_fittings
        mains = shapely.STRtree([pipe.line for pipe in self._graph.pipes] if marks else [])
        for mark in marks:
            point = shapely.Point(mark.position)
            if len(near := mains.query_nearest(point, max_distance=_MARK_REACH_M)):
                index = int(near.min())
                yield mark, index, distance_along(self._graph.pipes[index], point)
            else:
                self._report.warn("fitting_off_main", WaterFitting.LAYER, mark, limit=_MARK_REACH_M)

    def _site(self, index: int, along_m: float, reach_m: float, is_pinned: bool = False) -> Site:
        """The nearest well within reach, or a new one, clear of turns and of what it crosses."""
        pipe = self._graph.pipes[index]
        along_m = along_m if is_pinned else cleared(along_m, self._barred[index])
        along_m = round(min(max(along_m, 0.0), pipe.length_m), 2)
        at_m, site = min(self.line_of(index), key=lambda one: abs(one[0] - along_m))
        if abs(at_m - along_m) > reach_m:
            site = Site(self._position(index, along_m), along_m, self._thrust_if_socketed(index))
            self.along[index].append(site)
        return site

    def _add(self, mark: WaterFitting, index: int, along_m: float) -> None:
        if mark.kind == THRUST:
            site = self._thrust_site(index, along_m)
        elif mark.kind == BRANCH:
            site = self._branch_site(index, along_m, mark.position)
        else:
            site = self._site(index, along_m, _SAME_WELL_M, is_pinned=True)
        site.wanted.add(mark.kind)
        if mark.kind == VALVE:
            site.valves.add(index)

    def _thrust_site(self, index: int, along_m: float) -> Site:
        """The nearest turn or well, or else a new place on the straight."""
        turns = [(turn.along_m, turn) for turn in self.turns[index]]
        at_m, site = min(turns + self.line_of(index), key=lambda one: abs(one[0] - along_m))
        if abs(at_m - along_m) > _SHARED_WELL_M:
            site = Site(self._position(index, along_m), along_m, turn_deg=0)
            self.turns[index].append(site)
        return site

    def _branch_site(self, index: int, along_m: float, towards: XY) -> Site:
        site = self._site(index, along_m, _SAME_WELL_M, is_pinned=True)
        if site not in self.along[index]:  # a node's ports are for its mains, so stand off it
            middle_m = self._graph.pipes[index].length_m / 2
            from_middle_m = middle_m - 2 * _SAME_WELL_M
            along_m = middle_m + from_middle_m if along_m > middle_m else middle_m - from_middle_m
            site = self._site(index, along_m, 0.0, is_pinned=True)
        foot, ahead = self._position(index, along_m), self._position(index, along_m + 1)
        is_left = turn_deg(bearing_deg(foot, ahead), bearing_deg(foot, towards)) >= 0
        site.branches.add(LEFT if is_left else RIGHT)
        return site

    def _holds(self, site: Site, kind: str, index: int) -> bool:
        if kind == VALVE:
            return index in site.valves
        if kind == THRUST and site in self.along[index] and len(site.branches) != 1:
            return False  # between nodes only a tee has a block
        return kind in site.wanted

    def _remove(self, kind: str, index: int, along_m: float) -> bool:
        """Whether there was one within reach."""
        turns = [(turn.along_m, turn) for turn in self.turns[index]]
        holding = [
            (abs(at_m - along_m), site)
            for at_m, site in self.line_of(index) + turns
            if self._holds(site, kind, index)
        ]
        if kind == VALVE and not any(gap_m <= _MARK_REACH_M for gap_m, _ in holding):
            # A plain run's one valve serves both of its pipes.
            holding = [
                (abs(at_m - along_m), site)
                for at_m, site in self.line_of(index)
                if len(site.valves) == 1
            ]
        gap_m, site = min(holding, key=lambda one: one[0], default=(math.inf, None))
        if site is None or gap_m > _MARK_REACH_M:
            return False
        site.wanted.discard(kind)
        if kind == VALVE:
            site.valves = site.valves - {index} if index in site.valves else set()
        if kind in (VALVE, WASHOUT):
            site.has_near_valve = False
        if kind == BRANCH:
            site.branches.clear()
        if site in self.along[index] and not site.wanted - {THRUST}:
            self.along[index].remove(site)
        return True

    def _add_branches(self, index: int, mouths: Sequence[tuple[float, int]]) -> None:
        """With no streets to go by, at every second hydrant."""
        pipe = self._graph.pipes[index]
        if not self._town.layers.streets and self._town.housing:
            gaps = math.ceil(pipe.length_m / self._town.settings.water.hydrant_spacing_m - 1e-9)
            mouths = [
                (pipe.length_m * n / gaps, side)
                for n in range(2, gaps - 1, 2)
                for side in (LEFT, RIGHT)
            ]
        for along_m, side in mouths:
            if _BRANCH_FROM_NODE_M < along_m < pipe.length_m - _BRANCH_FROM_NODE_M:
                site = self._site(index, along_m, _SHARED_WELL_M)
                if site in self.along[index]:
                    site.wanted |= {BRANCH, HYDRANT}
                    site.branches.add(side)

    def _add_hydrants(self, index: int) -> None:
        spacing_m, line = self._town.settings.water.hydrant_spacing_m, self.line_of(index)
        fixed_m = [
            at_m for at_m, site in line if HYDRANT in site.wanted or at_m in (0, line[-1][0])
        ]
        pipe = self._graph.pipes[index]
        for end, node, sign in ((0, pipe.start, -1), (-1, pipe.end, 1)):
            # Where the node has no hydrant, its pipes share the gap across it.
            if HYDRANT not in self.at_nodes[node].wanted and len(self._graph.pipes_at[node]) > 1:
                fixed_m[end] += sign * spacing_m / 2
        for first_m, last_m in pairwise(fixed_m):
            for along_m in spaced(first_m, last_m, spacing_m, self._barred[index]):
                self._site(index, along_m, _SAME_HYDRANT_M).wanted.add(HYDRANT)

    def _add_air_valves(self) -> None:
        """At the summits of the whole network. A source lets the air out itself."""
        profile = Profile(self.stretches(), self.lays)
        if profile.is_level:
            return
        sources = {self.at_nodes[node] for node in self._water.network.sources}
        for summit in profile.extremes(UP):
            if sources.isdisjoint(summit.wells):
                line = [site for _, site in self.line_of(summit.point.pipe)]
                self._well_for(AIR_VALVE, summit, line).wanted.add(AIR_VALVE)

    def _add_washouts(self, section: Sequence[Stretch]) -> None:
        """At each low point of a repair section.

        One in the well that ends the section stands between valves, so that it drains this
        section while its neighbours stay full.
        """
        wells = [site for stretch in section for site in stretch.ends]
        inner = {site for stretch in section for site in stretch.open_ends}
        for low in Profile(section, self.lays).extremes(DOWN):
            site = self._well_for(WASHOUT, low, wells)
            site.wanted.add(WASHOUT)
            if site in inner or site not in wells:
                continue
            if site in self._node_of:
                site.valves.update(self._graph.pipes_at[self._node_of[site]])
            else:
                site.has_near_valve = True

    def _well_for(self, kind: str, extreme: Extreme, neighbours: Sequence[Site]) -> Site:
        """One that has the fitting already, or any at that level, before a new well."""
        pipe, along_m = extreme.point.pipe, extreme.point.along_m
        place = self._position(pipe, along_m)
        near = [site for site in neighbours if math.dist(site.position, place) < _SHARED_WELL_M]
        fitted = [site for site in (*extreme.wells, *near) if kind in site.wanted]
        return next(iter(fitted or extreme.wells), None) or self._site(
            pipe, along_m, _SHARED_WELL_M
        )

    def _add_section_valves(self, index: int) -> None:
        """They cut a long main into repair sections. A twin main gets a link at each."""
        pipe, outages = self._graph.pipes[index], self._water.outages
        twin = outages.twins.get(index) if outages else None
        sections = twin.sections if twin else math.ceil(pipe.length_m / _LONGEST_SECTION_M)
        for step in range(1, sections):
            site = self._site(index, pipe.length_m * step / sections, _SHARED_WELL_M)
            site.valves.add(index)
            site.wanted.add(VALVE)
            if twin and site in self.along[index]:
                site.wanted.add(LINK)
                site.has_near_valve = True

    def _add_valves_between_hydrants(self, index: int) -> None:
        """A node's hydrant is shut off with a pipe that has no valve at that node."""
        line = [site for _, site in self.line_of(index)]
        stretches: list[list[Site]] = [[]]
        for site in line:
            is_end = site is line[0] or site is line[-1]
            if HYDRANT in site.wanted and not (is_end and index in site.valves):
                stretches[-1].append(site)
            if not is_end and index in site.valves:
                stretches.append([])
        for hydrants in stretches:
            count = math.ceil(len(hydrants) / MOST_HYDRANTS_SHUT)
            for step in range(1, count):
                site = hydrants[round(len(hydrants) * step / count) - 1]
                site.valves.add(index)
                site.wanted.add(VALVE)


def _span_round(turn: Site) -> Span:
    return turn.along_m - _CLEAR_OF_TURN_M, turn.along_m + _CLEAR_OF_TURN_M
