import ast
import re
from string import Formatter

import pytest

from hydraulics.inputs.declared import declarations
from hydraulics.inputs.norms import built_in_norms
from styles.cad import text_width, wrapped
from styles.qgis_styles import THEMES
from styles.wording import LANGUAGES, Wording, phrases
from tests.support.projects import ROOT
from vodotrasa.project.schema import LAYERS
from vodotrasa.project.settings import SETTINGS
from vodotrasa.results.layers import RESULT_SHAPES

PACKAGES = "hydraulics", "dxf_export", "vodotrasa", "qgis_plugin"
PREFIXES = {
    "say": [""],
    "error": ["problem."],
    "note": ["problem."],
    "warn": ["problem.", "brief."],
    "Remedy": ["remedy."],
    "add_button": ["action."],
    "add_tracer": ["action."],
    "BadValueError": ["problem."],
    "RefusalError": ["refusal."],
    "WrongCallError": ["refusal."],
}


def keys_in_the_source():
    for path in (path for package in PACKAGES for path in (ROOT / package).rglob("*.py")):
        for call in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(call, ast.Call) and call.args and isinstance(call.args[0], ast.Constant):
                name = getattr(call.func, "attr", None) or getattr(call.func, "id", "")
                for prefix in PREFIXES.get(name.lstrip("_"), ()):
                    yield prefix + call.args[0].value


def test_every_key_in_the_source_has_a_phrase():
    keys = set(keys_in_the_source())
    assert len(keys) > 150
    assert keys - set(phrases()) == set()


def test_every_declared_thing_has_a_phrase():
    fields = [field for kind in LAYERS.values() for field in declarations(kind)]
    declared = [*fields, *SETTINGS.values()]
    styles = (ROOT / "styles" / "qgis" / "layers.json").read_text(encoding="utf-8")
    keys = {
        *(f"layer.{name}" for name in (*LAYERS, *RESULT_SHAPES)),
        *(f"subject.{name}" for name in LAYERS),
        *(f"field.{field.name}" for field in fields),
        *(f"setting.{key}" for key in SETTINGS),
        *(f"settings.{key.split('.')[0]}" for key in SETTINGS),
        *(f"unit.{field.unit}" for field in declared if field.unit),
        *(f"choice.{choice}" for field in declared for choice in field.choices),
        *(f"theme.{theme}" for theme in THEMES),
        *re.findall(r'"legend": "(.+?)"', styles),
    }
    assert keys - set(phrases()) == set()


def test_every_phrase_has_the_same_fields_in_all_three_languages():
    for key, versions in phrases().items():
        assert tuple(versions) == LANGUAGES, key
        shapes = {
            (frozenset(part[1:3] for part in Formatter().parse(text) if part[1]), text.count("|"))
            for text in versions.values()
        }
        assert len(shapes) == 1, key


def test_no_language_has_the_others_letters():
    for key, versions in phrases().items():
        assert not re.search("[ыэъё]", versions["uk"], re.IGNORECASE), key
        assert not re.search("[іїєґ]", versions["ru"], re.IGNORECASE), key


def test_every_table_has_its_source_in_each_language():
    for name, table in built_in_norms().items():
        versions = phrases()[f"source.{name}"]
        assert versions["en"] == table.source
        cited = set(re.findall(r"\d+(?:\.\d+)+", table.source.replace("0.75", "")))
        for language in ("uk", "ru"):
            assert cited <= set(
                re.findall(r"\d+(?:\.\d+)+", versions[language].replace(",", "."))
            ), name


def test_numbers():
    assert Wording("uk").number(-0.004) == "0,00"
    assert Wording("uk").short_number(0.00700, 4) == "0,007"
    assert Wording("en").short_number(1200.0) == "1200"
    assert Wording("uk")("mark.manhole", name="4.1") == "КК-4.1"


@pytest.mark.parametrize("text", ["Відмітка низу або лотка труби", "Ш" * 50, ""])
def test_wrapping_keeps_every_letter_within_the_width(text):
    lines = wrapped(text, 20, 2.5)
    assert "".join(lines).replace(" ", "") == text.replace(" ", "")
    assert max(text_width(line, 2.5) for line in lines) <= 20
