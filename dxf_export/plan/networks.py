"""The designed networks on the plan, and their labels."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from itertools import product

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry
from shapely.ops import nearest_points, substring

from dxf_export.kit import symbols
from dxf_export.kit.canvas import NORMAL, Canvas, polar
from dxf_export.kit.labels import Label, Labeller
from dxf_export.kit.legend import Entry
from dxf_export.kit.paper import Zone
from dxf_export.marks import (
    hydrant_mark,
    plot_mark,
    sewer_pipe_layer,
    sewer_pipe_mark,
    water_pipe_layer,
    water_pipe_mark,
)
from dxf_export.plan.headworks import Headworks
from dxf_export.works import (
    gravity_outfalls,
    main_mark,
    main_stations,
    terminal_lifts,
    works_mark,
    works_nodes,
)
from hydraulics.detailing.wells import Well
from hydraulics.gravity.design import SewerDesign
from hydraulics.gravity.manholes import Manhole
from hydraulics.gravity.tree import PRESSURE
from hydraulics.inputs.features import XY, Consumer, position_of
from hydraulics.inputs.network import Network
from hydraulics.networks import FOUL, WATER
from hydraulics.site.topology.graph import bearing_deg
from hydraulics.storm.design import Storm
from hydraulics.water.design import WaterDesign
from hydraulics.water.draws import nearest_draw_nodes
from hydraulics.water.network import kind_of
from styles.wording import Wording, within

_LEAST_PLOT_MM2 = 120
_LINE_WELL_SIZE = 0.75
_LINE_MANHOLE_SIZE = 0.5
_LEAST_WELL_PITCH_MM = 2.0
_CLOSEST_INLETS_M, _LEAST_INLET_PITCH_MM = 50.0, 8.0
_WATER_SYMBOLS = {
    "station": symbols.WATER_STATION,
    "tower": symbols.TOWER,
    "reservoir": symbols.TOWER,
    "vessel": symbols.TOWER,
}
_DEVICE_SYMBOLS = {"booster": symbols.BOOSTER, "reducer": symbols.REDUCER}
_DEVICE_SETBACK_MM = 7
_CASING_HALF_WIDTH_MM = 0.9
_MANHOLE_TEXT_MM = 3.0
_SEWER_SYMBOLS = {"station": symbols.LIFT_STATION, "outfall": symbols.OUTFALL}
_SCHEMATIC_MAINS_MM = 65, 50, 35, 20  # the longest that fits is drawn
_BREAK_FROM_WORKS_MM = 11
_ROOM_FOR_WORKS_MM = 25
_LEADER_SHARES = 0.3, 0.7, 0.12, 0.88  # of a pipe, where its middle has no room for a leader


@dataclass(frozen=True)
class _Wanted:
    label: Label
    shape: BaseGeometry  # a point or a line, on paper
    radius: float = 0.0
    is_optional: bool = False
    name: str = ""  # of a pipe, for the table of labels that found no room


class Networks:
    def __init__(self, canvas: Canvas, zone: Zone, say: Wording, is_brief: bool = False) -> None:
        self._is_brief = is_brief
        self._zone, self._window = zone, zone.box
        self._canvas, self._say, self._plain_say = canvas, say, say
        self._network: Network = FOUL
        self._wanted: list[_Wanted] = []
        self.obstacles: list[BaseGeometry] = []
        self.legend: list[Entry] = []

    def draw_water(self, water: WaterDesign, wells: Sequence[Well]) -> None:
        say, layer = self._say, WATER.cad_layer("TEXT")
        self.legend.append((WATER.cad_layer("PIPES"), say("legend.water")))
        for index, pipe in enumerate(water.graph.pipes):
            size = water_pipe_mark(water, index, say)[1]
            text = say("plan.water_pipe", size=size, length=pipe.length_m)
            lines = [pipe.name, text] if pipe.feature.name else [text]
            self._pipe(pipe.name, pipe.line, water_pipe_layer(pipe), Label(lines, layer=layer))
            if pipe.feature.is_existing:
                self._explain_existing(WATER)
        for index, device in water.network.devices.items():
            if device.kind in _DEVICE_SYMBOLS and self._holds(
                water.graph.nodes[device.outlet].position
            ):
                line = self._canvas.shape_on_paper(
                    water.graph.pipes[index].line_from(device.outlet)
                )
                back = min(_DEVICE_SETBACK_MM, line.length / 2)
                here, ahead = (line.interpolate(back * share).coords[0] for share in (1, 0.9))
                position, angle_deg = self._canvas.to_drawing(here), bearing_deg(here, ahead)
                self._symbol(_DEVICE_SYMBOLS[device.kind], device.kind, position, 1, angle_deg)
        for well in (well for well in wells if self._holds(well.position)):
            is_node = well.node is not None
            kind = "junction" if well.node is None else kind_of(water.graph, well.node)
            plain_well = (
                (symbols.HYDRANT_WELL, "hydrant") if well.hydrant else (symbols.WATER_WELL, "well")
            )
            symbol, key = (
                (_WATER_SYMBOLS[kind], f"water_{kind}") if kind in _WATER_SYMBOLS else plain_well
            )
            at = self._symbol(symbol, key, well.position, 1.0 if is_node else _LINE_WELL_SIZE)
            if is_node:
                text = say(f"mark.{key}", name=well.name) if kind in _WATER_SYMBOLS else well.name
                self._wanted.append(_Wanted(Label([text], NORMAL, layer), at, symbol.radius))
            if well.hydrant or not is_node:
                label = Label([hydrant_mark(well, say) or well.name], layer=layer)
                self._wanted.append(_Wanted(label, at, symbol.radius, is_optional=True))

    def draw_sewers(self, sewer: SewerDesign) -> None:
        network = self._turn_to(sewer)
        self.legend.append((network.cad_layer("PIPES"), self._say(f"legend.{network.key}")))
        for index in range(len(sewer.graph.pipes)):
            self._sewer_section(sewer, index)
        stations, works = main_stations(sewer), works_nodes(sewer)
        for node, manhole in enumerate(sewer.node_manholes):
            if not self._holds(manhole.position):
                continue
            if node in stations:
                self._building(
                    network, manhole, symbols.SEWAGE_STATION, "main_station", "main_station"
                )
            elif node in works:
                self._building(network, manhole, symbols.WORKS, "works", "works_at")
            else:
                self._design_point(network, manhole)
        self._explain((symbols.FLOW_ARROW.of(network), self._say("legend.flow")))
        for one in sewer.crossings:
            if one.casing and one.casing.on == "sewer" and self._holds(one.obstacle.position):
                pipe, half_m = sewer.graph.pipes[one.pipe], one.casing.length_m / 2
                ends = np.clip(
                    (one.obstacle.along_m + half_m * np.array([-1, 1])) / pipe.length_m, 0, 1
                )
                cased = self._canvas.shape_on_paper(substring(pipe.line, *ends, normalized=True))
                outline = cased.buffer(_CASING_HALF_WIDTH_MM, cap_style="flat")
                self._canvas.outline(outline, network.cad_layer("CASINGS"))

    def draw_inlets(self, storm: Storm) -> None:
        """Where the scale leaves room between them. Only those in hollows are lettered."""
        pitch_mm = math.dist(*map(self._canvas.to_paper, ((0, 0), (_CLOSEST_INLETS_M, 0))))
        for pair in storm.inlets if pitch_mm >= _LEAST_INLET_PITCH_MM else ():
            if self._holds(pair.position):
                at = self._symbol(symbols.INLETS, "inlets", pair.position, 1, pair.bearing_deg)
                if pair.is_in_hollow:
                    label = Label([self._say("mark.inlet", number=pair.number)], layer="STORM-TEXT")
                    self._wanted.append(_Wanted(label, at, 1.5, is_optional=True))

    def _turn_to(self, sewer: SewerDesign) -> Network:
        """From here on the words and the sewers' symbols are this network's."""
        self._network, self._say = sewer.network, within(self._plain_say, sewer.network.key)
        return sewer.network

    def _sewer_section(self, sewer: SewerDesign, index: int) -> None:
        say, network = self._say, sewer.network
        pipe, grade, manholes = (
            sewer.graph.pipes[index],
            sewer.grades[index],
            sewer.line_manholes[index],
        )
        size = sewer_pipe_mark(sewer, index, say)[1]
        lines = [pipe.name] if pipe.feature.name else []
        lines.append(say(f"plan.sewer_{grade.kind}", size=size, length=pipe.length_m))
        if not grade.lay:
            lines.append(f"i={say.short_number(grade.slope, 4)}")
        if self._is_brief:
            key = "plan.brief_pressure" if grade.kind == PRESSURE else "plan.brief"
            lines = [say(key, mark=say(f"network.{network.key}"), size=size)]
        layer = sewer_pipe_layer(sewer, index)
        line = self._pipe(
            pipe.name,
            pipe.line,
            layer,
            Label(lines, layer=network.cad_layer("TEXT")),
            is_spare=self._is_brief,
        )
        if line is None:
            return
        if pipe.feature.is_existing:
            self._explain_existing(network)
        elif grade.lay:
            self._explain((layer, say("legend.pressure")))
        if not self._is_brief and line.length / (len(manholes) + 1) >= _LEAST_WELL_PITCH_MM:
            for manhole in (one for one in manholes if self._holds(one.position)):
                self._symbol(symbols.MANHOLE, "manhole", manhole.position, _LINE_MANHOLE_SIZE)
        # Midway between two manholes, so that the arrow hides neither.
        stops_m = [0.0, *(manhole.along_m for manhole in manholes), pipe.length_m]
        middle = len(stops_m) // 2
        share = (stops_m[middle - 1] + stops_m[middle]) / 2 / pipe.length_m
        at, ahead = (line.interpolate(share * line.length + step).coords[0] for step in (0, 0.1))
        if self._holds(self._canvas.to_drawing(at)):
            arrow = symbols.FLOW_ARROW.of(network)
            self.obstacles.append(arrow.put(self._canvas, at, bearing_deg(at, ahead)))

    def _design_point(self, network: Network, manhole: Manhole) -> None:
        key = f"{network.key}_{manhole.kind}" if manhole.kind in _SEWER_SYMBOLS else "manhole"
        symbol = _SEWER_SYMBOLS.get(manhole.kind, symbols.MANHOLE)
        at = self._symbol(symbol, key, manhole.position)
        is_bare = key == "manhole" and (self._is_brief or not manhole.name[0].isdigit())
        text = manhole.name if is_bare else self._say(f"mark.{key}", name=manhole.name)
        height_mm = _MANHOLE_TEXT_MM if key == "manhole" else NORMAL
        label = Label([text], height_mm, network.cad_layer("TEXT"))
        self._wanted.append(_Wanted(label, at, symbol.radius))

    def _building(
        self, network: Network, manhole: Manhole, symbol: symbols.Symbol, key: str, mark: str
    ) -> None:
        at = self._symbol(symbol, key, manhole.position)
        text = self._say(f"mark.{mark}", name=manhole.name)
        self._wanted.append(
            _Wanted(Label([text], NORMAL, network.cad_layer("TEXT")), at, symbol.radius)
        )

    def draw_works(self, sewer: SewerDesign, utilities: Sequence[BaseGeometry]) -> None:
        """From each end of the sewer a line, with a break, to works whose place is not known."""
        network = self._turn_to(sewer)
        canvas, say, text_layer = self._canvas, self._say, network.cad_layer("TEXT")
        lifts = terminal_lifts(sewer)
        for node in (*lifts, *sorted(gravity_outfalls(sewer))):
            if not self._holds(position := sewer.graph.nodes[node].position):
                continue
            lift, origin = lifts.get(node), canvas.to_paper(position)
            angle_deg, length_mm = self._freest_way(origin, utilities)
            rim_mm = (symbols.SEWAGE_STATION if lift else symbols.OUTFALL).radius
            start, gap, end = (
                polar(origin, angle_deg, along_mm)
                for along_mm in (rim_mm, length_mm - _BREAK_FROM_WORKS_MM, length_mm)
            )
            layer = network.cad_layer("PRESSURE" if lift else "MANHOLES")
            canvas.line([start, end], layer)
            self.obstacles.append(shapely.LineString([start, end]))
            if lift:
                self._explain((layer, say("legend.pressure")))
                label = Label([main_mark(lift, say)], layer=text_layer)
                self._wanted.append(_Wanted(label, shapely.LineString([start, gap])))
            self._symbol(symbols.BREAK, "break", canvas.to_drawing(gap), angle_deg=angle_deg)
            at = self._symbol(symbols.WORKS, "works", canvas.to_drawing(end))
            lines = works_mark(lift, say) if lift else [say("mark.works")]
            self._wanted.append(_Wanted(Label(lines, NORMAL, text_layer), at, symbols.WORKS.radius))

    def add_headworks(self, headworks: Headworks) -> None:
        self.obstacles += headworks.shapes
        self.legend += [entry for entry in headworks.legend if entry not in self.legend]
        for text, at, radius in headworks.marks:
            label = Label([text], NORMAL, WATER.cad_layer("TEXT"))
            self._wanted.append(_Wanted(label, shapely.Point(at), radius))

    def _freest_way(self, start: XY, utilities: Sequence[BaseGeometry]) -> tuple[float, float]:
        """The angle and length of a line that stays on the map, and ends far from all else."""
        taken = shapely.STRtree([*self.obstacles, *map(self._canvas.shape_on_paper, utilities)])
        inner = self._window.buffer(-symbols.WORKS.radius)

        def merit(way: tuple[float, float]) -> tuple[bool, int, float, float, float]:
            end = shapely.Point(polar(start, *way))
            line = shapely.LineString(
                [polar(start, way[0], 2 * symbols.SEWAGE_STATION.radius), end]
            )
            room_mm = end.distance(taken.geometries[taken.nearest(end)])
            crossed = len(taken.query(line, "dwithin", 2))
            return inner.contains(end), -crossed, min(room_mm, _ROOM_FOR_WORKS_MM), way[1], room_mm

        return max(product(range(0, 360, 15), _SCHEMATIC_MAINS_MM), key=merit)

    def draw_water_connections(self, water: WaterDesign, consumers: Sequence[Consumer]) -> None:
        buildings = [one for one in consumers if one.is_building]
        nodes = nearest_draw_nodes(water.network, [one.position for one in buildings])
        for building, node in zip(buildings, nodes, strict=True):
            self._connection(WATER, building, water.graph.nodes[node].position)

    def draw_sewer_connections(self, sewer: SewerDesign) -> None:
        """To the nearest manhole of the section that takes the building's sewage."""
        for one in (one for one in sewer.connections if one.consumer.is_building):
            head = sewer.node_manholes[sewer.graph.pipes[one.section].start]
            places = [manhole.position for manhole in (head, *sewer.line_manholes[one.section])]
            nearest = min(places, key=partial(math.dist, one.consumer.position))
            self._connection(sewer.network, one.consumer, nearest)

    def _connection(self, network: Network, building: Consumer, to: XY) -> None:
        line = self._canvas.shape_on_paper(shapely.LineString([building.position, to]))
        symbol = shapely.Point(line.coords[0]).buffer(symbols.PUBLIC_BUILDING.radius)
        well = shapely.Point(line.coords[-1]).buffer(symbols.WATER_WELL.radius)
        seen = line.difference(symbol.union(well)).intersection(self._window)
        if seen.length:
            layer = network.cad_layer("CONNECTIONS")
            self._canvas.outline(seen, layer)
            self.obstacles.append(seen)
            self._explain((layer, self._say(f"legend.{network.key}_connection")))

    def draw_plots(self, sewer: SewerDesign, labeller: Labeller) -> None:
        """Each with its number and area, and an arrow toward the sewer that it drains to."""
        arrow = symbols.PLOT_ARROW.of(self._turn_to(sewer))
        canvas, say, is_drawn = self._canvas, self._say, False
        for plot in sewer.plots:
            shape = canvas.shape_on_paper(plot.shape).intersection(self._window)
            if shape.area < _LEAST_PLOT_MM2:
                continue
            middle = shape.centroid if shape.contains(shape.centroid) else shape.point_on_surface()
            lines = [plot_mark(plot, say), say("plan.plot_area", area=plot.area_ha)]
            reach = shapely.distance(middle, shape.boundary)
            box = labeller.near(
                Label(lines, layer=sewer.network.cad_layer("PLOTS")), middle.coords[0], reach * 0.6
            )
            if plot.part is not None:
                canvas.outline(shape.simplify(0.3), "BASE-PLOT-BORDERS")
            if box is not None:
                is_drawn, at = True, box.centroid.coords[0]
                drain = canvas.shape_on_paper(sewer.graph.pipes[plot.section].line)
                angle_deg = bearing_deg(at, nearest_points(drain, box.centroid)[0].coords[0])
                ray = shapely.LineString([at, polar(at, angle_deg, 20)]).intersection(box).length
                if labeller.claim(
                    shapely.Point(tip := polar(at, angle_deg, ray + 2)).buffer(1.5, 2)
                ):
                    arrow.put(canvas, tip, angle_deg, 0.8)
        if is_drawn:
            self.legend.append((arrow, say("legend.plots")))

    def annotate(self, labeller: Labeller) -> list[tuple[str, XY]]:
        """Returns the labels that found no room, each with its place in project coordinates."""

        def closely(wanted: _Wanted) -> bool:
            if isinstance(wanted.shape, shapely.LineString):
                return bool(labeller.along(wanted.label, wanted.shape))
            return bool(labeller.beside(wanted.label, position_of(wanted.shape), wanted.radius + 1))

        def by_leader(wanted: _Wanted) -> bool:
            shape, points = wanted.shape, [position_of(wanted.shape)]
            if isinstance(shape, shapely.LineString):
                points += [
                    shape.interpolate(at, normalized=True).coords[0] for at in _LEADER_SHARES
                ]
            return any(labeller.on_leader(wanted.label, at, clear=wanted.radius) for at in points)

        needed = sorted((w for w in self._wanted if not w.is_optional), key=lambda w: -w.radius)
        crowded = [wanted for wanted in needed if not closely(wanted)]
        unplaced = [wanted for wanted in crowded if not by_leader(wanted)]
        for wanted in self._wanted:
            if wanted.is_optional:
                closely(wanted)
        return [
            (
                " ".join(dict.fromkeys((wanted.name, *wanted.label.lines))),
                self._canvas.to_drawing(position_of(wanted.shape)),
            )
            for wanted in unplaced
        ]

    def _holds(self, position: XY) -> bool:
        x, y = self._canvas.to_paper(position)
        return self._zone.left <= x <= self._zone.right and self._zone.bottom <= y <= self._zone.top

    def _pipe(
        self, name: str, line: shapely.LineString, layer: str, label: Label, is_spare: bool = False
    ) -> shapely.LineString | None:
        """Returns the whole line on paper, if any of it is seen. A mere stub gets no label."""
        on_paper = self._canvas.shape_on_paper(line)
        seen = on_paper if self._window.contains(on_paper) else on_paper.intersection(self._window)
        if not seen.length:
            return None
        self._canvas.outline(seen, layer)
        self.obstacles.append(seen)
        longest = max(shapely.get_parts(seen), key=lambda part: part.length)
        is_stub = longest.length < 0.4 * on_paper.length
        self._wanted.append(_Wanted(label, longest, is_optional=is_stub or is_spare, name=name))
        return on_paper

    def _symbol(
        self, symbol: symbols.Symbol, key: str, position: XY, size: float = 1, angle_deg: float = 0
    ) -> shapely.Point:
        at = self._canvas.to_paper(position)
        if symbol.layer.startswith(FOUL.cad_layer("")):
            symbol = symbol.of(self._network)
        self.obstacles.append(symbol.put(self._canvas, at, angle_deg, size))
        self._explain((symbol, self._say(f"legend.{key}")))
        return shapely.Point(at)

    def _explain_existing(self, network: Network) -> None:
        meaning = self._say("legend.existing", network=network.key)
        self._explain((network.cad_layer("EXISTING"), meaning))

    def _explain(self, entry: Entry) -> None:
        if entry not in self.legend:
            self.legend.append(entry)
