"""Every string that a user reads, in one of three languages."""

from __future__ import annotations

import json
import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from string import Formatter
from typing import Any

LANGUAGES = ("uk", "ru", "en")

Phrases = Mapping[str, Mapping[str, str]]  # by key, then by language

# A material's names are declared with the rest of it, not among the translations.
_MATERIALS_FILE = Path(__file__).parents[1] / "hydraulics" / "data" / "materials.json"
_MATERIAL_COLUMNS = {"choice": "name", "pipes": "pipes", "pipe_standard": "standard"}

_UNSAVED_ID = re.compile(r"#-\d+")  # QGIS counts new features down from -1 until they are saved
_HINT = re.compile(r" \([^()]*\)$")  # that ends a caption in a form


@cache
def phrases() -> Phrases:
    found: dict[str, Mapping[str, str]] = {}
    for path in sorted((Path(__file__).parent / "translations").glob("*.json")):
        found |= json.loads(path.read_text(encoding="utf-8"))
    materials = json.loads(_MATERIALS_FILE.read_text(encoding="utf-8"))["pipe_materials"]
    return {**found, **material_phrases(materials["rows"])}


def material_phrases(materials: Iterable[Mapping[str, Any]]) -> Phrases:
    """`choice.KEY`, `pipes.KEY` and `pipe_standard.KEY` for each material's row."""
    return {
        f"{prefix}.{row['material']}": {
            language: _literal(row.get(f"{column}_{language}") or "") for language in LANGUAGES
        }
        for row in materials
        for prefix, column in _MATERIAL_COLUMNS.items()
    }


def _literal(text: str) -> str:
    """A template that prints the text as it is."""
    return text.replace("{", "{{").replace("}", "}}")


class _ProjectLanguage(str):
    own_phrases: Phrases


def with_phrases(language: str, own: Phrases) -> str:
    """A language's code that carries a project's own phrases to every `Wording` made from it."""
    carrier = _ProjectLanguage(language)
    carrier.own_phrases = own
    return carrier


def within(say: Wording, scope: str) -> Wording:
    """It prefers the phrase `SCOPE/KEY` to `KEY`: so one drawer serves two networks."""
    return overriding(say, _scoped(scope))


def overriding(say: Wording, preferred: Phrases) -> Wording:
    own = say.language.own_phrases if isinstance(say.language, _ProjectLanguage) else {}
    return Wording(with_phrases(say.language, {**own, **preferred}))


@cache
def _scoped(scope: str) -> Phrases:
    parts = ((key.partition("/"), versions) for key, versions in phrases().items())
    return {key: versions for (first, _, key), versions in parts if first == scope and key}


@dataclass(frozen=True)
class Wording(Formatter):
    """Fills templates, so that no key reaches the reader.

    - `{value:.2f}` gets the language's decimal mark.
    - `{name:@regime}` is itself translated, by the key `regime.<name>`.
    - `{@field.slope}` quotes that phrase; `{name:caption}` quotes a field's or a setting's.
    - `{names:choices}` and `{names:words}` quote each of a list; `{name:unit}` is a unit or none.
    """

    language: str
    names_keys: bool = False  # on the command line, where a key is what one types

    def __call__(self, key: str, /, **values: object) -> str:
        own = self.language.own_phrases if isinstance(self.language, _ProjectLanguage) else {}
        versions = own.get(key) or phrases()[key]
        return self.format(versions[self.language], **values)

    def known(self, name: str, *prefixes: str) -> str | None:
        """The phrase for a name under the first of these prefixes that has one."""
        own = self.language.own_phrases if isinstance(self.language, _ProjectLanguage) else {}
        keys = (f"{prefix}.{name}" for prefix in prefixes)
        return next((self(key) for key in keys if key in own or key in phrases()), None)

    def label(self, text: str) -> str:
        """A feature's label, or a text with labels in it."""
        return _UNSAVED_ID.sub(self("ui.unnamed"), text) if "#-" in text else text

    def number(self, value: float, decimals: int = 2) -> str:
        return self.format_field(float(value), f".{decimals}f")

    def short_number(self, value: float, most_decimals: int = 2) -> str:
        """With no trailing zeros."""
        return self.format_field(round(float(value), most_decimals), ".12g")

    def get_field(self, field_name: str, args: Sequence[Any], kwargs: Mapping[str, Any]) -> Any:
        if field_name.startswith("@"):
            prefix, name = field_name[1:].split(".", 1)
            return self._quoted(name, prefix), field_name
        return super().get_field(field_name, args, kwargs)

    def format_field(self, value: Any, format_spec: str) -> str:
        if format_spec.startswith("@"):
            return self(f"{format_spec[1:]}.{value}")
        if format_spec == "caption":
            return self._quoted(value, "field", "setting")
        if format_spec in ("choices", "words"):
            names = value.split(", " if format_spec == "choices" else None)
            quoted = (self._quoted(name, format_spec.removesuffix("s")) for name in names)
            return value if self.names_keys else ", ".join(quoted)
        if format_spec == "unit":
            return value and f" {self.known(value.strip(), 'unit') or value.strip()}"
        text = format(value, format_spec)
        if not isinstance(value, float | int):
            return self.label(text)
        if float(text) == 0:
            text = text.lstrip("+-")
        return text if self.language == "en" else text.replace(".", ",")

    def _quoted(self, name: str, *prefixes: str) -> str:
        """What has no phrase, such as a column of the user's catalogue, stands as it is."""
        phrase = self.known(name, *prefixes)
        if phrase is None:
            return name
        quoted = self("ui.quoted", text=_HINT.sub("", phrase))
        return f"{quoted} ({name})" if self.names_keys and prefixes != ("remedy",) else quoted
