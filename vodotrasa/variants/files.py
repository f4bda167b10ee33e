"""A variant is a whole project file in the same folder. Each lists the others in a setting."""

from __future__ import annotations

import re
import sqlite3
from collections.abc import Iterable, Mapping
from contextlib import suppress
from pathlib import Path

from vodotrasa.project.dems import SEPARATOR
from vodotrasa.project.scratch import scratch_folder
from vodotrasa.project.settings import SETTINGS, listed
from vodotrasa.project.store import Store, copy_saved
from vodotrasa.refusal import RefusalError, WrongCallError

VARIANTS = "files.variants"

_CATALOGUES = "files.catalogues"
_LONGEST_NAME = 60
# What Windows refuses in a file's name.
_BARRED = re.compile(r'[<>:"/\\|?*\x00-\x1f]|^\.|\.$|^(con|prn|aux|nul|com\d|lpt\d)(\.|$)', re.I)


def listed_variants(project: Path, settings: Mapping[str, str]) -> list[Path]:
    links = listed(settings.get(VARIANTS, ""))
    return others_than(project, (project.parent / link for link in links))


def others_than(project: Path, paths: Iterable[Path]) -> list[Path]:
    """Each file once."""
    found = {path.resolve(): path for path in paths}
    found.pop(project.resolve(), None)
    return list(found.values())


def save_variant(store: Store, project: Path, name: str) -> Path:
    """Copies the project as it is saved. The copy shares its DEM, genplan and catalogues."""
    name = name.strip()
    if not name or len(name) > _LONGEST_NAME or _BARRED.search(name):
        raise WrongCallError("variant_name", longest=_LONGEST_NAME)
    variant = project.with_name(f"{name}.gpkg")
    if variant.exists():
        raise WrongCallError("variant_exists", path=variant)
    others = listed_variants(project, store.read_stored_settings(project))
    with scratch_folder(project.parent) as folder:
        try:
            copy_saved(project, folder / "variant.gpkg")
        except sqlite3.Error as fault:
            raise RefusalError("not_written", path=variant, reason=fault) from None
        (folder / "variant.gpkg").replace(variant)
    for member in (variant, project):
        _list_in(store, member, [project, *others, variant])
    for member in others:
        with suppress(RefusalError):  # one that is lost or read-only keeps its list
            own = listed_variants(member, store.read_stored_settings(member))
            _list_in(store, member, [*own, variant])
    return variant


def forget_variant(store: Store, project: Path, variant: Path) -> None:
    """Takes it off the lists. Its file stays."""
    others = others_than(variant, listed_variants(project, store.read_stored_settings(project)))
    _list_in(store, project, others)
    for member in others:
        with suppress(RefusalError):
            own = listed_variants(member, store.read_stored_settings(member))
            _list_in(store, member, others_than(variant, own))


def share_prices(store: Store, project: Path) -> None:
    """Gives its variants the project's price settings, and its catalogues if they have none."""
    own = store.read_stored_settings(project)
    prices = {key: own.get(key, "") for key in SETTINGS if key.startswith("prices.")}
    for member in listed_variants(project, own):
        changes, link = dict(prices), own.get(_CATALOGUES)
        if link and not store.read_stored_settings(member).get(_CATALOGUES):
            is_beside = member.resolve().parent == project.resolve().parent
            changes[_CATALOGUES] = link if is_beside else str((project.parent / link).resolve())
        store.store_settings(member, changes)


def _list_in(store: Store, member: Path, family: Iterable[Path]) -> None:
    home = member.resolve().parent
    paths = (path.resolve() for path in others_than(member, family))
    links = (path.name if path.parent == home else str(path) for path in paths)
    store.store_settings(member, {VARIANTS: f" {SEPARATOR} ".join(links)})
