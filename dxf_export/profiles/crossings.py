"""What a profile's pipe meets: other pipes, roads, railways and rivers, and the casings there."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
import shapely
from shapely import affinity

from dxf_export.kit.canvas import Canvas
from dxf_export.marks import approximate
from dxf_export.profiles.band import Band
from dxf_export.profiles.cutting import Post
from hydraulics.crossings.clearances import Casing
from hydraulics.crossings.obstacles import CASING_OVER_PIPE_MM, Obstacle
from hydraulics.design import Design
from hydraulics.gravity.design import SewerDesign
from hydraulics.site.topology.graph import Route
from styles.wording import Wording

_LEAST_RADIUS_MM = 0.8
_WIDEST_RADIUS_MM = 1.5


@dataclass(frozen=True)
class Met:
    distance_m: float
    underside_m: float
    top_m: float
    half_width_m: float
    text: str
    casing: tuple[float, float, float] | None = None  # on our pipe: its length, underside and top
    casing_text: str = ""


def met_by_sewer(sewer: SewerDesign, route: Route, say: Wording) -> list[Met]:
    lengths_m = [sewer.graph.pipes[index].length_m for index in route.pipes]
    starts_m = dict(zip(route.pipes, np.cumsum([0, *lengths_m]).tolist(), strict=False))
    return [
        _met(one.obstacle, starts_m[one.pipe] + one.obstacle.along_m, one.invert_m, own, say)
        for one in sewer.crossings
        if one.pipe in starts_m
        for own in [one.casing if one.casing and one.casing.on == "sewer" else None]
    ]


def met_by_main(design: Design, route: Route, say: Wording) -> list[Met]:
    water, detailing = design.water, design.detailing
    found: list[Met] = []
    if water is None or detailing is None:
        return found
    start_m = 0.0
    for node, index in zip(route.nodes, route.pipes, strict=False):
        pipe, lay = water.graph.pipes[index], detailing.lays[index]
        cased_mm = water.sizes[index].diameter_mm + CASING_OVER_PIPE_MM
        met = [
            (one, Casing("water", cased_mm, one.casing_length_m) if one.casing_length_m else None)
            for one in detailing.obstacles[index]
        ]
        met += [one for sewer in design.sewers for one in _sewers_across(sewer, index)]
        for obstacle, casing in met:
            along_m = obstacle.along_m if pipe.start == node else pipe.length_m - obstacle.along_m
            found.append(
                _met(obstacle, start_m + along_m, lay.level_at(obstacle.along_m), casing, say)
            )
        start_m += pipe.length_m
    return found


def _sewers_across(sewer: SewerDesign, main: int) -> Iterator[tuple[Obstacle, Casing | None]]:
    """Its crossings of this main, as the main sees them."""
    for one in sewer.crossings:
        if one.obstacle.main and one.obstacle.main[0] == main:
            channel = sewer.grades[one.pipe].channel
            pipe = Obstacle(
                kind=sewer.network.key,
                name="",
                position=one.obstacle.position,
                along_m=one.obstacle.main[1],
                half_width_m=0,
                top_m=one.invert_m + channel.diameter_m,
                underside_m=one.invert_m,
                clearance_m=0,
                diameter_mm=channel.diameter_mm,
            )
            yield pipe, one.casing


def _met(
    one: Obstacle, distance_m: float, invert_m: float, casing: Casing | None, say: Wording
) -> Met:
    words = [say(f"crossing.{one.kind}"), f"Ø{one.diameter_mm}" if one.diameter_mm else ""]
    if not one.casing_length_m:
        words.append(approximate(say.number(one.underside_m), not one.is_assumed))
    met = distance_m, one.underside_m, one.top_m, one.half_width_m, " ".join(words)
    if casing is None:
        return Met(*met)
    underside_m = invert_m - CASING_OVER_PIPE_MM / 2000
    text = say("crossing.casing", diameter=casing.diameter_mm, length=casing.length_m)
    return Met(*met, (casing.length_m, underside_m, underside_m + casing.diameter_mm / 1000), text)


def draw_cut_pipe(canvas: Canvas, x: float, low: float, high: float, layer: str) -> None:
    """A large one is an oval: heights are exaggerated, and a circle would reach far along."""
    centre, radius = (x, (low + high) / 2), max((high - low) / 2, _LEAST_RADIUS_MM)
    if radius <= _WIDEST_RADIUS_MM:
        canvas.circle(centre, radius, layer)
    else:
        circle = shapely.Point(centre).buffer(radius, quad_segs=8)
        canvas.outline(affinity.scale(circle, xfact=_WIDEST_RADIUS_MM / radius), layer)


def draw_crossings(
    canvas: Canvas,
    band: Band,
    posts: Sequence[Post],
    met: Sequence[Met],
    notes: Sequence[tuple[float, str]] = (),
) -> None:
    """With further footnotes, by distance. Call it when every ordinate has been drawn."""
    shown = [one for one in met if posts[0].distance_m <= one.distance_m <= posts[-1].distance_m]
    lows = {post.distance_m: post.low_m for post in posts}
    for one in shown:
        x, low, high = band.x(one.distance_m), band.y(one.underside_m), band.y(one.top_m)
        half = max(band.x(one.half_width_m) - band.x(0), 1.5)
        if low < band.floor + 2:
            continue
        if not one.half_width_m:
            draw_cut_pipe(canvas, x, low, high, "PROFILE-CROSSINGS")
        elif high > low:  # a river's bed
            bed = [(x - half, high), (x - half / 2, low), (x + half / 2, low), (x + half, high)]
            canvas.line(bed, "PROFILE-CROSSINGS")
        else:
            canvas.fill(shapely.box(x - half, high - 1, x + half, high), "PROFILE-CROSSINGS")
        if one.casing:
            half = max(band.x(one.casing[0] / 2) - band.x(0), 1.5)
            canvas.rectangle(
                x - half,
                band.y(one.casing[1]),
                x + half,
                band.y(one.casing[2]),
                "PROFILE-CROSSINGS",
            )
        band.ordinate(one.distance_m, one.underside_m)
        beside_m = np.interp(one.distance_m, *np.array(sorted(lows.items())).T)
        lows[one.distance_m] = min(one.underside_m, float(beside_m))
    ceiling = np.array([band.point(*low) for low in sorted(lows.items())])
    texts = [
        (one.distance_m, text) for one in shown for text in (one.text, one.casing_text) if text
    ]
    for distance_m, text in (*texts, *notes):
        band.footnote(distance_m, text, ceiling)
