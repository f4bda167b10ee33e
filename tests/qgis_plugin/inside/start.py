"""QGIS runs this as it starts. It plays the scenario named in `orders.json`, and quits."""

import faulthandler
import importlib
import json
import os
import sys
import traceback
from pathlib import Path

from qgis.PyQt.QtCore import QTimer


def play():
    home, outcomes = Path.home(), {}
    faulthandler.enable()
    try:
        orders = json.loads((home / "orders.json").read_text())
        sys.path.insert(0, str(home / "inside"))
        user = importlib.import_module("user").User(orders["zip"])
        scenario = importlib.import_module(orders["scenario"])
        for step in orders["steps"]:
            faulthandler.dump_traceback_later(200, exit=True)  # a dialog that nobody answers
            try:
                getattr(scenario, step)(user)
                assert not user.faults, "\n".join(user.faults)
                assert not user.complaints_of_qgis(), user.complaints_of_qgis()
                outcomes[step] = None
            except Exception:
                outcomes[step] = "\n".join([traceback.format_exc(), *user.faults, *user.messages()])
                user.faults.clear()
                user.shoot(f"failed-{step}")
            (home / "report.json").write_text(json.dumps(outcomes))
    except BaseException:
        traceback.print_exc(file=sys.__stderr__)
    finally:
        os._exit(0)


QTimer.singleShot(0, play)
