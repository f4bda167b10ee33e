"""Reads a scan, a photo or a page of a PDF."""

from __future__ import annotations

from dataclasses import dataclass
from pathlib import Path

from osgeo import gdal
from PIL import Image, ImageOps

from vodotrasa.refusal import RefusalError
from vodotrasa.tracing.bitmap import on_white

_PDF_DPI = 200
_LEAST_TRUE_DPI = 100  # cameras and editors write 72 or 96 whatever the paper's size


@dataclass(frozen=True)
class Scan:
    image: Image.Image
    dpi: float | None
    pages: int = 1


def read_scan(path: Path, page: int = 1) -> Scan:
    try:
        if path.suffix.lower() == ".pdf":
            return _read_pdf(path, page)
        with Image.open(path) as opened:
            pages = getattr(opened, "n_frames", 1) if opened.format == "TIFF" else 1
            opened.seek(page - 1)
            dpi = float(opened.info.get("dpi", (0,))[0])
            image = on_white(ImageOps.exif_transpose(opened))
    except (OSError, EOFError, RuntimeError, Image.DecompressionBombError):
        raise RefusalError("scan_unreadable", path=path) from None
    return Scan(image, dpi if dpi >= _LEAST_TRUE_DPI else None, pages)


def _read_pdf(path: Path, page: int) -> Scan:
    whole = gdal.OpenEx(str(path), gdal.OF_RASTER)
    pages = max(1, len(whole.GetSubDatasets())) if whole else 0
    dataset = pages and gdal.OpenEx(
        f"PDF:{page}:{path}", gdal.OF_RASTER, open_options=[f"DPI={_PDF_DPI}"]
    )
    if not dataset:
        raise OSError(path)
    size = dataset.RasterXSize, dataset.RasterYSize
    bands = [
        Image.frombytes("L", size, bytes(dataset.GetRasterBand(n).ReadRaster())) for n in (1, 2, 3)
    ]
    return Scan(Image.merge("RGB", bands), _PDF_DPI, pages)
