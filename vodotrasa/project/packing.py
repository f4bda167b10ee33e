"""Packs a project and the files that it links into one ZIP, to send to someone."""

from __future__ import annotations

import os
import sqlite3
import zipfile
from contextlib import closing
from itertools import count
from pathlib import Path, PurePosixPath
from xml.etree import ElementTree

from vodotrasa.project.dems import SEPARATOR
from vodotrasa.project.scratch import scratch_folder
from vodotrasa.project.side_files import side_files
from vodotrasa.project.store import Store, copy_saved
from vodotrasa.refusal import RefusalError, WrongCallError
from vodotrasa.variants.files import listed_variants

_CATALOGUES = "files.catalogues"
_DEMS = "files.terrain"
_LINKS = _DEMS, "files.genplan", "files.drawing", _CATALOGUES


def pack_project(store: Store, project: Path, target: Path) -> list[str]:
    """As it is saved, with its variants. Returns the links not packed, which stay as they are."""
    if target.suffix.lower() != ".zip":
        raise WrongCallError("not_zip", path=target)
    variants, unpacked = _variants_beside(store, project)
    with scratch_folder(target.parent) as folder:
        copies, draft = {}, folder / "packed.zip"
        try:
            parcel = _Parcel(project)
            for number, one in enumerate((project, *variants)):
                copies[one.name] = copy = folder / f"{number}.gpkg"
                copy_saved(one, copy)
                store.store_settings(copy, parcel.add_links(store.read_stored_settings(copy)))
                _make_one_file(copy)
            parcel.write(copies, draft)
        except (OSError, sqlite3.Error) as fault:
            raise RefusalError("not_written", path=target, reason=fault) from None
        try:
            draft.replace(target)
        except OSError:
            raise RefusalError("held_open", path=target) from None
    return list(dict.fromkeys([*parcel.missing, *unpacked]))


def _variants_beside(store: Store, project: Path) -> tuple[list[Path], list[str]]:
    """And the links to the rest, which are lost or lie in other folders."""
    beside, rest = [], []
    for variant in listed_variants(project, store.read_stored_settings(project)):
        if variant.is_file() and variant.parent == project.parent:
            store.read_stored_settings(variant)  # refuses what is not a project
            beside.append(variant)
        else:
            rest.append(str(variant))
    return beside, rest


def _make_one_file(copy: Path) -> None:
    """With no -wal file, now or when it is opened from a folder that cannot be written."""
    with closing(sqlite3.connect(copy.absolute())) as database:
        database.execute("PRAGMA journal_mode=DELETE")
        database.execute("VACUUM")  # or the recipient would get the deleted features too


class _Parcel:
    """What goes into the ZIP. A file in the project's folder keeps its place."""

    def __init__(self, project: Path) -> None:
        self.missing: list[str] = []
        self._project = project
        self._home = project.resolve().parent
        self._files: dict[PurePosixPath, Path] = {}
        self._mosaics: dict[PurePosixPath, bytes] = {}
        self._folders: list[PurePosixPath] = []
        self._places_of_outside: dict[Path, PurePosixPath] = {}

    def add_links(self, settings: dict[str, str]) -> dict[str, str]:
        """Returns the links as they must be after unpacking."""
        packed = {}
        for key in _LINKS:
            text = settings.get(key, "").strip()
            links = text.split(SEPARATOR) if key == _DEMS else [text]
            if text:
                places = (self._add_link(link.strip(), key == _CATALOGUES) for link in links)
                packed[key] = f" {SEPARATOR} ".join(places)
        return packed

    def _add_link(self, link: str, is_folder: bool) -> str:
        path = self._project.parent / link
        if is_folder and path.is_dir():
            return str(self._add_catalogues(path))
        if not is_folder and path.is_file():
            return str(self._add_file(path))
        if link:
            self.missing.append(link)
        return link

    def write(self, projects: dict[str, Path], draft: Path) -> None:
        with draft.open("wb") as file:
            with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED, strict_timestamps=False) as pack:
                for name, copy in projects.items():
                    pack.write(copy, name)
                for place in self._folders:
                    pack.writestr(f"{place}/", b"")
                for place, path in self._files.items():
                    if place in self._mosaics:
                        pack.writestr(str(place), self._mosaics[place])
                    else:
                        pack.write(path, str(place))
            file.flush()
            os.fsync(file.fileno())

    def _add_catalogues(self, folder: Path) -> PurePosixPath:
        place = self._place_of(folder)
        if place.name:  # it must be there even if it is empty
            self._folders.append(place)
        for path in sorted(folder.iterdir()):
            if path.suffix.lower() == ".csv" and path.is_file():
                self._files[place / path.name] = path
        return place

    def _add_file(self, path: Path) -> PurePosixPath:
        if path.samefile(self._project):  # a raster may lie in the GeoPackage itself
            return PurePosixPath(self._project.name)
        place = self._place_of(path.parent) / path.name
        if place not in self._files:
            for one in (path, *side_files(path)):
                self._files[place.with_name(one.name)] = one
            if path.suffix.lower() == ".vrt":
                self._add_tiles(path, place)
        return place

    def _add_tiles(self, mosaic: Path, place: PurePosixPath) -> None:
        """A VRT is only a list of other rasters, so they go too, and the list is rewritten."""
        try:
            root = ElementTree.parse(mosaic).getroot()
        except ElementTree.ParseError:
            raise RefusalError("raster_unreadable", path=mosaic) from None
        to_top = "../" * len(place.parent.parts)
        for source in (*root.iter("SourceFilename"), *root.iter("SourceDataset")):
            link = source.text or ""
            tile = mosaic.parent / link if source.get("relativeToVRT") == "1" else Path(link)
            if tile.is_file():
                source.text = f"{to_top}{self._add_file(tile)}"
                source.set("relativeToVRT", "1")
            else:
                self.missing.append(link)
        self._mosaics[place] = ElementTree.tostring(root, encoding="utf-8")

    def _place_of(self, folder: Path) -> PurePosixPath:
        """Each folder from outside becomes `linked-N`, so that like names do not collide."""
        folder = folder.resolve()
        if folder.is_relative_to(self._home):
            return PurePosixPath(folder.relative_to(self._home).as_posix())
        if folder not in self._places_of_outside:
            places = (PurePosixPath(f"linked-{number}") for number in count(1))
            self._places_of_outside[folder] = next(
                place
                for place in places
                if place not in self._places_of_outside.values()
                and not (self._home / place).exists()
            )
        return self._places_of_outside[folder]
