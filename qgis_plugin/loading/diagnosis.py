"""From the libraries that failed to the one thing that the user should do."""

from __future__ import annotations

import site
import sys
from collections.abc import Iterable, Sequence
from importlib.machinery import PathFinder
from pathlib import Path

from qgis_plugin.loading.obstacle import Obstacle, Phrase, newer_qgis, say
from qgis_plugin.loading.trial import Failure


def diagnose(failures: Sequence[Failure], packages: Iterable[str]) -> Obstacle:
    """`packages` are all that were tried. The first failure is told: the rest often follow."""
    failure = failures[0]
    if strangers := _strangers(failure, packages):
        cause = say("loading.foreign_copy", names=", ".join(strangers))
        return Obstacle(cause, _removal([*strangers.values()]), symptom=cause_of(failure))
    if failure.old_version:
        return Obstacle(cause_of(failure), newer_qgis(sys.platform))
    names = " ".join(each.library.system_package for each in failures if not each.old_version)
    return Obstacle(cause_of(failure), installation(names))


def cause_of(failure: Failure) -> Phrase:
    name, place = failure.library.distribution, place_in_use(failure.library.package)
    if failure.old_version:
        found, least = failure.old_version, failure.least
        return say("loading.old", name=name, place=place, found=found, least=least)
    if failure.error:
        return say("loading.broken", name=name, place=place, error=failure.error)
    return say("loading.absent", name=f"{name} {failure.least}+" if failure.least else name)


def installation(system_packages: str) -> Phrase:
    if sys.platform == "win32":
        return say("loading.install.windows", packages=system_packages)
    if sys.platform == "darwin":
        return say("loading.install.macos")
    return say("loading.install.linux", packages=system_packages)


def _strangers(failure: Failure, packages: Iterable[str]) -> dict[str, Path]:
    """The copies to blame, among those that hide QGIS's own."""
    suspects = [failure.library.package, *failure.involved]
    if failure.error and _stranger("numpy"):
        # Whatever was installed along with that numpy was built for it, and goes with it.
        suspects = ["numpy", *suspects, *packages]
    return {package: place for package in suspects if (place := _stranger(package))}


def _stranger(package: str) -> Path | None:
    # The system's own folder is the last: those of `sudo pip` come before it.
    own = _place_on(package, site.getsitepackages()[::-1])
    used = place_in_use(package)
    return used if own and used and own.resolve() != used.resolve() else None


def _removal(strangers: Sequence[Path]) -> Phrase:
    places = ", ".join(map(str, strangers))
    for place in strangers:
        for folder in place.parents:
            if folder.parent.name == "plugins":
                return say("loading.disable_plugin", places=places, plugin=folder.name)
    return say("loading.remove_copy", places=places)


def place_in_use(package: str) -> Path | None:
    file = getattr(sys.modules.get(package), "__file__", None)
    return _place(file) if file else _place_on(package, sys.path)


def _place_on(package: str, folders: Sequence[str]) -> Path | None:
    spec = PathFinder.find_spec(package, folders)
    return _place(spec.origin) if spec and spec.origin else None


def _place(file: str) -> Path:
    """A package's folder, or a lone module's file."""
    path = Path(file)
    return path.parent if path.stem == "__init__" else path
