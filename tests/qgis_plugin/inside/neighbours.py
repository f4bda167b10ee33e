"""Other plugins have put old libraries first on the path. Neither side may disturb the other."""

import os
import sys
from importlib import import_module
from pathlib import Path

import carried
import processing
from user import PLUGIN

THEIRS = Path.home() / "theirs"
ALBUM = {"album.pdf", "note.docx", "tables.xlsx", "networks.dxf"}


def _export(user, name):
    folder = user.home / name
    processing.run(
        "vodotrasa:export", {"PROJECT": str(user.home / "town.gpkg"), "OUTPUT": str(folder)}
    )
    assert {path.name for path in folder.iterdir()} >= ALBUM
    return (folder / "results.json").read_text(encoding="utf-8")


def _modules_of(*packages):
    return {name: module for name, module in sys.modules.items() if name.split(".")[0] in packages}


def _search_path():
    return [folder for folder in sys.path if not folder.endswith("plugins")]


def it_starts_beside_old_libraries_and_leaves_ezdxf_for_later(user):
    sys.path.insert(0, str(THEIRS))
    for name in ("typing_extensions", "xlsxwriter", "shapely.geometry"):
        assert import_module(name).__file__.startswith(str(THEIRS))
    user.theirs = _modules_of("typing_extensions", "xlsxwriter", "shapely")
    user.path_before, user.environment_before = _search_path(), dict(os.environ)
    user.install()
    assert user.messages() == []
    assert user.dock.isVisible()
    assert not [name for name in sys.modules if "ezdxf" in name]


def it_exports_with_its_own_copies(user):
    user.results = _export(user, "first")
    assert PLUGIN in carried.ezdxf.__file__
    assert carried.shapely.__version__.startswith("2.")


def the_others_keep_their_copies(user):
    assert _modules_of("typing_extensions", "xlsxwriter", "shapely", "ezdxf", "docx") == user.theirs
    assert _search_path() == user.path_before
    assert dict(os.environ) == user.environment_before
    assert import_module("ezdxf").__version__ == "0.17.2"
    assert import_module("shapely").__version__.startswith("1.8.5")


def it_is_installed_over_itself_with_their_ezdxf_imported(user):
    theirs = _modules_of("ezdxf", "shapely")
    (THEIRS / "Shapely.libs").rename(THEIRS / "libs")  # now it passes for the one from apt
    user.install()
    assert _export(user, "second") == user.results
    assert _modules_of("ezdxf", "shapely") == theirs
