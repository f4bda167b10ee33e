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
_LEAST_SINGULAR_SHARE = 1e-3  # under it, control points are as good as in one line or one place
_MIRROR_FITS_BETTER = 1.05  # by this factor, before a plan is called mirrored
_NO_PERSPECTIVE = 1e-12
_LEAST_CROP_PX = 50
_JPEG_QUALITY = 92


def turned(image: Image.Image, clockwise_deg: float) -> tuple[Image.Image, Floats]:
    """The whole picture on a larger white sheet, and the matrix from its old pixels to the new."""
    new = image.rotate(-clockwise_deg, Image.Resampling.BICUBIC, expand=True, fillcolor="white")
    cosine, sine = math.cos(math.radians(clockwise_deg)), math.sin(math.radians(clockwise_deg))
    turn = np.array([[cosine, -sine], [sine, cosine]])
    shift = (np.array(new.size) - turn @ image.size) / 2
    return new, np.vstack([np.column_stack([turn, shift]), (0, 0, 1)])


def cropped(image: Image.Image, corner: XY, opposite: XY) -> tuple[Image.Image, Floats]:
    """The part between two corners, and the matrix from the old pixels to the new."""
    (left, top), (right, bottom) = np.sort([corner, opposite], axis=0).round().astype(int).tolist()
    if min(right - left, bottom - top) < _LEAST_CROP_PX:
        raise RefusalError("crop_too_small")
    shift = np.array([[1, 0, -left], [0, 1, -top], [0, 0, 1]], dtype=float)
    return image.crop((left, top, right, bottom)), shift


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
    fit = {"similarity": _fit_similarity, "affine": _fit_affine, "perspective": _fit_perspective}
    matrix = fit[method](apply(from_pixels, pixels), apply(from_places, places))
    # Rows count downward and northings upward, so a true placement turns the plane over.
    if np.linalg.det(matrix) >= 0:
        raise RefusalError("mirrored")
    placement = np.linalg.inv(from_places) @ matrix @ from_pixels
    return np.asarray(placement / placement[2, 2])


def _fit_similarity(pixels: Floats, places: Floats) -> Floats:
    """Helmert's: x = a·u + b·v + c, y = b·u − a·v + d, for column u and row v."""
    (u, v), (x, y) = pixels.T, places.T
    one, nil = np.ones_like(u), np.zeros_like(u)
    a, b, c, d = _least_squares([u, v, one, nil], [-v, u, nil, one], places)
    if len(pixels) > LEAST_POINTS["similarity"]:
        _refuse_mirror_image(u + 1j * v, x + 1j * y)
    return np.array([[a, b, c], [b, -a, d], [0, 0, 1]])


def _fit_affine(pixels: Floats, places: Floats) -> Floats:
    """x = a·u + b·v + c, y = d·u + e·v + f."""
    u, v = pixels.T
    one, nil = np.ones_like(u), np.zeros_like(u)
    factors = _least_squares([u, v, one, nil, nil, nil], [nil, nil, nil, u, v, one], places)
    return np.reshape([*factors, 0, 0, 1], (3, 3))


def _fit_perspective(pixels: Floats, places: Floats) -> Floats:
    """The affine x and y, each divided by g·u + h·v + 1, and multiplied out to be linear."""
    (u, v), (x, y) = pixels.T, places.T
    one, nil = np.ones_like(u), np.zeros_like(u)
    x_terms = [u, v, one, nil, nil, nil, -u * x, -v * x]
    y_terms = [nil, nil, nil, u, v, one, -u * y, -v * y]
    return np.reshape([*_least_squares(x_terms, y_terms, places), 1], (3, 3))


def _least_squares(x_terms: Sequence[Floats], y_terms: Sequence[Floats], places: Floats) -> Floats:
    """The factors by which the terms add up most nearly to the places' x and y."""
    terms = np.hstack([x_terms, y_terms]).T
    factors, _, rank, _ = np.linalg.lstsq(terms, places.T.ravel(), rcond=_LEAST_SINGULAR_SHARE)
    if rank < len(factors):
        raise RefusalError("points_too_close")
    return np.asarray(factors)


def _refuse_mirror_image(pixels: NDArray[np.complex128], places: NDArray[np.complex128]) -> None:
    """A similarity cannot mirror; it would only shrink the plan and leave large residuals."""
    mirrored_fit, true_fit = abs((pixels.conj() * places).sum()), abs((pixels * places).sum())
    if mirrored_fit > _MIRROR_FITS_BETTER * true_fit:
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
    if np.abs(placement[2, :2]).max() > _NO_PERSPECTIVE:
        image, placement = straightened(image, placement)
    paths = (project.with_name(f"{project.stem}-genplan-{number}.jpg") for number in count(1))
    path = next(path for path in paths if not path.exists())
    path.with_suffix(".jgw").write_text(_world_file(placement), "ascii")
    image.convert("RGB").save(path, quality=_JPEG_QUALITY, subsampling=0)
    return path


def _world_file(placement: Floats) -> str:
    """The steps of a column and of a row on the map, then the middle of the first pixel."""
    column_step, row_step = placement[:2, 0], placement[:2, 1]
    (first_pixel,) = apply(placement, [(0.5, 0.5)])
    return "".join(f"{number:.10f}\n" for number in (*column_step, *row_step, *first_pixel))


def straightened(image: Image.Image, placement: Floats) -> tuple[Image.Image, Floats]:
    """A world file cannot hold perspective, so the photo is redrawn north up."""
    width, height = image.size
    frame = [(0, 0), (width, 0), (width, height), (0, height)]
    corners = apply(placement, frame)
    pixel_m = pixel_size_m(placement, image.size)
    columns, rows = np.ceil(np.ptp(corners, axis=0) / pixel_m)
    has_horizon = (np.array(frame) @ placement[2, :2] + 1 <= 0).any()
    if has_horizon or columns * rows > _MOST_GROWTH * width * height:
        raise RefusalError("too_oblique")
    centre = (corners.min(axis=0) + corners.max(axis=0)) / 2
    flat = _north_up((columns, rows), pixel_m, tuple(centre))
    back = np.linalg.inv(placement) @ flat
    straight = image.convert("RGB").transform(
        (int(columns), int(rows)),
        Image.Transform.PERSPECTIVE,
        (back / back[2, 2]).ravel()[:8].tolist(),
        Image.Resampling.BICUBIC,
        fillcolor="white",
    )
    return straight, flat
