"""A station's plans and sections, with axes, dimensions, level marks and positions."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise

import shapely
from shapely.geometry.base import BaseGeometry

from dxf_export.kit.canvas import LARGE, NORMAL, Canvas, polar
from dxf_export.kit.labels import Label, Labeller
from dxf_export.kit.paper import Zone
from dxf_export.kit.symbols import AXIS_BUBBLE, LEVEL_MARK, VIEW_ARROW
from dxf_export.station.projection import UNDERGROUND, Picture, View, draw_view, in_section
from dxf_export.station.sizes import letter_pipes
from hydraulics.inputs.features import XY
from hydraulics.site.topology.graph import bearing_deg
from hydraulics.station.building import GROUND_Z, Building
from hydraulics.station.solids import FAR, Solid, Span, X, Y, Z, extent, moved, other_in_plan
from styles.wording import Wording

# Paper round a view for its dimensions, marks and title: left, under, right, over.
_AROUND_PLAN_MM = 42, 36, 26, 33
_AROUND_SECTION_MM = 42, 36, 42, 15
_LEAST_DIMENSION_MM = 10
_FIRST_CHAIN_MM, _OVERALL_CHAIN_MM = 8, 16  # under a view
_GROUND_STRIP_MM, _GROUND_LENGTH_MM = 3, 16
_LEVELS_APART_MM = 12.2
_LEVEL_COLUMN_MM = 19
_SEEN_THROUGH_HATCHES = 1500  # under the floor of an upper plan
_WIDEST_DOOR_LEAF = 1200
_DOOR_OPEN_DEG = 30

_ROOMS_WITH_LEVELS = "hall", "assembly_bay", "screens", "wet_well", "valves"
_CAPTIONED_LEVELS = "shaft", "suction", "pressure", "inlet", "low_water", "exit"


@dataclass(frozen=True)
class StationViews:
    """A view is named by the axis that it looks along: Z a plan, Y and X the two sections."""

    building: Building
    scale: int
    positions: Mapping[str, int]
    say: Wording

    @cached_property
    def _spans(self) -> tuple[Span, ...]:
        return tuple(extent(self.building.solids, axis) for axis in (X, Y, Z))

    def _spans_in(self, depth_axis: int) -> tuple[Span, Span]:
        """Of the whole station, across the view and up it."""
        across, up = View(depth_axis, 0, 1, (0, 0)).axes
        return self._spans[across], self._spans[up]

    def _drawn_mm(self, depth_axis: int, scale: int) -> XY:
        across, up = self._spans_in(depth_axis)
        return (across[1] - across[0]) / scale, (up[1] - up[0]) / scale

    def size_mm(self, depth_axis: int, scale: int) -> XY:
        """With the paper round it."""
        left, under, right, over = _AROUND_PLAN_MM if depth_axis == Z else _AROUND_SECTION_MM
        width, height = self._drawn_mm(depth_axis, scale)
        return width + left + right, height + under + over

    def _view(self, depth_axis: int, cut: float, corner: XY) -> tuple[View, Zone, Zone]:
        """From the lower left corner of its paper: the view, what it fills, and that paper."""
        left, under, _, _ = _AROUND_PLAN_MM if depth_axis == Z else _AROUND_SECTION_MM
        across, up = self._spans_in(depth_axis)
        x, y = corner[0] + left, corner[1] + under
        to_origin = across[1] if depth_axis == X else -across[0]
        origin = x + to_origin / self.scale, y - up[0] / self.scale
        width, height = self._drawn_mm(depth_axis, self.scale)
        filled = Zone(x, y, x + width, y + height)
        width, height = self.size_mm(depth_axis, self.scale)
        allotted = Zone(*corner, corner[0] + width, corner[1] + height)
        return View(depth_axis, cut, self.scale, origin), filled, allotted

    def plan(self, canvas: Canvas, corner: XY, cut_z: float) -> None:
        building = self.building
        view, filled, allotted = self._view(Z, cut_z, corner)
        is_upper = cut_z > 0 and len(building.plan_zs) > 1
        picture = draw_view(canvas, view, self._solids_in_plan(cut_z, is_upper))
        marks = [_opening_in_plan(canvas, view, opening, building) for opening in picture.openings]
        if not is_upper:
            self._equipment_chains(canvas, view, filled)
        marks += self._plan_axes(canvas, view, filled)
        x, y = view.at(*building.cuts)
        marks += self._section_marks(canvas, "1", (filled.left - 1, y), (filled.right + 13, y), 90)
        marks += self._section_marks(canvas, "2", (x, filled.bottom - 19), (x, filled.top + 13), 0)
        inside = Zone(filled.left - 10, filled.bottom - 2, allotted.right, filled.top + 2)
        labeller = Labeller(canvas, inside, [*picture.equipment, *picture.lines, *marks])
        self._callouts(labeller, picture)
        self._label_rooms(labeller, view, is_upper)
        if not is_upper:
            self._label_pipe_ends(labeller, view)
            letter_pipes(labeller, building.pieces, view.project, self.scale)
        title = self.say("station.plan", level=self._level(0 if cut_z > 0 else cut_z))
        self._title(canvas, title, filled, allotted)

    def _solids_in_plan(self, cut_z: float, is_upper: bool) -> list[Solid]:
        solids = [s for s in self.building.solids if cut_z < 0 or s.role not in UNDERGROUND]
        if not is_upper:
            return solids
        near = [solid for solid in solids if solid.high[Z] > -_SEEN_THROUGH_HATCHES]
        return [solid for solid in near if solid.role not in ("pipe", "elbow", "valve")]

    def _equipment_chains(self, canvas: Canvas, view: View, filled: Zone) -> None:
        xs, ys = self.building.chains
        self._chain(canvas, [(view.at(x, 0)[0], filled.top) for x in xs], (0, filled.top + 6), 0)
        past_section_mark = filled.left - 11
        feet = [(past_section_mark, view.at(0, y)[1]) for y in ys]
        self._chain(canvas, feet, (filled.left - 17, 0), 90)

    def _plan_axes(self, canvas: Canvas, view: View, filled: Zone) -> list[BaseGeometry]:
        """Numbered below and lettered on the left, with the dimensions between them."""
        xs, ys = self.building.grids
        axes = self._axes_below(canvas, view, xs, filled, filled.top)
        paper_ys = [view.at(0, y)[1] for y in ys]
        self._chain(canvas, [(filled.left, y) for y in paper_ys], (filled.left - 25, 0), 90)
        for letter, y in zip(self.say("station.axis_letters"), paper_ys, strict=True):
            axes.append(self._axis(canvas, letter, (filled.right + 3, y), (filled.left - 35, y)))
        return axes

    def _label_rooms(self, labeller: Labeller, view: View, is_upper: bool) -> None:
        """Of two plans, the upper has the rooms of the entrance floor and the lower the rest."""
        rooms = self.building.rooms
        if len(self.building.plan_zs) > 1:
            rooms = tuple(room for room in rooms if (room.floor_z == 0) == is_upper)
        named = set()  # a leader from the second of two like rooms would end in some other one
        for room in sorted(rooms, key=lambda one: -one.plan.centroid.y):
            text = self.say("station.room", room=room.name, area=room.area_m2).split("|")
            if room.name in _ROOMS_WITH_LEVELS:
                text.append(self._level(room.floor_z))
            shape = view.on_paper(room.plan)
            if not labeller.within(Label(text), shape) and room.name not in named:
                labeller.on_leader(Label([" ".join(text)]), shape.centroid.coords[0])
            named.add(room.name)

    def _label_pipe_ends(self, labeller: Labeller, view: View) -> None:
        near_wall_y = self.building.grids[Y][0]
        for end in self.building.ends:
            label = Label([self.say(f"station.{end.name}", dn=end.dn)])
            labeller.on_leader(label, view.project(end.at), 20 if end.at[Y] < near_wall_y else -20)

    def section(self, canvas: Canvas, corner: XY, depth_axis: int) -> None:
        building = self.building
        view, filled, allotted = self._view(depth_axis, building.cuts[depth_axis], corner)
        solids = list(in_section(view, self._with_whole_units(view, self._unburied(depth_axis))))
        picture = draw_view(canvas, view, solids)
        for opening in picture.openings:
            _glazing(canvas, view.silhouette(opening))
        ground = self._draw_ground_and_water(canvas, view, solids, picture)
        axes = self._section_axes(canvas, view, filled)
        self._section_levels(canvas, view, filled)
        labeller = Labeller(canvas, filled, [*picture.equipment, *picture.lines, *ground, *axes])
        shows_whole_row = depth_axis == Y and building.row_axis == X  # too full for all callouts
        self._callouts(
            labeller, picture, ("pump", "motor", "crane", "bridge_crane") if shows_whole_row else ()
        )
        title = self.say("station.section", number=1 if depth_axis == Y else 2)
        self._title(canvas, title, filled, allotted)

    def _section_axes(self, canvas: Canvas, view: View, filled: Zone) -> list[BaseGeometry]:
        """With only two axes, the first chain is free for the equipment."""
        building, across = self.building, other_in_plan(view.depth_axis)
        if len(building.grids[across]) == 2:
            feet = sorted((view.at(at, 0)[0], filled.bottom) for at in building.chains[across])
            self._chain(canvas, feet, (0, filled.bottom - _FIRST_CHAIN_MM), 0)
        _, eaves_y = view.at(0, building.levels.get("eaves", 0))
        return self._axes_below(canvas, view, building.grids[across], filled, eaves_y)

    def _section_levels(self, canvas: Canvas, view: View, filled: Zone) -> None:
        levels = {"zero": 0.0, "ground": float(GROUND_Z), **self.building.levels}
        left = ["zero", "floor", "eaves", "top"]
        chained, chain_mm = ["zero", "eaves", "top"], 30
        if self.building.is_submersible:
            left = ["zero", "inlet", "low_water", "floor"]
            chained, chain_mm = left[::-1], 4  # short of the marks, which share these heights
            right = ["ground", "exit", "shaft" if view.depth_axis == X else "chamber"]
        elif view.depth_axis == X:
            right = ["ground", "pressure", "suction"]
        elif "inlet" in levels:  # the wet well is on the left, and the hall on the right
            left = ["zero", "inlet", "low_water", "base", "deck", "eaves", "top"]
            right = ["ground", "shaft", "floor", "exit"]
        else:
            right = ["ground", "shaft"]
        for names, x, step in (
            (left, filled.left - 20, -_LEVEL_COLUMN_MM),
            (right, filled.right + 7, _LEVEL_COLUMN_MM),
        ):
            self._level_marks(canvas, view, {name: levels[name] for name in names}, x, step)
        heights = [(filled.right, view.at(0, levels[name])[1]) for name in chained]
        self._chain(canvas, heights, (filled.right + chain_mm, 0), 90)

    def _unburied(self, depth_axis: int) -> list[Solid]:
        """Less what the end wall and the ground behind it hide from a cross section."""
        far_wall_x = self.building.grids[X][-1] if depth_axis == X else FAR
        return [s for s in self.building.solids if s.low[X] < far_wall_x or s.high[Z] > 0]

    def _with_whole_units(self, view: View, solids: Sequence[Solid]) -> list[Solid]:
        """A section across the row shows a unit whole or not at all, and the pipes in the walls."""
        if view.depth_axis != self.building.row_axis:
            return list(solids)
        across = view.axes[0]
        grid = self.building.grids[across]
        shown_units = {
            solid.owner
            for solid in solids
            if solid.owner.startswith(("unit", "screen")) and view.depths(solid)[1] > 0
        }

        def brought_into_view(solid: Solid) -> Solid:
            _, far = view.depths(solid)
            is_in_wall = solid.low[across] < grid[0] or solid.high[across] > grid[-1]
            is_cut_off = solid.owner in shown_units and far <= 0
            if not (is_cut_off or (solid.role == "pipe" and is_in_wall)):
                return solid
            low, high = (moved(at, view.depth_axis, 1 - far) for at in (solid.low, solid.high))
            return replace(solid, low=low, high=high)

        return [brought_into_view(solid) for solid in solids]

    def _draw_ground_and_water(
        self, canvas: Canvas, view: View, solids: Sequence[Solid], picture: Picture
    ) -> list[BaseGeometry]:
        y = view.at(0, GROUND_Z)[1]
        left, _, right, _ = picture.masonry.intersection(shapely.box(-FAR, y - 1, FAR, y)).bounds
        drawn, hiding = [], shapely.union_all(picture.equipment)
        for x, outward in ((left, -1), (right, 1)):
            strip = shapely.box(
                x, y - _GROUND_STRIP_MM, x + outward * _GROUND_LENGTH_MM, y
            ).difference(picture.masonry)
            canvas.fill(strip, "BUILDING-HATCH", "ground")
            canvas.line([(x, y), (x + outward * _GROUND_LENGTH_MM, y)], "PROFILE-GROUND")
            drawn.append(strip)
        for water in (solid for solid in solids if solid.role == "water"):
            left, bottom, right, top = view.silhouette(water).bounds
            lines = shapely.MultiLineString(
                [[(left, level), (right, level)] for level in (bottom, top)]
            )
            canvas.outline(lines.difference(hiding), "STATION-WATER")
            drawn.append(lines)
        return drawn

    def _level(self, z: float) -> str:
        return self.say.format_field(z / 1000, "+.3f")

    def _level_marks(
        self, canvas: Canvas, view: View, levels: Mapping[str, float], x: float, step: float
    ) -> None:
        """A level too close to another goes in a second column, or is left out."""
        columns: list[list[float]] = [[], []]
        for name, z in levels.items():
            y = view.at(0, z)[1]
            free = (
                n
                for n, taken in enumerate(columns)
                if all(abs(y - other) >= _LEVELS_APART_MM for other in taken)
            )
            if (column := next(free, None)) is None or any(y in taken for taken in columns):
                continue
            columns[column].append(y)
            at = x + step * column, y
            canvas.line([(at[0] - 2, y), (at[0] + 16, y)], "NOTES-LEADERS")
            LEVEL_MARK.put(canvas, at)
            canvas.text(self._level(z), (at[0] + 8, y + 6.3), 3.0)
            if name in _CAPTIONED_LEVELS:
                canvas.text(self.say(f"level.{name}"), (at[0] + 7, y - 2.2), max_width=18)

    def _title(self, canvas: Canvas, text: str, filled: Zone, allotted: Zone) -> None:
        canvas.text(f"{text} (1:{self.scale})", (filled.centre[0], allotted.top - 5), LARGE)

    def _chain(self, canvas: Canvas, points: Sequence[XY], line_at: XY, angle_deg: float) -> None:
        """Dimensions end to end; a point too close to the last for a figure is passed over."""
        kept = [points[0]]
        for point in points[1:]:
            if shapely.Point(point).distance(shapely.Point(kept[-1])) >= _LEAST_DIMENSION_MM:
                kept.append(point)
            elif point is points[-1] and len(kept) > 1:
                kept[-1] = point
        for start, end in pairwise(kept):
            canvas.dimension(start, end, line_at, angle_deg)

    def _axes_below(
        self, canvas: Canvas, view: View, grid: Sequence[float], filled: Zone, top: float
    ) -> list[BaseGeometry]:
        feet = sorted((view.at(value, 0)[0], filled.bottom) for value in grid)
        if len(feet) > 2:
            self._chain(canvas, feet, (0, filled.bottom - _FIRST_CHAIN_MM), 0)
        self._chain(canvas, [feet[0], feet[-1]], (0, filled.bottom - _OVERALL_CHAIN_MM), 0)
        names = (
            self.say("station.axis_letters")[::-1]
            if view.depth_axis == X
            else map(str, range(1, len(grid) + 1))
        )
        return [
            self._axis(canvas, name, (x, top), (x, filled.bottom - 29))
            for name, (x, _) in zip(names, feet, strict=True)
        ]

    def _axis(self, canvas: Canvas, name: str, far_end: XY, bubble: XY) -> shapely.LineString:
        """Stops short of the dimensions, whose extension lines carry it on to the bubble."""
        toward_deg = bearing_deg(bubble, far_end)
        points = [polar(bubble, toward_deg, 29), far_end]
        canvas.line(points, "BUILDING-AXES")
        canvas.line([polar(bubble, toward_deg, r) for r in (5, 12)], "NOTES-LEADERS")
        AXIS_BUBBLE.put(canvas, bubble)
        canvas.text(name, bubble, LARGE)
        return shapely.LineString(points)

    def _section_marks(
        self, canvas: Canvas, name: str, start: XY, end: XY, look_deg: float
    ) -> list[BaseGeometry]:
        taken = []
        for at, other in ((start, end), (end, start)):
            outward_deg = bearing_deg(other, at)
            canvas.line([at, polar(at, outward_deg, 9)], "BUILDING-CUT")
            foot = polar(at, outward_deg, 7.5)
            canvas.line([foot, polar(foot, look_deg, 5)], "NOTES-SYMBOLS")
            VIEW_ARROW.put(canvas, polar(foot, look_deg, 6), look_deg)
            canvas.text(name, polar(polar(at, outward_deg, 3), look_deg, 5), LARGE)
            taken.append(shapely.Point(polar(at, outward_deg, 4)).buffer(10))
        return taken

    def _callouts(self, labeller: Labeller, picture: Picture, only: Sequence[str] = ()) -> None:
        for item, at in picture.items.items():
            if item.split()[0] in only or not only:
                labeller.on_leader(Label([str(self.positions[item])], NORMAL), at)


def _glazing(canvas: Canvas, shape: BaseGeometry) -> None:
    left, bottom, right, top = shape.bounds
    canvas.outline(shape, "BUILDING-SEEN")
    inset_x, inset_y = (
        ((right - left) / 3, 0) if right - left < top - bottom else (0, (top - bottom) / 3)
    )
    canvas.rectangle(
        left + inset_x, bottom + inset_y, right - inset_x, top - inset_y, "BUILDING-SEEN"
    )


def _opening_in_plan(
    canvas: Canvas, view: View, opening: Solid, building: Building
) -> BaseGeometry:
    """Doors open away from the middle of the building."""
    shape = view.silhouette(opening)
    if opening.role == "window":
        _glazing(canvas, shape)
        return shape
    left, bottom, right, top = shape.bounds
    middle = view.at(*((grid[0] + grid[-1]) / 2 for grid in building.grids))
    if right - left > top - bottom:
        y, out_deg = (bottom, 270) if bottom < middle[1] else (top, 90)
        jambs = (left, y), (right, y)
    else:
        x, out_deg = (left, 180) if left < middle[0] else (right, 0)
        jambs = (x, bottom), (x, top)
    width = max(right - left, top - bottom)
    leaves = 2 if width * view.scale > _WIDEST_DOOR_LEAF else 1
    swings = [shape]
    for hinge, other in (jambs, jambs[::-1])[:leaves]:
        shut_deg = bearing_deg(hinge, other)
        open_deg = shut_deg + _DOOR_OPEN_DEG * (1 if round(out_deg - shut_deg) % 360 == 90 else -1)
        canvas.line([hinge, polar(hinge, open_deg, width / leaves)], "STATION-MACHINES")
        canvas.arc(
            hinge, width / leaves, min(shut_deg, open_deg), max(shut_deg, open_deg), "BUILDING-SEEN"
        )
        swings.append(shapely.Polygon([hinge, polar(hinge, open_deg, width / leaves), other]))
    return shapely.union_all(swings)
