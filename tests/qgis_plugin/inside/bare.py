"""A QGIS whose Python has no shapely."""

import sys

from qgis.PyQt.QtWidgets import QDockWidget
from qgis.utils import unloadPlugin
from user import PLUGIN


def a_missing_library_gives_one_message(user):
    sys.modules["shapely"] = None
    user.install()
    (message,) = user.messages()
    assert "shapely 2.0+" in message
    assert user.window.findChild(QDockWidget, "VodotrasaDock") is None
    assert unloadPlugin(PLUGIN)
