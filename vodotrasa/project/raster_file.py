"""Opens rasters with rasterio."""

from __future__ import annotations

import warnings
from pathlib import Path

import numpy as np

from hydraulics.arrays import Floats
from vodotrasa.project.rasters import Raster, is_in_colour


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
            if not dataset.count:  # a container of other rasters
                raise OSError(path)
            crs = dataset.crs.to_wkt() if dataset.crs else ""
            colours = {band.name for band in dataset.colorinterp}
            is_8_bit = dataset.dtypes[0] == "uint8"
            tags = {key.lower(): value for key, value in dataset.tags(1).items()}
            return Raster(
                (dataset.width, dataset.height),
                tuple(dataset.transform)[:6],
                crs,
                read,
                unit=dataset.units[0] or tags.get("units", ""),
                is_8_bit=is_8_bit,
                is_in_colour=is_in_colour(colours, dataset.count, is_8_bit),
            )
