"""Diameter, slope and levels of each section, chosen in turn going downstream."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from hydraulics.features import SewerPipe
from hydraulics.sewer.channel import Channel, channel_of
from hydraulics.sewer.depths import connection_depth_m, least_depth_m
from hydraulics.sewer.flows import Flow
from hydraulics.sewer.tree import SewerTree, kind_of
from hydraulics.terrain import Floats
from hydraulics.topology.graph import Pipe
from hydraulics.topology.ground import GroundLine
from hydraulics.town import Town

_SLOPE_STEP = 0.0001
_STEEPEST = 0.3
_SLOPE_WORTH_A_SIZE = 0.0015  # a larger pipe must save this much fall to be taken
_DEPTH_WORTH_A_DROP_M = 0.3


@dataclass(frozen=True)
class Grade:
    channel: Channel
    slope: float
    filling: float
    velocity_ms: float
    invert_start_m: float
    invert_end_m: float

    @property
    def water_depth_m(self) -> float:
        return self.filling * self.channel.diameter_m


def grade_tree(
    town: Town, tree: SewerTree, grounds: Sequence[GroundLine], flows: Sequence[Flow]
) -> tuple[Grade, ...]:
    grades: dict[int, Grade] = {}
    for index in tree.downstream_order:
        pipe = tree.graph.pipes[index]
        is_lifted = kind_of(tree.graph.nodes[pipe.start]) == "station"
        inlets = [] if is_lifted else [grades[inlet] for inlet in tree.inlets[pipe.start]]
        section = _Section(town, pipe, grounds[index], flows[index].design_ls, inlets)
        grades[index] = section.best_grade()
    return tuple(grades[index] for index in range(len(grounds)))


def typed_inverts_m(pipe: Pipe[SewerPipe]) -> tuple[float | None, float | None]:
    """The typed levels at this section's ends; a line cut at tees shares them out."""
    upper_m, lower_m = pipe.feature.invert_start_m, pipe.feature.invert_end_m
    first, last = pipe.span
    is_traced_upstream = first > last
    if is_traced_upstream:
        first, last = 1 - first, 1 - last
    if upper_m is None or lower_m is None:
        return (upper_m if first < 1e-6 else None), (lower_m if last > 1 - 1e-6 else None)
    if is_traced_upstream and upper_m < lower_m:  # typed for the line as drawn
        upper_m, lower_m = lower_m, upper_m
    start_m, end_m = np.interp([first, last], [0, 1], [upper_m, lower_m]).round(6)
    return float(start_m), float(end_m)


@dataclass(frozen=True)
class _Section:
    town: Town
    pipe: Pipe[SewerPipe]
    ground: GroundLine
    flow_ls: float
    inlets: Sequence[Grade]

    def best_grade(self) -> Grade:
        """The smallest pipe that works and needs hardly more fall than the flattest."""
        grades = [self._grade(channel) for channel in self._channels()]
        working = [grade for grade in grades if self._works(grade)]
        if not working:
            fitting = [grade for grade in grades if grade.filling <= grade.channel.max_filling]
            return fitting[0] if fitting else grades[-1]
        flattest = min(grade.slope for grade in working)
        return next(grade for grade in working if grade.slope <= flattest + _SLOPE_WORTH_A_SIZE)

    def _channels(self) -> list[Channel]:
        settings, typed = self.town.settings.sewer, self.pipe.feature
        least_mm = max([settings.min_diameter_mm, *(i.channel.diameter_mm for i in self.inlets)])
        listed = [row["diameter_mm"] for row in self.town.norms["sewer_limits"].rows]
        sizes = [size for size in listed if size >= least_mm] or [least_mm]
        if typed.diameter_mm:
            sizes = [typed.diameter_mm]
        elif self._is_unchecked:
            sizes = sizes[:1]
        channels = []
        for size in sizes:
            channel = channel_of(size, typed.material, settings, self.town.norms)
            channels.append(channel)
            carries = channel.slope_for_filling(self.flow_ls, channel.max_filling)
            if carries < channel.min_slope / 4 and typed.slope is None:
                break  # anything larger would run nearly empty
        return channels

    @property
    def _is_unchecked(self) -> bool:
        return self.flow_ls <= self.town.settings.sewer.unchecked_flow_ls

    def _works(self, grade: Grade) -> bool:
        channel = grade.channel
        least_ms = 0.0 if self._is_unchecked else channel.min_velocity_ms
        return (
            grade.filling <= channel.max_filling + 1e-6
            and least_ms - 1e-6 <= grade.velocity_ms <= channel.max_velocity_ms + 1e-6
            and grade.slope >= channel.min_slope - 1e-9
        )

    def _grade(self, channel: Channel) -> Grade:
        length_m = self.pipe.length_m
        start_m, end_m = typed_inverts_m(self.pipe)
        if start_m is not None and end_m is not None:
            slope = (start_m - end_m) / length_m
        else:
            slope = self.pipe.feature.slope or self._slope(channel, start_m, end_m)
        filling, velocity_ms = channel.flow_state(self.flow_ls, slope)
        # Levels are kept to the centimetre, so that the printed ones add up by hand.
        fall_m = round(slope * length_m + 1e-9, 2)
        if start_m is None and end_m is not None:
            start_m = round(end_m + fall_m, 6)
        elif start_m is None:
            under_ground_m = (self._ceiling_m(channel) + fall_m * self._shares).min()
            start_m = _floor_cm(min(under_ground_m, self._under_inlets_m(channel, filling)))
        if end_m is None:
            end_m = round(start_m - fall_m, 6)
        return Grade(channel, slope, filling, velocity_ms, start_m, end_m)

    def _slope(self, channel: Channel, start_m: float | None, end_m: float | None) -> float:
        """The slope that keeps the pipe shallowest, within what the flow allows."""
        least, most = self._slope_limits(channel)
        ceiling_m = self._ceiling_m(channel, for_connections=start_m is None and end_m is None)
        from_start_m = self.ground.distances_m
        to_end_m = self.pipe.length_m - from_start_m
        if start_m is None:
            filling = channel.flow_state(self.flow_ls, least)[0]
            ceiling_m[0] = _floor_cm(min(ceiling_m[0], self._under_inlets_m(channel, filling)))
        else:
            # A start typed too shallow regains its cover over the section, not in one dive.
            ceiling_m += max(0.0, start_m - ceiling_m[0]) * (1 - self._shares)
            ceiling_m[0] = start_m
        from_top = max(least, ((ceiling_m[0] - ceiling_m[1:]) / from_start_m[1:]).max())
        highest_end_m = (ceiling_m - least * to_end_m).min() if end_m is None else end_m
        extra_depth_m = highest_end_m - (ceiling_m[0] - from_top * self.pipe.length_m)
        if start_m is not None or (end_m is None and extra_depth_m <= _DEPTH_WORTH_A_DROP_M):
            return min(_stepped(from_top, math.ceil), most)
        # Starting lower, behind a drop, keeps the rest of the pipe and all below it higher.
        from_end = ((ceiling_m[:-1] - highest_end_m) / to_end_m[:-1]).min()
        return min(max(_stepped(from_end, math.floor), least), most)

    def _slope_limits(self, channel: Channel) -> tuple[float, float]:
        least = max(channel.min_slope, channel.slope_for_filling(self.flow_ls, channel.max_filling))
        if not self._is_unchecked:
            least = max(least, channel.slope_for_velocity(self.flow_ls, channel.min_velocity_ms))
        least = _stepped(min(least, _STEEPEST), math.ceil)
        most = min(_STEEPEST, channel.slope_for_velocity(self.flow_ls, channel.max_velocity_ms))
        return least, max(least, _stepped(most, math.floor))

    @property
    def _shares(self) -> Floats:
        return self.ground.distances_m / self.pipe.length_m

    def _ceiling_m(self, channel: Channel, for_connections: bool = True) -> Floats:
        """The highest invert at each point of the ground line."""
        settings = self.town.settings
        ceiling_m = self.ground.levels_m - least_depth_m(channel.diameter_mm, settings)
        if for_connections:
            depth_m = connection_depth_m(channel.diameter_mm, settings)
            ceiling_m[[0, -1]] = self.ground.levels_m[[0, -1]] - depth_m
        return ceiling_m

    def _under_inlets_m(self, channel: Channel, filling: float) -> float:
        """Crown to crown, or by water level where that is lower; never above an inlet."""
        return min(
            (
                inlet.invert_end_m
                + min(
                    0.0,
                    inlet.channel.diameter_m - channel.diameter_m,
                    inlet.water_depth_m - filling * channel.diameter_m,
                )
                for inlet in self.inlets
            ),
            default=math.inf,
        )


def _floor_cm(level_m: float) -> float:
    return math.floor(level_m * 100 + 1e-6) / 100


def _stepped(slope: float, rounding: Callable[[float], int]) -> float:
    return round(rounding(round(slope / _SLOPE_STEP, 6)) * _SLOPE_STEP, 6)
