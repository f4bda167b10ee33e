"""A QGIS that lacks what the plugin needs. Each lack gets one message, with a way out."""

import shutil
import sys
from contextlib import contextmanager
from pathlib import Path

import pyplugin_installer
from qgis.core import QgsApplication
from qgis.PyQt.QtWidgets import QDockWidget
from qgis.utils import loadPlugin, startPlugin, unloadPlugin
from user import PLUGIN

PROFILE = Path(QgsApplication.qgisSettingsDirPath())
CACHE = PROFILE / "vodotrasa" / "cache"


def _start():
    assert loadPlugin(PLUGIN)
    assert startPlugin(PLUGIN)


def _refusal(user):
    (message,) = user.messages()
    assert user.window.findChild(QDockWidget, "VodotrasaDock") is None
    assert not user.complaints_of_qgis()
    assert unloadPlugin(PLUGIN)
    user.iface.messageBar().clearWidgets()
    return message


@contextmanager
def _hidden(package):
    names = [name for name in sys.modules if name.split(".")[0] == package]
    modules = {name: sys.modules.pop(name) for name in names}
    yield
    sys.modules.pop(package, None)
    sys.modules.update(modules)


@contextmanager
def _shadowed(package, folder, source):
    (folder / package).mkdir(parents=True)
    (folder / package / "__init__.py").write_text(source)
    sys.path.insert(0, str(folder))
    with _hidden(package):
        yield
    sys.path.remove(str(folder))


def the_repositorys_zip_asks_for_the_full_one(user):
    full = Path(user.zip)
    sys.modules["shapely"] = None  # in case this machine's owner has installed it
    pyplugin_installer.instance().installFromZipFile(
        str(full.parent / "for-repository" / full.name)
    )
    message = _refusal(user)
    assert "shapely 2.0+" in message
    assert "full ZIP" in message


def a_profile_that_cannot_be_written_is_named(user):
    shutil.rmtree(CACHE, ignore_errors=True)
    CACHE.parent.mkdir(exist_ok=True)
    CACHE.write_text("a file in the folder's place")
    _start()
    user.iface.messageBar().clearWidgets()
    user.install()
    message = _refusal(user)
    assert f"shapely could not be unpacked into {CACHE}" in message
    CACHE.unlink()


def a_missing_library_gives_one_message(user):
    with _hidden("contourpy"):
        sys.modules["contourpy"] = None
        _start()
    message = _refusal(user)
    assert "lacks contourpy 1.0+" in message
    assert message.endswith("apt install --reinstall python3-contourpy")


def a_library_that_raises_is_named_with_its_place(user):
    with _shadowed("pyproj", user.home / "site", "raise RuntimeError('no proj.db')"):
        _start()
    message = _refusal(user)
    assert "RuntimeError: no proj.db" in message
    assert f"Rename or remove {user.home / 'site' / 'pyproj'}," in message


def an_old_library_is_traced_to_the_plugin_that_brought_it(user):
    folder = PROFILE / "python" / "plugins" / "neighbour" / "libs"
    with _shadowed("scipy", folder, "__version__ = '1.9.3'"):
        _start()
    message = _refusal(user)
    assert f"scipy in {folder / 'scipy'} is version 1.9.3, and 1.10 or later" in message
    assert "Switch off the plugin neighbour" in message


def it_starts_once_the_obstacles_are_gone(user):
    _start()
    assert user.messages() == []
    assert user.dock.isVisible()
