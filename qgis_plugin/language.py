"""The interface speaks QGIS's language, where we have it."""

from __future__ import annotations

from qgis.core import QgsApplication

from styles.wording import LANGUAGES, Wording


def interface_wording() -> Wording:
    language = (QgsApplication.instance().translation() or QgsApplication.locale())[:2]
    return Wording(language if language in LANGUAGES else "en")
