"""The files that a raster or a drawing cannot travel without."""

from __future__ import annotations

from pathlib import Path

_IN_PLACE_OF_SUFFIX = ".wld", ".prj", ".aux", ".hdr", ".tab", ".rrd", ".stx", ".sgrd", ".mgrd"
_AFTER_SUFFIX = ".aux.xml", ".aux", ".ovr", ".msk", ".hdr", ".prj"


def side_files(path: Path) -> list[Path]:
    """Its world file, CRS, header, mask and overviews, in whatever case they are named."""
    suffix = path.suffix
    world_suffixes = f"{suffix[:2]}{suffix[-1:]}w", f"{suffix}w"  # .tfw and .tifw for .tif
    names = {
        *((path.stem + ending).lower() for ending in (*world_suffixes, *_IN_PLACE_OF_SUFFIX)),
        *((path.name + ending).lower() for ending in _AFTER_SUFFIX),
    }
    beside = (other for other in path.parent.iterdir() if other.name.lower() in names)
    return sorted(other for other in beside if other.is_file())
