"""For scripts/benchmark: the seconds from an edit of the demo to its fresh result layers."""

import json
import time
from statistics import median

from carried import get_coordinates
from qgis.PyQt.QtCore import QEventLoop, QPoint, QTimer

TRIES = 9


def _seconds(user, edit):
    """Every try is a new edit, made once the map has been drawn."""
    results, spans = user.project.results, []
    for number in range(1, TRIES + 1):
        user.design()
        user.pause(0.3)
        user.canvas.waitWhileRendering()
        loop = QEventLoop()
        watch = results.changed.connect(lambda loop=loop: results.is_stale or loop.quit())
        start = time.perf_counter()
        edit(number)
        loop.exec()
        QTimer.singleShot(0, loop.quit)  # the dock follows the layers
        loop.exec()
        user.dock.panel.repaint()
        spans.append(time.perf_counter() - start)
        results.changed.disconnect(watch)
        assert not user.codes("error")
    return min(spans), median(spans)


def edits_are_timed(user):
    user.install()
    user.dock.session.open(user.home / "town.gpkg")
    user.design()
    editor = user.project.editor

    def drag(layer):
        def edit(number):
            x, y = get_coordinates(user.records(layer)[number - 1].geometry)[0]
            editor.move(layer, (x, y), (x + 3, y + 2))

        return edit

    def settle(number):
        editor.change("districts", user.records("districts")[0].fid, {"norm_l_day": 200 + number})

    edits = {
        "a main moved": drag("water_pipes"),
        "a sewer moved": drag("sewer_pipes"),
        "a district's norm changed": settle,
    }
    seconds = {name: _seconds(user, edit) for name, edit in edits.items()}
    view = user.tab("profile").view

    def drag_invert(number):
        start = view.handle(number - 1, "invert_end_m").toPoint()
        user.drag_in(view, start, start + QPoint(0, 4))

    seconds["an invert dragged in the profile"] = _seconds(user, drag_invert)
    (user.home / "seconds.json").write_text(json.dumps(seconds))
