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
from hydraulics.inputs.features import XY
from hydraulics.site.topology.graph import bearing_deg
from hydraulics.station.building import GROUND_Z, Building
from hydraulics.station.solids import Solid, Span, X, Y, Z, extent
from styles.wording import Wording

# Paper round a view for its dimensions, marks and title: left, under, right, over.
_AROUND_PLAN_MM = 42, 36, 26, 33
_AROUND_SECTION_MM = 42, 36, 42, 15
_LEAST_DIMENSION_MM = 10
_GROUND_STRIP_MM = 3
_LEVELS_APART_MM = 12.2


@dataclass(frozen=True)
class Draughtsman:
    building: Building
    scale: int
    positions: Mapping[str, int]
    say: Wording

    @cached_property
    def _spans(self) -> tuple[Span, ...]:
        return tuple(extent(self.building.solids, axis) for axis in (X, Y, Z))

    def size_mm(self, depth_axis: int) -> XY:
        left, under, right, over = _AROUND_PLAN_MM if depth_axis == Z else _AROUND_SECTION_MM
        across, up = (self._spans[axis] for axis in View(depth_axis, 0, 1, (0, 0)).axes)
        return (across[1] - across[0]) / self.scale + left + right, (
            up[1] - up[0]
        ) / self.scale + under + over

    def _view(self, depth_axis: int, cut: float, corner: XY) -> tuple[View, Zone, Zone]:
        """From the lower left corner of its room: the view, what it fills, and that room."""
        left, under, _, _ = _AROUND_PLAN_MM if depth_axis == Z else _AROUND_SECTION_MM
        across, up = (self._spans[axis] for axis in View(depth_axis, 0, 1, (0, 0)).axes)
        x, y, (width, height) = corner[0] + left, corner[1] + under, self.size_mm(depth_axis)
        origin = (
            x + (across[1] if depth_axis == X else -across[0]) / self.scale,
            y - up[0] / self.scale,
        )
        filled = Zone(
            x, y, x + (across[1] - across[0]) / self.scale, y + (up[1] - up[0]) / self.scale
        )
        return (
            View(depth_axis, cut, self.scale, origin),
            filled,
            Zone(*corner, corner[0] + width, corner[1] + height),
        )

    def plan(self, canvas: Canvas, corner: XY, cut_z: float) -> None:
        building, (view, filled, room) = self.building, self._view(Z, cut_z, corner)
        is_upper = cut_z > 0 and len(building.plan_zs) > 1
        solids = [s for s in building.solids if cut_z < 0 or s.role not in UNDERGROUND]
        if is_upper:  # through hatches and stair wells, only the next level down is shown
            solids = [
                s for s in solids if s.high[Z] > -1500 and s.role not in ("pipe", "elbow", "valve")
            ]
        picture = draw_view(canvas, view, solids)
        marks = [_opening_in_plan(canvas, view, opening, building) for opening in picture.openings]
        (xs, ys), (chain_xs, chain_ys) = building.grids, building.chains
        if not is_upper:
            self._chain(
                canvas, [(view.at(x, 0)[0], filled.top) for x in chain_xs], (0, filled.top + 6), 0
            )
            self._chain(
                canvas,
                [(filled.left - 11, view.at(0, y)[1]) for y in chain_ys],  # past the section mark
                (filled.left - 17, 0),
                90,
            )
        marks += self._axes_below(canvas, view, xs, filled, filled.top)
        self._chain(
            canvas, [(filled.left, view.at(0, y)[1]) for y in ys], (filled.left - 25, 0), 90
        )
        for letter, y in zip(self.say("station.axis_letters"), ys, strict=True):
            level = view.at(0, y)[1]
            marks.append(
                self._axis(canvas, letter, (filled.right + 3, level), (filled.left - 35, level))
            )
        x, y = view.at(*building.cuts)
        marks += self._section_marks(canvas, "1", (filled.left - 1, y), (filled.right + 13, y), 90)
        marks += self._section_marks(canvas, "2", (x, filled.bottom - 19), (x, filled.top + 13), 0)
        inside = Zone(filled.left - 10, filled.bottom - 2, room.right, filled.top + 2)
        labeller = Labeller(canvas, inside, [*picture.equipment, *picture.lines, *marks])
        self._callouts(labeller, picture)
        for one in building.rooms:
            if len(building.plan_zs) > 1 and (one.floor_z == 0) != is_upper:
                continue
            text = self.say("station.room", room=one.name, area=one.area_m2).split("|")
            text += [self._level(one.floor_z)] * (one.name in ("hall", "assembly_bay", "screens"))
            shape = view.on_paper(one.plan)
            middle = shape.centroid.coords[0]
            _ = labeller.within(Label(text), shape) or labeller.on_leader(
                Label([" ".join(text)]), middle
            )
        for key, dn, at in () if is_upper else building.ends:
            labeller.on_leader(
                Label([self.say(f"station.{key}", dn=dn)]),
                view.project(at),
                20 if at[Y] < ys[0] else -20,
            )
        cut = self._level(0 if cut_z > 0 else cut_z)
        self._title(canvas, self.say("station.plan", level=cut), (filled.centre[0], room.top - 5))

    def section(self, canvas: Canvas, corner: XY, depth_axis: int) -> None:
        building = self.building
        view, filled, room = self._view(depth_axis, building.cuts[depth_axis], corner)
        solids = list(in_section(view, self._with_whole_units(view)))
        picture = draw_view(canvas, view, solids)
        for opening in picture.openings:
            _glazing(canvas, view.silhouette(opening))
        obstacles = [
            *picture.equipment,
            *picture.lines,
            *self._draw_ground_and_water(canvas, view, solids, picture),
        ]
        grid, chain = building.grids[1 - depth_axis], building.chains[1 - depth_axis]
        if len(grid) == 2:
            feet = sorted((view.at(value, 0)[0], filled.bottom) for value in chain)
            self._chain(canvas, feet, (0, filled.bottom - 8), 0)
        obstacles += self._axes_below(
            canvas, view, grid, filled, view.at(0, building.levels["eaves"])[1]
        )
        levels = {"zero": 0.0, "ground": float(GROUND_Z), **building.levels}
        sewage = (
            ("inlet", "low_water", "base", "deck") if depth_axis == Y and "inlet" in levels else ()
        )
        left = ("zero", *sewage, *("floor",) * (not sewage), "eaves", "top")
        right = (
            ("ground", "shaft", *("floor", "exit") * bool(sewage))
            if depth_axis == Y
            else ("ground", "pressure", "suction")
        )
        self._level_marks(
            canvas, view, {name: levels[name] for name in left}, filled.left - 20, -19
        )
        self._level_marks(
            canvas, view, {name: levels[name] for name in right}, filled.right + 5, 19
        )
        heights = [(filled.right, view.at(0, levels[name])[1]) for name in ("zero", "eaves", "top")]
        self._chain(canvas, heights, (filled.right + 28, 0), 90)
        self._callouts(
            Labeller(canvas, filled, obstacles),
            picture,
            ("pump", "motor", "crane") * (depth_axis != building.row_axis == X),
        )
        self._title(
            canvas,
            self.say("station.section", number=2 - depth_axis),
            (filled.centre[0], room.top - 5),
        )

    def _with_whole_units(self, view: View) -> list[Solid]:
        """A section across the row shows a unit whole or not at all, and the pipes in the walls."""
        solids = self.building.solids
        if view.depth_axis != self.building.row_axis:
            return list(solids)
        cut = {
            s.owner
            for s in solids
            if s.owner.startswith(("unit", "screen")) and view.depths(s)[1] > 0
        }

        def reaching(solid: Solid) -> Solid:
            grid, across = self.building.grids[view.axes[0]], view.axes[0]
            is_outside = (
                solid.role == "pipe"
                and not grid[0] <= solid.low[across] <= solid.high[across] <= grid[-1]
            )
            if not (is_outside or (solid.owner in cut and view.depths(solid)[1] <= 0)):
                return solid
            shift = 1 - view.depths(solid)[1]
            low, high = (
                tuple(v + shift * (n == view.depth_axis) for n, v in enumerate(c))
                for c in (solid.low, solid.high)
            )
            return replace(solid, low=(low[X], low[Y], low[Z]), high=(high[X], high[Y], high[Z]))

        return [reaching(solid) for solid in solids]

    def _draw_ground_and_water(
        self, canvas: Canvas, view: View, solids: Sequence[Solid], picture: Picture
    ) -> list[BaseGeometry]:
        y = view.at(0, GROUND_Z)[1]
        left, _, right, _ = picture.masonry.intersection(shapely.box(-1e6, y - 1, 1e6, y)).bounds
        drawn, hiding = [], shapely.union_all(picture.equipment)
        for x, outward in ((left, -1), (right, 1)):
            strip = shapely.box(x, y - _GROUND_STRIP_MM, x + outward * 16, y).difference(
                picture.masonry
            )
            canvas.fill(strip, "BUILDING-HATCH", "ground")
            canvas.line([(x, y), (x + outward * 16, y)], "PROFILE-GROUND")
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
            if name in ("shaft", "suction", "pressure", "inlet", "low_water", "exit"):
                canvas.text(self.say(f"level.{name}"), (at[0] + 7, y - 2.2), max_width=18)

    def _title(self, canvas: Canvas, text: str, at: XY) -> None:
        canvas.text(f"{text} (1:{self.scale})", at, LARGE)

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
            self._chain(canvas, feet, (0, filled.bottom - 8), 0)
        self._chain(canvas, [feet[0], feet[-1]], (0, filled.bottom - 16), 0)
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
    leaves = 1 + (width * view.scale > 1200)
    swings = [shape]
    for hinge, other in (jambs, jambs[::-1])[:leaves]:
        shut_deg = bearing_deg(hinge, other)
        open_deg = shut_deg + 30 * (1 if round(out_deg - shut_deg) % 360 == 90 else -1)
        canvas.line([hinge, polar(hinge, open_deg, width / leaves)], "STATION-MACHINES")
        canvas.arc(
            hinge, width / leaves, min(shut_deg, open_deg), max(shut_deg, open_deg), "BUILDING-SEEN"
        )
        swings.append(shapely.Polygon([hinge, polar(hinge, open_deg, width / leaves), other]))
    return shapely.union_all(swings)
