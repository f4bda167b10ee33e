"""Opens rasters with rasterio."""

from __future__ import annotations

import warnings
from pathlib import Path

import numpy as np

from hydraulics.arrays import Floats
from vodotrasa.project.rasters import Raster


def open_raster(path: Path) -> Raster:
    import rasterio  # slow to load, and many projects link no raster

    def read(column: int, row: int, width: int, height: int) -> Floats:
        with rasterio.open(path) as dataset:
            window = (row, row + height), (column, column + width)
            stored = dataset.read(1, window=window, masked=True).astype(float).filled(np.nan)
            return np.asarray(stored * dataset.scales[0] + dataset.offsets[0])

    with warnings.catch_warnings():
        warnings.simplefilter("ignore", rasterio.errors.NotGeoreferencedWarning)
        with rasterio.open(path) as dataset:
            crs = dataset.crs.to_wkt() if dataset.crs else ""
            return Raster((dataset.width, dataset.height), tuple(dataset.transform)[:6], crs, read)
