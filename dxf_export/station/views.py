"""The station's three views, with axes, dimensions, level marks and positions."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

import shapely
from shapely.geometry.base import BaseGeometry

from dxf_export.kit.canvas import LARGE, NORMAL, Canvas, polar
from dxf_export.kit.labels import Label, Labeller
from dxf_export.kit.paper import PAPERS
from dxf_export.kit.symbols import AXIS_BUBBLE, LEVEL_MARK, VIEW_ARROW
from dxf_export.station.projection import OPENINGS, Picture, View, draw_view
from hydraulics.features import XY
from hydraulics.station.building import GROUND_Z, WALL, Building
from hydraulics.station.hall import Bores
from hydraulics.station.solids import Solid, X, Y, Z
from hydraulics.topology.graph import bearing_deg
from styles.wording import Wording

FRAME, SIDE_PANEL = PAPERS["A1"].frame, PAPERS["A1"].side_panel

MAINS_REACH = 2250

_PLAN_CUT_Z = 1500
_LEAST_DIMENSION_MM = 11
_GROUND_STRIP_MM = 3


@dataclass(frozen=True)
class Draughtsman:
    canvas: Canvas
    building: Building
    bores: Bores
    scale: int
    positions: Mapping[str, int]
    say: Wording

    @property
    def _length(self) -> float:
        return self.building.grid_xs[-1]

    @property
    def _long_cut_y(self) -> float:
        """Just short of the foundations, so that the pumps stand in full view."""
        return min(s.low[Y] for s in self.building.solids if s.role == "foundation") - 5

    def plan(self, origin: XY) -> None:
        building, view = self.building, View(Z, _PLAN_CUT_Z, self.scale, origin)
        span = building.span
        # The ground hides the basement's thicker walls.
        solids = [
            s
            for s in building.solids
            if s.role != "concrete" or (s.low[Y] >= 0 and s.high[Y] <= span and s.low[X] > 0)
        ]
        picture = draw_view(self.canvas, view, solids)
        marks = [self._opening_in_plan(view, s) for s in solids if s.role in OPENINGS]
        bottom, left = view.at(0, -MAINS_REACH)[1] - 8, view.at(-WALL, 0)[0] - 20
        chain = (0, *building.unit_xs, building.hall_length, building.grid_xs[-2])
        top = view.at(0, span + MAINS_REACH)[1] + 6
        self._chain([view.at(x, span + MAINS_REACH) for x in chain], (0, top), 0)
        marks += self._long_axes(view, span + WALL + 300, -MAINS_REACH, bottom)
        self._chain([view.at(-WALL, y) for y in (0, *building.pipe_ys, span)], (left, 0), 90)
        self._chain([view.at(-WALL, y) for y in (0, span)], (left - 8, 0), 90)
        for letter, y in zip(self.say("station.axis_letters"), (0, span), strict=True):
            marks.append(
                self._axis(
                    letter, view.at(self._length + WALL + 300, y), (left - 18, view.at(0, y)[1])
                )
            )
        y, x = self._long_cut_y, building.unit_xs[0]
        marks += self._section_marks(
            "1", polar(view.at(-WALL, y), 180, 4), polar(view.at(self._length + WALL, y), 0, 16), 90
        )
        marks += self._section_marks(
            "2", (view.at(x, 0)[0], bottom - 11), (view.at(x, 0)[0], top + 6), 0
        )
        labeller = Labeller(self.canvas, FRAME, [*picture.equipment, *picture.lines, *marks])
        self._callouts(labeller, picture)
        for room in building.rooms:
            text = self.say("station.room", room=room.name, area=room.area_m2).split("|")
            if room.name in ("hall", "assembly_bay"):
                text.append(self._level(building.floor_z if room.name == "hall" else 0))
            labeller.near(
                Label(text), view.at(sum(room.x) / 2, sum(room.y) / 2), span / self.scale * 0.45
            )
        for key, dn, y in (
            ("inflow", self.bores.suction_main, -MAINS_REACH + 500),
            ("outflow", self.bores.pressure_main, span + MAINS_REACH - 500),
        ):
            labeller.on_leader(
                Label([self.say(f"station.{key}", dn=dn)]), view.at(building.unit_xs[-1], y), 20
            )
        self._title(self.say("station.plan"), (view.at(self._length / 2, 0)[0], top), 17)

    def long_section(self, origin: XY) -> None:
        building, view = self.building, View(Y, self._long_cut_y, self.scale, origin)
        picture = self._section(view, -WALL, self._length + WALL)
        under = building.floor_z - 400
        axes = self._long_axes(view, building.eaves_z, under, view.at(0, under)[1] - 12)
        self._callouts(
            self._labeller_above(view.at(0, under), picture, axes),
            picture,
            ("pump", "motor", "crane"),
        )
        self._title(
            self.say("station.section", number=1), view.at(self._length / 2, building.top_z), 9
        )

    def cross_section(self, origin: XY) -> None:
        building = self.building
        view = View(X, building.unit_xs[0], self.scale, origin)
        span, under = building.span, building.floor_z - 400
        picture = self._section(view, span + WALL, -WALL)
        bottom = view.at(0, under)[1] - 12
        self._chain([view.at(y, under) for y in (span, *building.pipe_ys[::-1], 0)], (0, bottom), 0)
        self._chain([view.at(y, under) for y in (span, 0)], (0, bottom - 8), 0)
        axes = [
            self._axis(letter, view.at(y, building.eaves_z), (view.at(y, 0)[0], bottom - 18))
            for letter, y in zip(self.say("station.axis_letters"), (0, span), strict=True)
        ]
        self._callouts(self._labeller_above(view.at(0, under), picture, axes), picture)
        self._title(self.say("station.section", number=2), view.at(span / 2, building.top_z), 9)

    def _section(self, view: View, left: float, right: float) -> Picture:
        """`left` and `right` are the outer faces of the walls as they lie on paper."""
        building, canvas = self.building, self.canvas
        # Footings beyond the plane are underground.
        solids = [
            s
            for s in building.solids
            if s.high[Z] > 0
            or s.role != "concrete"
            or view.depths(s)[0] < 0
            or s.low[Z] <= building.floor_z
        ]
        picture = draw_view(canvas, view, solids)
        for solid in solids:
            if solid.role in OPENINGS and view.depths(solid)[0] < 0 < view.depths(solid)[1]:
                self._glazing(view.silhouette(solid))
        masonry = shapely.union_all([view.silhouette(s) for s in solids if s.role == "concrete"])
        for face, outward in ((left, -1), (right, 1)):
            x, y = view.at(face, GROUND_Z)
            strip = shapely.box(x, y - _GROUND_STRIP_MM, x + outward * 22, y).difference(masonry)
            canvas.fill(strip, "BUILDING-HATCH", "ground")
            canvas.outline(
                shapely.LineString([(x, y), (x + outward * 22, y)]).difference(masonry),
                "PROFILE-GROUND",
            )
        beyond = MAINS_REACH - WALL if view.depth_axis == X else 0
        x = view.at(left, 0)[0] - beyond / self.scale - 24
        for z in (building.floor_z, 0, building.eaves_z, building.top_z):
            self._level_mark((x, view.at(0, z)[1]), z)
        x = view.at(right, 0)[0] + beyond / self.scale + 7
        inner = building.pipe_zs[0] if view.depth_axis == X else building.shaft_z
        for z in (inner, GROUND_Z):
            self._level_mark((x, view.at(0, z)[1]), z)
        key = "station.pipe_axis" if view.depth_axis == X else "station.pump_axis"
        canvas.text(self.say(key), (x - 3, view.at(0, inner)[1] - 3), align="left")
        heights = [view.at(right, z) for z in (0, building.eaves_z, building.top_z)]
        self._chain(heights, (x + 22, 0), 90)
        return picture

    def _labeller_above(self, floor: XY, picture: Picture, axes: list[BaseGeometry]) -> Labeller:
        """Under a section lie its dimensions."""
        zone = replace(FRAME, bottom=floor[1])
        return Labeller(self.canvas, zone, [*picture.equipment, *picture.lines, *axes])

    def _level(self, z: float) -> str:
        return self.say.format_field(z / 1000, "+.3f")

    def _level_mark(self, at: XY, z: float) -> None:
        self.canvas.line([(at[0] - 3, at[1]), (at[0] + 18, at[1])], "NOTES-LEADERS")
        LEVEL_MARK.put(self.canvas, at)
        self.canvas.text(self._level(z), (at[0] + 8.5, at[1] + 6.3), 3.0)

    def _title(self, text: str, at: XY, rise: float) -> None:
        self.canvas.text(f"{text} (1:{self.scale})", (at[0], at[1] + rise), LARGE)

    def _chain(self, points: Sequence[XY], line_at: XY, angle_deg: float) -> None:
        """Dimensions end to end; a point too close to the last for a figure is passed over."""
        kept = [points[0]]
        for point in points[1:]:
            is_last = point is points[-1]
            if shapely.Point(point).distance(shapely.Point(kept[-1])) >= _LEAST_DIMENSION_MM:
                kept.append(point)
            elif is_last and len(kept) > 1:
                kept[-1] = point
        for start, end in pairwise(kept):
            self.canvas.dimension(start, end, line_at, angle_deg)

    def _long_axes(self, view: View, top: float, under: float, line_y: float) -> list[BaseGeometry]:
        xs = self.building.grid_xs
        self._chain([view.at(x, under) for x in xs], (0, line_y), 0)
        self._chain([view.at(x, under) for x in (xs[0], xs[-1])], (0, line_y - 8), 0)
        return [
            self._axis(str(number), view.at(x, top), (view.at(x, 0)[0], line_y - 18))
            for number, x in enumerate(xs, 1)
        ]

    def _axis(self, name: str, far_end: XY, bubble: XY) -> shapely.LineString:
        """Stops short of the dimensions, whose extension lines carry it on to the bubble."""
        toward_deg = bearing_deg(bubble, far_end)
        points = [polar(bubble, toward_deg, 18), far_end]
        self.canvas.line(points, "BUILDING-AXES")
        self.canvas.line([polar(bubble, toward_deg, r) for r in (5, 10)], "NOTES-LEADERS")
        AXIS_BUBBLE.put(self.canvas, bubble)
        self.canvas.text(name, bubble, LARGE)
        return shapely.LineString(points)

    def _section_marks(self, name: str, start: XY, end: XY, look_deg: float) -> list[BaseGeometry]:
        taken = []
        for at, other in ((start, end), (end, start)):
            outward_deg = bearing_deg(other, at)
            self.canvas.line([at, polar(at, outward_deg, 9)], "BUILDING-CUT")
            foot = polar(at, outward_deg, 7)
            self.canvas.line([foot, polar(foot, look_deg, 6)], "NOTES-SYMBOLS")
            VIEW_ARROW.put(self.canvas, polar(foot, look_deg, 7), look_deg)
            self.canvas.text(name, polar(polar(at, outward_deg, 2.5), look_deg, 6), LARGE)
            taken.append(shapely.Point(foot).buffer(12))
        return taken

    def _glazing(self, shape: shapely.Polygon) -> None:
        left, bottom, right, top = shape.bounds
        self.canvas.outline(shape, "BUILDING-SEEN")
        inset_x, inset_y = (
            ((right - left) / 3, 0) if right - left < top - bottom else (0, (top - bottom) / 3)
        )
        self.canvas.rectangle(
            left + inset_x, bottom + inset_y, right - inset_x, top - inset_y, "BUILDING-SEEN"
        )

    def _opening_in_plan(self, view: View, opening: Solid) -> BaseGeometry:
        shape = view.silhouette(opening)
        if opening.role == "window":
            self._glazing(shape)
            return shape
        left, bottom, right, top = shape.bounds
        if opening.role == "gate":
            width = (right - left) / 2
            leaves = [((left, bottom), 0, -30), ((right, bottom), 180, 210)]
        else:
            width = top - bottom
            leaves = [((right, bottom), 90, 60)]
        for hinge, shut_deg, open_deg in leaves:
            self.canvas.line([hinge, polar(hinge, open_deg, width)], "STATION-MACHINES")
            self.canvas.arc(
                hinge, width, min(shut_deg, open_deg), max(shut_deg, open_deg), "BUILDING-SEEN"
            )
        return shape.buffer(width / 2)

    def _callouts(self, labeller: Labeller, picture: Picture, only: Sequence[str] = ()) -> None:
        for item, at in picture.items.items():
            if item in only or not only:
                labeller.on_leader(Label([str(self.positions[item])], NORMAL), at)
