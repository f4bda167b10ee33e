import ast
import re
from string import Formatter

import pytest

from hydraulics.inputs.declared import declarations
from hydraulics.inputs.norms import built_in_norms
from hydraulics.problems import WARNING, Problem
from styles.cad import text_width, wrapped
from styles.qgis_styles import THEMES
from styles.wording import LANGUAGES, Wording, phrases
from tests.support.projects import ROOT
from vodotrasa.project.schema import LAYERS, BadValueError, parse_value
from vodotrasa.project.settings import SETTINGS
from vodotrasa.results.layers import RESULT_SHAPES
from vodotrasa.results.messages import problem_line, problem_message

PACKAGES = "hydraulics", "dxf_export", "vodotrasa", "qgis_plugin"
_TYPED_AS_IT_IS = r"--\S+|\w+(,\w+)+"  # a flag, or an example of a list of columns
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


def _typed_at_a_terminal(key):
    return key.startswith(("cli.", "loading."))


def test_no_phrase_names_a_field_a_setting_or_a_layer_by_its_key():
    fields = {field.name for kind in LAYERS.values() for field in declarations(kind)}
    choices = {c for kind in LAYERS.values() for f in declarations(kind) for c in f.choices}
    keys = {*fields, *choices, *SETTINGS, *LAYERS, *RESULT_SHAPES}
    for key, versions in phrases().items():
        for language, template in () if _typed_at_a_terminal(key) else versions.items():
            parts = list(Formatter().parse(template))
            text = re.sub(_TYPED_AS_IT_IS, "", " ".join(part[0] for part in parts))
            words = set(re.findall(r"[a-z][a-z0-9_.]*[a-z0-9]", text))
            if language == "en":  # where many a key is also a word
                words = {word for word in words if "_" in word or "." in word}
            assert not words & keys, (key, language)
            assert "NULL" not in text, key
            for _, name, form, _ in parts:
                assert name != "field" or form in ("caption", "@field"), key
                assert not (name or "").startswith("@") or name[1:] in phrases(), key


def test_a_message_quotes_captions_and_the_command_line_adds_the_keys():
    idle = Problem("idle_consumer", WARNING, "consumers", "#-113", None)
    assert problem_message(idle, Wording("uk")) == (
        "Споживач без назви: не споживає води. "
        "Заповніть «Населення», «Виробнича або загальна витрата» або «Працівників за добу»."
    )
    assert "«Населення» (population)" in problem_line(idle, Wording("uk"))
    lost = Problem("dem_misses_town", WARNING, "settings", "files.terrain", None)
    assert problem_message(lost, Wording("uk")).startswith("Налаштування «ЦМР")


@pytest.mark.parametrize("language", ["uk", "ru"])
def test_a_refused_value_is_told_without_keys(language):
    say, told = Wording(language), 0
    fields = [field for kind in LAYERS.values() for field in declarations(kind)]
    for field in (*fields, *SETTINGS.values()):
        for text in ("?", "-99999999999"):
            try:
                parse_value(field, text)
            except BadValueError as fault:
                message, told = say(f"problem.{fault.code}", **fault.values), told + 1
                if field.notation:  # its example is what one types
                    message = message.replace(field.notation.example, "")
                keys = {field.name, field.unit, *(c for c in field.choices if c.islower())}
                assert not keys & set(re.findall(r"[A-Za-z][\w./]*\w|\bm\b", message)), message
    assert told > 200
