"""The base map: genplan, blocks, streets, contours and what the networks must cross."""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry
from shapely.ops import substring

from dxf_export.kit.canvas import MEDIUM, NORMAL, Canvas, polar
from dxf_export.kit.labels import Label, Labeller
from dxf_export.kit.legend import Entry
from dxf_export.kit.paper import Zone
from dxf_export.kit.symbols import PLANT, PUBLIC_BUILDING
from dxf_export.options import Genplan, Inscription, Linework, Picture
from dxf_export.plan import drawing
from dxf_export.plan.contours import contours_of
from hydraulics.demand.consumers import kind_of
from hydraulics.inputs.features import Consumer, Utility, position_of
from hydraulics.site.topology.graph import bearing_deg
from hydraulics.site.town import Town
from styles.wording import Wording

_CONTOUR_LABEL_EVERY_MM = 260
_LEAST_LABELLED_MM = 50
_SLEEPER_PITCH_MM = 6
_DISTRICT_LABEL_REACH_MM = 70
_GAPS_BESIDE_MM = 2.0, 4.0  # from a line to its name
_GAPS_ON_OR_BESIDE_MM = -1.25, 2.6, 4.0  # a street's name goes on its centre line if it can
_GENPLAN_FADE_PERCENT = 80  # a zoning map's strong colours would drown the networks
_UTILITY_MEANINGS = {"river": "legend.river", "rail": "legend.rail", "road": "legend.streets"}
UTILITY_LAYERS = {"river": "BASE-RIVERS", "rail": "BASE-RAILS", "road": "BASE-STREETS"}


class BaseMap:
    def __init__(self, canvas: Canvas, zone: Zone, town: Town, say: Wording) -> None:
        self._canvas, self._zone, self._town, self._say = canvas, zone, town, say
        self._window = zone.box
        self.obstacles: list[BaseGeometry] = []
        self.legend: list[Entry] = []
        self._drawn_lines: Sequence[BaseGeometry] = ()
        self._inscriptions: Sequence[Inscription] = ()

    def draw(self, genplan: Genplan | None) -> None:
        canvas, town = self._canvas, self._town
        linework = genplan.read_drawing() if genplan and genplan.read_drawing else Linework((), ())
        self._drawn_lines, self._inscriptions = self._lines_of(linework), linework.inscriptions
        has_drawing = bool(self._drawn_lines)
        if genplan and genplan.picture:
            self._attach(genplan.picture, is_shown=not (town.blocks or has_drawing))
        # Blocks that are only derived from the streets would quarrel with the drawn ones.
        blocks = () if has_drawing and not town.layers.blocks else town.blocks
        for shape in self._all_seen(blocks):
            canvas.fill(shape, "BASE-BLOCKS-FILL")
            self._outline(shape, "BASE-BLOCKS", "legend.blocks")
        if not town.layers.blocks:
            for shape in self._all_seen([street.geometry for street in town.layers.streets]):
                self._outline(shape, "BASE-STREETS", "legend.streets")
        borders = shapely.union_all(
            [housing.district.geometry.boundary for housing in town.housing]
        )
        self._outline(self._seen(shapely.line_merge(borders)), "BASE-DISTRICTS", "legend.districts")
        for utility in town.layers.utilities:
            self._draw_utility(utility)
        for consumer in self._marked_consumers():
            is_plant = kind_of(consumer, town.norms) != "public"
            symbol, key = (PLANT, "plant") if is_plant else (PUBLIC_BUILDING, "public")
            self.obstacles.append(symbol.put(canvas, canvas.to_paper(consumer.position)))
            self._explain((symbol, self._say(f"legend.{key}")))

    def annotate(self, labeller: Labeller) -> None:
        """Names go wherever the networks' labels have left room. Contours break for theirs."""
        self._name_consumers(labeller)
        self._name_districts(labeller)
        self._draw_contours(labeller)
        self._name_lines(labeller)
        drawing.letter_inscriptions(
            self._canvas, self._window, labeller, self._inscriptions, self._own_words()
        )
        for line in drawing.broken_for_labels(self._drawn_lines, labeller):
            self._outline(line, drawing.LAYER, "legend.drawing")

    def _lines_of(self, linework: Linework) -> list[BaseGeometry]:
        if not linework.lines:
            return []
        layers = self._town.layers
        own = [
            *(one.geometry.boundary for one in (*layers.blocks, *layers.districts)),
            *(one.geometry for one in (*layers.contours, *layers.utilities)),
        ]
        return drawing.lines_in_view(self._canvas, self._window, linework.lines, own)

    def _own_words(self) -> set[str]:
        """The names and levels that the sheet letters from the project's layers."""
        layers = self._town.layers
        named = *layers.streets, *layers.utilities, *layers.districts, *self._marked_consumers()
        levels_m = {one.elevation_m for one in layers.contours if one.elevation_m is not None}
        levels = {text for z in levels_m for text in (f"{z:g}", f"{z:.1f}", f"{z:.2f}")}
        with_commas = {text.replace(".", ",") for text in levels}
        return {one.name for one in named if one.name} | levels | with_commas

    def _name_consumers(self, labeller: Labeller) -> None:
        for consumer in self._marked_consumers():
            if consumer.name:
                label, at = Label([consumer.name], MEDIUM), self._canvas.to_paper(consumer.position)
                if not labeller.beside(label, at, gap=PLANT.radius + 1):
                    labeller.on_leader(label, at, clear=PLANT.radius)

    def _name_districts(self, labeller: Labeller) -> None:
        say = self._say
        for housing in self._town.housing:
            figures = say("plan.district", population=housing.population, storeys=housing.storeys)
            lines = [line for line in (housing.district.name, *figures.split("|")) if line]
            shape = self._seen(housing.district.geometry)
            if not shape.is_empty:
                at, reach_mm = position_of(shape), _DISTRICT_LABEL_REACH_MM
                if not labeller.near(Label(lines, NORMAL), at, reach_mm):
                    labeller.within(Label(lines), shape)

    def _draw_contours(self, labeller: Labeller) -> None:
        for level_m, line in contours_of(self._town, self._canvas, self._zone):
            label = Label([self._say.short_number(level_m)], layer="BASE-CONTOURS")
            is_labelled = line.length > _LEAST_LABELLED_MM
            count = math.ceil(line.length / _CONTOUR_LABEL_EVERY_MM) if is_labelled else 0
            pieces = (
                substring(line, n / count, (n + 1) / count, normalized=True) for n in range(count)
            )
            boxes = [box for piece in pieces if (box := labeller.along(label, piece, gaps=()))]
            broken = line.difference(shapely.union_all(boxes)) if boxes else line
            self._outline(broken, "BASE-CONTOURS", "legend.contours")

    def _name_lines(self, labeller: Labeller) -> None:
        """Each street, river and the like is named once, along its longest stretch."""
        town = self._town
        named: dict[str, list[BaseGeometry]] = {}
        for feature in (*town.layers.utilities, *town.layers.streets):
            if feature.name:
                named.setdefault(feature.name, []).extend(self._lines(feature.geometry))
        beside = {utility.name for utility in town.layers.utilities if not utility.width_m}
        for name, lines in named.items():
            whole = shapely.get_parts(shapely.line_merge(shapely.MultiLineString(lines)))
            longest = max(whole, key=lambda line: line.length, default=None)
            if longest and longest.length > _LEAST_LABELLED_MM:
                gaps = _GAPS_BESIDE_MM if name in beside else _GAPS_ON_OR_BESIDE_MM
                labeller.along(Label([name], layer="BASE-TEXT"), longest, gaps)

    def _marked_consumers(self) -> list[Consumer]:
        """Points that only carry residents are statistics, not buildings."""
        return [
            consumer
            for consumer in self._town.layers.consumers
            if consumer.is_building and not self._seen(consumer.geometry).is_empty
        ]

    def _seen(self, shape: BaseGeometry) -> BaseGeometry:
        return shapely.intersection(self._canvas.shape_on_paper(shape), self._window)

    def _all_seen(self, shapes: Sequence[BaseGeometry]) -> list[BaseGeometry]:
        if not shapes:
            return []
        seen = self._seen(np.array(shapes, dtype=object))
        return list(seen[~shapely.is_empty(seen)])

    def _lines(self, shape: BaseGeometry) -> list[shapely.LineString]:
        parts = shapely.get_parts(self._seen(shape))
        return [part for part in parts if isinstance(part, shapely.LineString) and part.length > 0]

    def _outline(self, shape: BaseGeometry, layer: str, meaning: str) -> None:
        if not shape.is_empty:
            self._canvas.outline(shape, layer)
            self._explain((layer, self._say(meaning)))

    def _explain(self, entry: Entry) -> None:
        if entry not in self.legend:
            self.legend.append(entry)

    def _draw_utility(self, utility: Utility) -> None:
        layer = UTILITY_LAYERS.get(utility.kind, "BASE-UTILITIES")
        meaning = _UTILITY_MEANINGS.get(utility.kind, "legend.utilities")
        shape = utility.geometry
        if utility.width_m and utility.kind in ("river", "road"):
            area = shape.buffer(utility.width_m / 2, cap_style="flat")
            shape = area.boundary
            if utility.kind == "river":
                self._canvas.fill(self._seen(area), "BASE-RIVERS-FILL")
        self._outline(self._seen(shape), layer, meaning)
        if utility.kind == "rail":
            self._draw_sleepers(shape, layer)

    def _draw_sleepers(self, railway: BaseGeometry, layer: str) -> None:
        for line in self._lines(railway):
            for along in np.arange(1, line.length - 1, _SLEEPER_PITCH_MM):
                at, ahead = (line.interpolate(along + step).coords[0] for step in (0, 0.5))
                self._canvas.line([polar(at, bearing_deg(at, ahead), 0, s) for s in (-1, 1)], layer)

    def _attach(self, genplan: Picture, is_shown: bool) -> None:
        """Where blocks are drawn as lines the raster would double them, so its layer is off."""
        doc = self._canvas.layout.doc
        doc.set_raster_variables(frame=0, quality=1, units="m")
        image = self._canvas.layout.add_image(
            doc.add_image_def(genplan.linked_name, genplan.size_px),
            genplan.point_at(0, genplan.size_px[1]),
            (1, 1),
            dxfattribs=self._canvas.on_layer("BASE-GENPLAN"),
        )
        a, b, _, d, e, _ = genplan.transform
        image.dxf.u_pixel, image.dxf.v_pixel = (a, d, 0), (-b, -e, 0)
        image.dxf.fade = _GENPLAN_FADE_PERCENT
        if not is_shown:
            doc.layers.get("BASE-GENPLAN").off()
