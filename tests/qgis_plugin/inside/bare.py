"""A QGIS whose Python has no shapely."""

import importlib.util

from qgis.PyQt.QtWidgets import QDockWidget
from qgis.utils import unloadPlugin
from user import PLUGIN


def a_missing_library_gives_one_message(user):
    assert importlib.util.find_spec("shapely") is None
    user.install()
    (message,) = (text for text in user.messages() if "installed" not in text)
    assert "shapely 2.0+" in message
    assert user.window.findChild(QDockWidget, "VodotrasaDock") is None
    assert unloadPlugin(PLUGIN)
