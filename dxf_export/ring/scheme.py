"""The scheme of a ring or of a stretch of it: wells, runs, branches and their labels."""

from __future__ import annotations

import cmath
import math
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from itertools import pairwise

import shapely
from shapely.geometry.base import BaseGeometry

from dxf_export.kit.canvas import LARGE, NORMAL, SMALL, Canvas, polar
from dxf_export.kit.labels import Label, Labeller
from dxf_export.kit.paper import Zone
from dxf_export.marks import chamber_mark, hydrant_mark, water_pipe_layer, well_mark
from dxf_export.ring.layout import Anchor, Chain, is_closed
from dxf_export.ring.wells import Sketch, body_offset_mm, draw_well, outline_of, reach_mm
from hydraulics.detailing.assembly import BRANCH, LINK, MAIN, SOURCE, THRUST, TWIN, WASHOUT, Arm
from hydraulics.detailing.design import Turn
from hydraulics.detailing.parts import Part
from hydraulics.detailing.wells import Well
from hydraulics.inputs.features import XY
from hydraulics.site.topology.graph import bearing_deg
from hydraulics.water.design import WaterDesign
from hydraulics.water.network import kind_of
from styles.wording import Wording

_BRANCH_MM = 14


class Scheme:
    def __init__(
        self, canvas: Canvas, zone: Zone, water: WaterDesign, chain: Chain, say: Wording
    ) -> None:
        self._sketch, self._chain = Sketch(canvas, chain.zoom), chain
        self._zone, self._water, self._say = zone, water, say
        self._marks: list[tuple[Label, XY, float]] = []
        self._titles: list[tuple[Label, shapely.Polygon]] = []
        self._runs: dict[int, list[shapely.LineString]] = {}

    def draw(self, positions: Mapping[Part, int]) -> list[BaseGeometry]:
        """Returns all that it drew, labels included."""
        anchors, points = self._chain.anchors, self._chain.points
        closed = is_closed(anchors)
        steps = list(pairwise(range(len(anchors))))
        ports: list[dict[str, list[XY]]] = []
        for index, anchor in enumerate(anchors[: len(anchors) - closed]):
            neighbours = {}
            if index + 1 < len(anchors):
                neighbours["out"] = anchor.pipe, points[index + 1]
            if index or closed:
                before = (index - 1) % len(steps)
                neighbours["in"] = anchors[before].pipe, points[before]
            with self._called_out(self._is_new(anchor)):
                ports.append(self._draw_anchor(anchor, points[index], neighbours))
        for first, second in steps:
            with self._called_out(anchors[first].pipe in self._water.graph.new_pipes):
                self._draw_run(
                    anchors[first], ports[first]["out"], ports[second % len(ports)]["in"]
                )
        return self._annotate(positions, shapely.MultiPoint(points).centroid.coords[0])

    def _is_new(self, anchor: Anchor) -> bool:
        graph = self._water.graph
        if isinstance(anchor.item, Well) and anchor.item.node is not None:
            return anchor.item.node in graph.new_nodes
        return anchor.pipe is None or anchor.pipe in graph.new_pipes

    @contextmanager
    def _called_out(self, is_new: bool) -> Iterator[None]:
        """What stands on an existing main is drawn, but has no position in the specification."""
        before = len(self._sketch.callouts)
        yield
        if not is_new:
            del self._sketch.callouts[before:]

    def _draw_anchor(
        self,
        anchor: Anchor,
        at: XY,
        neighbours: Mapping[str, tuple[int | None, XY]],
    ) -> dict[str, list[XY]]:
        """Returns the start of the route's pipe on each side."""
        item, sketch = anchor.item, self._sketch
        if anchor.is_repeat:
            text = self._say("ring.elsewhere", name=item.name if isinstance(item, Well) else "")
            self._marks.append((Label([text], NORMAL), at, 0.0))
            return {side: [at] for side in neighbours}
        if isinstance(item, Turn):
            _, toward = neighbours.get("in") or neighbours["out"]
            angle_deg = bearing_deg(at, toward)
            outside = -sum(
                cmath.rect(1, math.radians(bearing_deg(at, to))) for _, to in neighbours.values()
            )
            outside_deg = (
                math.degrees(cmath.phase(outside)) if abs(outside) > 0.05 else angle_deg + 90
            )
            for number, part in enumerate(item.parts):
                if part.kind == THRUST:
                    sketch.part(part, at, outside_deg, sketch.zoom, 2.6)
                else:
                    sketch.part(
                        part,
                        polar(at, angle_deg, (3 + 6 * number) * sketch.zoom),
                        angle_deg,
                        sketch.zoom,
                    )
            return {side: [at] for side in neighbours}

        quarters = {arm.pipe: arm.quarter for arm in item.assembly.arms if arm.role == MAIN}
        pull = sum(
            cmath.rect(1, math.radians(bearing_deg(at, toward) - 90 * quarters[pipe]))
            for pipe, toward in neighbours.values()
        )
        axis_deg = 90 * round(math.degrees(cmath.phase(pull)) / 90)
        sides = {pipe: side for side, (pipe, _) in neighbours.items()}
        for arm in item.assembly.arms:
            # The route leaves by the side of one body in a row: that body stands on its line.
            if arm.role == MAIN and arm.pipe in sides and arm.quarter % 2:
                at = polar(at, axis_deg, -body_offset_mm(item, arm.body) * sketch.zoom)
                break
        ports = {}
        for arm, start in draw_well(sketch, item, at, axis_deg):
            if arm.role == MAIN and arm.pipe in sides:
                ports[sides[arm.pipe]] = start
            else:
                self._draw_stub(item, arm, start, axis_deg)
        mark = ", ".join(
            filter(None, (self._say("ring.node", name=item.name), hydrant_mark(item, self._say)))
        )
        self._titles.append(
            (
                Label([mark, chamber_mark(item.chamber)], LARGE if sketch.zoom > 0.7 else NORMAL),
                outline_of(item, at, axis_deg, sketch.zoom),
            )
        )
        return ports

    def _draw_stub(self, well: Well, arm: Arm, start: list[XY], axis_deg: float) -> None:
        """The first stretch of a pipe that the scheme does not follow, and where it leads."""
        graph, say = self._water.graph, self._say
        if arm.role == SOURCE and well.node is not None:
            text = say(f"legend.water_{kind_of(graph, well.node)}")
        elif arm.role in (MAIN, TWIN) and well.node is not None and arm.pipe is not None:
            beyond = graph.nodes[graph.pipes[arm.pipe].other_end(well.node)].name
            text = say("ring.branch", diameter=self._water.sizes[arm.pipe].diameter_mm, name=beyond)
        elif arm.role in (BRANCH, LINK, WASHOUT):
            text = say(
                f"ring.stub_{arm.role}", diameter=max(arm.parts[-1].dn, arm.parts[-1].second)
            )
        else:
            return
        length = _BRANCH_MM * self._sketch.zoom * (1 if arm.pipe is not None else 0.4)
        tip = polar(start[-1], axis_deg + 90 * arm.quarter, length)
        self._sketch.pipe([start[0], tip])
        self._marks.append((Label([text], 3.0 if arm.pipe is not None else SMALL), tip, 0.0))

    def _draw_run(self, anchor: Anchor, leaving: list[XY], arriving: list[XY]) -> None:
        start, end = leaving[-1], arriving[-1]
        angle_deg, length = bearing_deg(start, end), math.dist(start, end)
        zoom = self._sketch.zoom
        reaches = [reach_mm(well) * zoom for well in anchor.wells]
        spare = (length - 2 * sum(reaches)) / (len(reaches) + 1)
        points, along, layer = list(leaving), 0.0, "WATER-PIPES"
        if anchor.pipe is not None:
            layer = water_pipe_layer(self._water.graph.pipes[anchor.pipe])
        for well, reach in zip(anchor.wells, reaches, strict=True):
            at = polar(start, angle_deg, along + spare + reach)
            along += spare + 2 * reach
            axis_deg = angle_deg + (0 if anchor.is_forward else 180) + well.assembly.axis_deg
            arms = draw_well(self._sketch, well, at, axis_deg)
            mains = (port[0] for arm, port in arms if arm.role == MAIN)
            behind, ahead = sorted(mains, key=lambda p: math.dist(p, start))
            self._sketch.pipe([*points, behind], layer)
            points = [ahead]
            for arm, port in arms:
                self._draw_stub(well, arm, port, axis_deg)
            label = Label([well_mark(well, self._say), chamber_mark(well.chamber)], NORMAL)
            self._titles.append((label, outline_of(well, at, axis_deg, zoom)))
        self._sketch.pipe([*points, *arriving[::-1]], layer)
        if anchor.pipe is not None:
            self._runs.setdefault(anchor.pipe, []).append(shapely.LineString([start, end]))

    def _annotate(self, positions: Mapping[Part, int], middle: XY) -> list[BaseGeometry]:
        say, sketch = self._say, self._sketch
        labeller = Labeller(sketch.canvas, self._zone, sketch.obstacles)
        for callout in (one for one in sketch.callouts if one.part in positions):
            label = Label([str(positions[callout.part])], NORMAL if sketch.zoom > 0.8 else SMALL)
            labeller.on_leader(label, callout.at, callout.toward_deg)
        for label, at, radius in self._marks:
            if not labeller.beside(label, at, radius + 1.5):
                labeller.on_leader(label, at, clear=radius)
        for label, outline in self._titles:
            centre = outline.centroid.coords[0]
            # Between the arms, and away from the ring first.
            outward_deg = 90 * round((bearing_deg(middle, centre) - 45) / 90) + 45
            for angle_deg in (outward_deg + turn for turn in (0, 90, -90, 180)):
                ray = shapely.LineString([centre, polar(centre, angle_deg, outline.length)])
                if labeller.on_leader(label, ray.intersection(outline).coords[-1], angle_deg):
                    break
        for index, runs in self._runs.items():
            size, pipe = self._water.sizes[index], self._water.graph.pipes[index]
            label = Label(
                [say("ring.run", diameter=size.diameter_mm, length=pipe.length_m)], NORMAL
            )
            run = max(runs, key=lambda line: line.length)
            if not labeller.along(label, run, (1.6, 4, 11, 15, 20, 26)):
                labeller.on_leader(label, run.interpolate(0.5, normalized=True).coords[0])
        return [*sketch.obstacles, *labeller.taken]
