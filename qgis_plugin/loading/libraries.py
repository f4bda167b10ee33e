"""The libraries that the plugin needs: QGIS brings some, and the ZIP carries the rest."""

from __future__ import annotations

import json
import sys
from functools import partial
from pathlib import Path
from types import ModuleType

from qgis.core import QgsApplication

from qgis_plugin.loading.caches import matplotlib_folders_in, move_ezdxf_cache
from qgis_plugin.loading.diagnosis import cause_of, diagnose, place_in_use
from qgis_plugin.loading.obstacle import Obstacle, say
from qgis_plugin.loading.private_imports import VENDOR_FOLDER, PrivateImports, take_modules
from qgis_plugin.loading.trial import Failure, Library, quietly, summary, try_library
from qgis_plugin.loading.wheels import WHEELS_FOLDER, fitting_wheel, unpacked


def _settle_folders(matplotlib: ModuleType) -> None:
    matplotlib.get_configdir()
    matplotlib.get_cachedir()


def _check_coordinates(shapely: ModuleType) -> None:
    """On Linux a wheel from pip may mix its own GEOS with QGIS's, and invent coordinates."""
    if shapely.Point(1, 2).coords[0] != (1, 2):
        raise ImportError("it was built for another GEOS")


# Each after those that it imports, so that the first to fail is the one at fault.
_SHARED = (
    Library("numpy", "numpy", "python3-numpy"),
    Library("scipy", "scipy", "python3-scipy", ("sparse.linalg", "spatial", "interpolate")),
    Library("GDAL", "osgeo", "python3-gdal", ("gdal", "ogr")),
    Library("pyproj", "pyproj", "python3-pyproj"),
    Library("contourpy", "contourpy", "python3-contourpy"),
    Library("pillow", "PIL", "python3-pil", ("Image",)),
    Library("pyparsing", "pyparsing", "python3-pyparsing"),
    Library("fonttools", "fontTools", "python3-fonttools", ("ttLib",)),
    Library("matplotlib", "matplotlib", "python3-matplotlib", ("path",), _settle_folders),
    Library("lxml", "lxml", "python3-lxml", ("etree",), is_optional=True),
)
_SHAPELY = Library("shapely", "shapely", "python3-shapely", exercise=_check_coordinates)


class Libraries:
    def __init__(self) -> None:
        # scripts/build-plugin writes it, from pyproject.toml.
        listed = json.loads((VENDOR_FOLDER / "libraries.json").read_text(encoding="utf-8"))
        self._least: dict[str, str] = listed["least_versions"]
        self._cache = Path(QgsApplication.qgisSettingsDirPath()) / "vodotrasa" / "cache"
        adjustments = {"ezdxf._options": partial(move_ezdxf_cache, self._cache)}
        self._imports = PrivateImports(listed["carried"], adjustments)

    def prepare(self) -> Obstacle | None:
        self._imports.install()
        with matplotlib_folders_in(self._cache):
            failures = [failure for library in _SHARED if (failure := self._try(library))]
        if failures:
            return diagnose(failures, [library.package for library in _SHARED])
        return self._prepare_shapely()

    def release(self) -> None:
        self._imports.remove()

    def _try(self, library: Library) -> Failure | None:
        return try_library(library, self._least.get(library.distribution, ""))

    def _prepare_shapely(self) -> Obstacle | None:
        """QGIS's own if it will do, or else the carried one."""
        wheel = fitting_wheel("shapely")
        if wheel and _shapely_has_its_own_geos():
            return self._add_shapely(wheel)
        was_imported = "shapely" in sys.modules
        failure = self._try(_SHAPELY)
        if failure is None:
            return None
        if wheel is None:
            return _without_shapely(failure)
        if not was_imported:
            take_modules("shapely")  # a later plugin may bring a copy of its own
        return self._add_shapely(wheel)

    def _add_shapely(self, wheel: Path) -> Obstacle | None:
        try:
            folder = unpacked(wheel, self._cache)
        except OSError as fault:
            cause = say("loading.not_unpacked", place=self._cache, error=summary(fault))
            return Obstacle(cause, say("loading.make_room"))
        try:
            with quietly():
                _check_coordinates(self._imports.add_compiled("shapely", folder))
        except Exception as fault:  # as in try_library
            cause = say("loading.broken", name="shapely", place=folder, error=summary(fault))
            return Obstacle(cause, say("loading.unpack_again", place=folder))
        return None


def _shapely_has_its_own_geos() -> bool:
    """As one from pip has. Some of those crash QGIS at the first call, so none is tried."""
    place = place_in_use("shapely")
    return place is not None and any(place.parent.glob("[sS]hapely.libs"))


def _without_shapely(failure: Failure) -> Obstacle:
    if sys.platform == "linux" and not WHEELS_FOLDER.is_dir():
        # Not apt: Debian 12 has only shapely 1.8.
        return Obstacle(cause_of(failure), say("loading.full_zip"))
    return diagnose([failure], ())
