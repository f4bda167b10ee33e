"""Placing a scan or a photo of the town plan on the map.

A placement is a 3×3 matrix from a pixel's column and row to easting and northing.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from itertools import count
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from PIL import Image

from hydraulics.arrays import Floats
from hydraulics.inputs.features import XY
from vodotrasa.refusal import RefusalError

LEAST_POINTS = {"similarity": 2, "affine": 3, "perspective": 4}

_METRES_PER_INCH = 0.0254
_MOST_GROWTH = 6  # of the picture's area, when a photo is straightened


def by_printed_scale(size_px: XY, scale: float, dpi: float, centre: XY) -> Floats:
    return _north_up(size_px, scale * _METRES_PER_INCH / dpi, centre)


def by_known_distance(size_px: XY, first: XY, second: XY, distance_m: float, centre: XY) -> Floats:
    if math.dist(first, second) < 1 or distance_m <= 0:
        raise RefusalError("points_too_close")
    return _north_up(size_px, distance_m / math.dist(first, second), centre)


def _north_up(size_px: XY, pixel_m: float, centre: XY) -> Floats:
    west, north = centre[0] - pixel_m * size_px[0] / 2, centre[1] + pixel_m * size_px[1] / 2
    return np.array([[pixel_m, 0, west], [0, -pixel_m, north], [0, 0, 1]], dtype=float)


def by_control_points(pixels: Sequence[XY], places: Sequence[XY], method: str) -> Floats:
    """The least-squares fit."""
    if len(pixels) < LEAST_POINTS[method]:
        raise RefusalError("too_few_points", count=LEAST_POINTS[method])
    from_pixels, from_places = _normaliser(pixels), _normaliser(places)
    (u, v), (x, y) = apply(from_pixels, pixels).T, apply(from_places, places).T
    one, nil = np.ones_like(u), np.zeros_like(u)
    x_terms, y_terms = {
        "similarity": ([u, v, one, nil], [-v, u, nil, one]),  # rows count downward
        "affine": ([u, v, one, nil, nil, nil], [nil, nil, nil, u, v, one]),
        "perspective": (
            [u, v, one, nil, nil, nil, -u * x, -v * x],
            [nil, nil, nil, u, v, one, -u * y, -v * y],
        ),
    }[method]
    terms = np.hstack([x_terms, y_terms]).T
    fit, _, rank, _ = np.linalg.lstsq(terms, np.concatenate([x, y]), rcond=1e-3)
    if rank < len(fit):
        raise RefusalError("points_too_close")
    if method == "similarity":
        if len(pixels) > 2:
            _refuse_mirror_image(u + 1j * v, x + 1j * y)
        fit = np.array([fit[0], fit[1], fit[2], fit[1], -fit[0], fit[3]])
    matrix = np.concatenate([fit, np.zeros(8 - len(fit)), [1]]).reshape(3, 3)
    if np.linalg.det(matrix) >= 0:
        raise RefusalError("mirrored")
    placement = np.linalg.inv(from_places) @ matrix @ from_pixels
    return np.asarray(placement / placement[2, 2])


def _refuse_mirror_image(pixels: NDArray[np.complex128], places: NDArray[np.complex128]) -> None:
    """A similarity cannot mirror; it would only shrink the plan and leave large residuals."""
    if abs((pixels.conj() * places).sum()) > 1.05 * abs((pixels * places).sum()):
        raise RefusalError("mirrored")


def _normaliser(points: Sequence[XY]) -> Floats:
    """To unit size about the origin, which keeps seven-digit coordinates well conditioned."""
    centre = np.mean(points, axis=0)
    spread = float(np.abs(np.array(points) - centre).max())
    if spread == 0:
        raise RefusalError("points_too_close")
    return np.array(
        [[1 / spread, 0, -centre[0] / spread], [0, 1 / spread, -centre[1] / spread], [0, 0, 1]]
    )


def apply(placement: Floats, points: Sequence[XY]) -> Floats:
    moved = np.column_stack([points, np.ones(len(points))]) @ placement.T
    return np.asarray(moved[:, :2] / moved[:, 2:])


def residuals_m(placement: Floats, pixels: Sequence[XY], places: Sequence[XY]) -> Floats:
    return np.asarray(np.hypot(*(apply(placement, pixels) - places).T))


def pixel_size_m(placement: Floats, size_px: XY) -> float:
    """At the middle of the picture."""
    x, y = size_px[0] / 2, size_px[1] / 2
    origin, right, down = apply(placement, [(x, y), (x + 1, y), (x, y + 1)])
    return math.sqrt(abs(np.linalg.det([right - origin, down - origin])))


def save_placed(image: Image.Image, placement: Floats, project: Path) -> Path:
    """A new JPEG with its world file, beside the project."""
    if np.abs(placement[2, :2]).max() > 1e-12:
        image, placement = _straightened(image, placement)
    paths = (project.with_name(f"{project.stem}-genplan-{number}.jpg") for number in count(1))
    path = next(path for path in paths if not path.exists())
    (x, y), ((a, b, _), (d, e, _), _) = apply(placement, [(0.5, 0.5)])[0], placement
    path.with_suffix(".jgw").write_text("".join(f"{n:.10f}\n" for n in (a, d, b, e, x, y)), "ascii")
    image.convert("RGB").save(path, quality=92, subsampling=0)
    return path


def _straightened(image: Image.Image, placement: Floats) -> tuple[Image.Image, Floats]:
    """A world file cannot hold perspective, so the photo is redrawn north up."""
    width, height = image.size
    frame = [(0, 0), (width, 0), (width, height), (0, height)]
    corners = apply(placement, frame)
    pixel_m = pixel_size_m(placement, image.size)
    columns, rows = np.ceil(np.ptp(corners, axis=0) / pixel_m)
    has_horizon = (np.array(frame) @ placement[2, :2] + 1 <= 0).any()
    if has_horizon or columns * rows > _MOST_GROWTH * width * height:
        raise RefusalError("too_oblique")
    flat = _north_up(
        (columns, rows), pixel_m, tuple((corners.min(axis=0) + corners.max(axis=0)) / 2)
    )
    back = np.linalg.inv(placement) @ flat
    straight = image.convert("RGB").transform(
        (int(columns), int(rows)),
        Image.Transform.PERSPECTIVE,
        (back / back[2, 2]).ravel()[:8].tolist(),
        Image.Resampling.BICUBIC,
        fillcolor="white",
    )
    return straight, flat
