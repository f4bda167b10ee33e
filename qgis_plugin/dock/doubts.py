"""Says at once, over the map, that what was just typed or traced looks wrong.

The list of problems is on another step, and is not seen while tracing.
"""

from __future__ import annotations

from typing import Any

from qgis.PyQt import sip

from hydraulics.problems import Problem
from qgis_plugin.message_bar import show_message
from qgis_plugin.session import Session
from vodotrasa.results.messages import problem_message

_DOUBTS = {
    "unusual_value", "unusual_number", "odd_level", "odd_ground", "levels_too_high",
    "level_far_from_ground", "odd_population", "odd_daily_volume", "odd_unit_norm", "odd_length",
    "watered_beyond_district", "twin", "blocks_overlap", "districts_overlap", "district_covered",
    "dem_disagrees", "dem_overrules_levels", "dem_misses_town", "ground_steps",
}  # fmt: skip

_Doubt = tuple[str, str, object]


class Doubts:
    """Each is told once, and its message goes when it is mended."""

    def __init__(self, session: Session) -> None:
        self._session = session
        self._known: set[_Doubt] = set()
        self._shown: _Doubt | None = None
        self._message: Any = None

    def refresh(self) -> None:
        results = self._session.current and self._session.current.results
        if results and results.is_stale:
            return
        problems = results.calculation.design.problems if results and results.calculation else ()
        doubts = {_identity(problem): problem for problem in problems if problem.code in _DOUBTS}
        new = [doubt for doubt in doubts if doubt not in self._known]
        self._known = set(doubts)
        if new or self._shown not in doubts:
            self.withdraw()
        if new:
            say = self._session.say
            text = problem_message(doubts[new[0]], say)
            if len(new) > 1:
                text += " " + say("ui.more_doubts", count=len(new) - 1)
            self._shown = new[0]
            self._message = show_message(self._session.iface, text, is_warning=True)

    def withdraw(self) -> None:
        message, self._shown, self._message = self._message, None, None
        bar = self._session.iface.messageBar()
        if message is not None and not sip.isdeleted(message) and message in bar.items():
            bar.popWidget(message)


def _identity(problem: Problem) -> _Doubt:
    """By place, since saving renumbers the features."""
    return problem.code, problem.layer, problem.position or problem.feature
