"""pip has put a numpy in the user's site that QGIS's scipy was not built for."""

import site
from pathlib import Path

from qgis.PyQt.QtWidgets import QDockWidget


def one_message_names_the_foreign_numpy(user):
    user.install()
    user.shoot("message")
    (message,) = user.messages()
    assert f"видаліть {Path(site.getusersitepackages()) / 'numpy'} " in message
    assert "Traceback" not in message
    assert user.window.findChild(QDockWidget, "VodotrasaDock") is None
