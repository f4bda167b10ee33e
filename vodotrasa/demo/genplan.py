"""The demo's general plan as an image, with a world file that places it."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from pathlib import Path

import shapely
from matplotlib.figure import Figure
from shapely.geometry.base import BaseGeometry

from vodotrasa.demo.town import EXTENT, ORIGIN, TITLE, Traced, parks

_PIXEL_M = 1.25
_DPI = 200
_HOUSING_COLOURS = "#efc9a0", "#f6e7b4"


def draw_genplan(rows: Mapping[str, Sequence[Traced]], path: Path) -> None:
    west, south, east, north = EXTENT.bounds
    inches = (east - west) / _PIXEL_M / _DPI, (north - south) / _PIXEL_M / _DPI
    figure = Figure(figsize=inches, dpi=_DPI, facecolor="#fbfaf3")
    axes = figure.add_axes((0, 0, 1, 1), xlim=(west, east), ylim=(south, north))
    axes.set_axis_off()

    def fill(shape: BaseGeometry, colour: str) -> None:
        axes.fill(
            *shapely.get_coordinates(shape).T, facecolor=colour, edgecolor="#555555", linewidth=0.5
        )

    for block, values in rows["blocks"]:
        district = next(
            i for i, (area, _) in enumerate(rows["districts"]) if area.contains(block.centroid)
        )
        fill(block, _HOUSING_COLOURS[district])
        axes.text(*block.centroid.coords[0], str(values["name"]), size=6, ha="center", va="center")
    for park in parks():
        fill(park, "#c5e0b0")
    for line, values in rows["contours"]:
        axes.plot(*line.xy, color="#b5793f", linewidth=0.4)
        at = line.interpolate(0.07, normalized=True)
        axes.text(
            at.x, at.y, f"{values['elevation_m']:.0f}", size=5.5, color="#96591f", clip_on=True
        )
    for line, values in rows["utilities"]:
        if values["kind"] == "river":
            fill(line.buffer(30), "#b9dcf0")
        else:
            axes.plot(*line.xy, color="black", linewidth=2.4)
            axes.plot(*line.xy, color="white", linewidth=1.4, dashes=(6, 6))
        at = line.interpolate(0.4, normalized=True)
        axes.text(at.x, at.y + 60, str(values["name"]), size=8, style="italic")
    for point, values in rows["consumers"]:
        is_plant = values["kind"] == "plant"
        fill(
            point.buffer(65 if is_plant else 20, cap_style="square"),
            "#cbc3d6" if is_plant else "#e79a8f",
        )
        axes.text(
            point.x, point.y + (75 if is_plant else 30), str(values["name"]), size=7, ha="center"
        )
    axes.text(west + 60, north - 90, f"Генеральний план: {TITLE}", size=13)
    figure.savefig(path, dpi=_DPI)
    centre = ORIGIN[0] + west + _PIXEL_M / 2, ORIGIN[1] + north - _PIXEL_M / 2
    world = _PIXEL_M, 0, 0, -_PIXEL_M, *centre
    path.with_suffix(".pgw").write_text("".join(f"{value}\n" for value in world), encoding="ascii")
