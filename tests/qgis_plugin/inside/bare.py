"""A QGIS whose Python has no contourpy."""

import sys

from qgis.PyQt.QtWidgets import QDockWidget
from qgis.utils import unloadPlugin
from user import PLUGIN


def a_missing_library_gives_one_message(user):
    sys.modules["contourpy"] = None
    user.install()
    (message,) = user.messages()
    assert "contourpy 1.0+" in message
    assert user.window.findChild(QDockWidget, "VodotrasaDock") is None
    assert unloadPlugin(PLUGIN)
