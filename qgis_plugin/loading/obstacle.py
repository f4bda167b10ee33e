"""Why the plugin cannot start, in words."""

from __future__ import annotations

import json
import sys
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

PLUGIN_FOLDER = Path(__file__).parents[1]
LEAST_PYTHON = 3, 10


@dataclass(frozen=True)
class Phrase:
    key: str
    values: Mapping[str, object]


@dataclass(frozen=True)
class Obstacle:
    cause: Phrase
    remedy: Phrase
    symptom: Phrase | None = None

    def text(self, language: str) -> str:
        """Reads its phrases itself, since `styles.wording` needs Python 3.10."""
        file = PLUGIN_FOLDER / "styles" / "translations" / "loading.json"
        phrases = json.loads(file.read_text(encoding="utf-8"))
        sentences = []
        for phrase in filter(
            None, (say("loading.cannot_start"), self.cause, self.remedy, self.symptom)
        ):
            versions = phrases[phrase.key]
            sentences.append(versions.get(language, versions["en"]).format(**phrase.values))
        return " ".join(sentences)


def say(key: str, **values: object) -> Phrase:
    return Phrase(key, values)


def old_python() -> Obstacle | None:
    found = sys.version_info[:2]
    if found >= LEAST_PYTHON:
        return None
    cause = say("loading.old_python", found=dotted(found), least=dotted(LEAST_PYTHON))
    return Obstacle(cause, newer_qgis(sys.platform))


def newer_qgis(system: str) -> Phrase:
    if system == "win32":
        return say("loading.newer_qgis.windows")
    if system == "darwin":
        return say("loading.newer_qgis.macos")
    return say("loading.newer_qgis.linux")


def dotted(version: tuple[int, ...]) -> str:
    return ".".join(map(str, version))
