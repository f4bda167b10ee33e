"""The interface speaks QGIS's language, where we have it."""

from __future__ import annotations

from typing import TYPE_CHECKING

from qgis.core import QgsApplication

if TYPE_CHECKING:
    from styles.wording import Wording


def qgis_language() -> str:
    return str(QgsApplication.instance().translation() or QgsApplication.locale())[:2]


def interface_wording() -> Wording:
    # Late, because the loader asks for the language on Pythons too old for `styles`.
    from styles.wording import LANGUAGES, Wording

    language = qgis_language()
    return Wording(language if language in LANGUAGES else "en")
