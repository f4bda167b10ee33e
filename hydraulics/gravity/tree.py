"""A gravity network as a tree: its collectors, and what drains into what."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from hydraulics.inputs.features import SewerNode, SewerPipe
from hydraulics.site.topology.graph import Graph, Node, Pipe, Route

SewerGraph = Graph[SewerNode, SewerPipe]
PRESSURE, SIPHON = "pressure", "siphon"


@dataclass(frozen=True)
class SewerTree:
    graph: SewerGraph  # every pipe starts at its upper end

    @cached_property
    def inlets(self) -> tuple[tuple[int, ...], ...]:
        """The pipes into each node, the one with the longest way above it first."""
        inlets: list[list[int]] = [[] for _ in self.graph.nodes]
        reach_m: dict[int, float] = {}
        for index in self.downstream_order:
            pipe = self.graph.pipes[index]
            above_m = max((reach_m[i] for i in inlets[pipe.start]), default=0.0)
            reach_m[index] = above_m + pipe.length_m
            inlets[pipe.end].append(index)
        return tuple(
            tuple(sorted(found, key=lambda i: (-reach_m[i], self.graph.pipes[i].position)))
            for found in inlets
        )

    @cached_property
    def ends(self) -> tuple[int, ...]:
        starts = {pipe.start for pipe in self.graph.pipes}
        return tuple(node for node in range(len(self.graph.nodes)) if node not in starts)

    @cached_property
    def downstream_order(self) -> tuple[int, ...]:
        """Every pipe after all the pipes above it."""
        return tuple(pipe for _, pipe in self.graph.walk(self.ends)[::-1] if pipe is not None)

    @cached_property
    def collectors(self) -> tuple[Route, ...]:
        """The main collector, which is the longest, then its side collectors from the top down."""
        mains = [self._collector_above(self.inlets[end][0]) for end in self.ends]
        found = sorted(mains, key=lambda r: -sum(self.graph.pipes[i].length_m for i in r.pipes))
        for route in found:
            sides = route.nodes if route in mains else route.nodes[:-1]
            found += [self._collector_above(i) for node in sides for i in self.inlets[node][1:]]
        return tuple(found)

    def kind_of_pipe(self, index: int) -> str | None:
        return self.graph.pipes[index].feature.kind

    def _collector_above(self, last: int) -> Route:
        pipes = [last]
        while above := self.inlets[self.graph.pipes[pipes[-1]].start]:
            pipes.append(above[0])
        pipes.reverse()
        nodes = [self.graph.pipes[i].start for i in pipes] + [self.graph.pipes[last].end]
        return Route(tuple(nodes), tuple(pipes))


def kind_of(node: Node[SewerNode]) -> str:
    return node.feature.kind if node.feature else "manhole"


def spaced_points(graph: SewerGraph) -> list[int]:
    """The design points that only divide a long line, and that the user did not put there."""
    return [
        node
        for node, pipes in enumerate(graph.pipes_at)
        if len(pipes) == 2
        and graph.nodes[node].feature is None
        and graph.pipes[pipes[0]].fid == graph.pipes[pipes[1]].fid
    ]


def typed_inverts_m(pipe: Pipe[SewerPipe]) -> tuple[float | None, float | None]:
    """The typed levels at this section's ends; a line cut at tees shares them out."""
    upper_m, lower_m = pipe.feature.invert_start_m, pipe.feature.invert_end_m
    first, last = pipe.span
    is_traced_upstream = first > last
    if is_traced_upstream:
        first, last = 1 - first, 1 - last
    if upper_m is None or lower_m is None:
        return (upper_m if first < 1e-6 else None), (lower_m if last > 1 - 1e-6 else None)
    if is_traced_upstream and upper_m < lower_m and pipe.feature.kind != PRESSURE:
        upper_m, lower_m = lower_m, upper_m  # typed for the line as drawn
    start_m, end_m = np.interp([first, last], [0, 1], [upper_m, lower_m]).round(6)
    return float(start_m), float(end_m)
