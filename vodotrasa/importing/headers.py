"""Which field a column holds, whatever its language, case or unit."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterable, Mapping
from functools import cache

from hydraulics.inputs.declared import declarations
from styles.wording import phrases
from vodotrasa.project.schema import LAYERS

_SHAPEFILE_NAME_LENGTH = 10
_COORDINATES = {
    "x": "x|х|coord x|x coord|координата x|координата х|point x",
    "y": "y|у|coord y|y coord|координата y|координата у|point y",
    "east": "easting|east|e|схід|восток|lon|long|lng|longitude|довгота|долгота|довг|долг",
    "north": "northing|north|північ|север|lat|latitude|широта|шир",
    "wkt": "wkt|geometry|geom|геометрія|геометрия",
}
_SYNONYMS = {
    "elevation_m": "elevation|elev|ele|el|rl|height|level|altitude|alt|z|h|н|відмітка|відм|"
    "позначка|позн|висота|вис|отметка|отм|высота|выс|абс відм|абс отм|відмітка землі|"
    "отметка земли|відм землі|отм земли|ground level",
    "ground_m": "ground|ground level|gl|відмітка землі|відм землі|отметка земли|отм земли|земля",
    "invert_m": "invert|il|лоток|відмітка лотка|відм лотка|отметка лотка|отм лотка",
    "name": "назва|название|наименование|найменування|ім'я|имя|назв|найм|наим",
    "diameter_mm": "diameter|diam|dia|dn|d|ø|діаметр|діам|диаметр|диам|ду",
    "length_m": "length|len|довжина|довж|длина|дл",
    "slope": "ухил|похил|уклон|gradient",
    "material": "mat|matl|мат|матер|мат-л|матеріал труб|материал труб|pipe material",
    "population": "pop|people|inhabitants|населення|население|жителі|жители|мешканці|жителів|"
    "жителей|мешканців|насел|кількість жителів|к-сть жителів|кількість мешканців|"
    "к-сть мешканців|количество жителей|кол-во жителей|число жителей",
    "storeys": "floors|stories|поверхи|поверхів|поверховість|этажи|этажей|этажность",
    "density_per_ha": "density|щільність|густота|плотность",
    "use": "purpose|usage|призначення|призн|назначение|назнач",
    "units": "qty|quantity|кількість|к-сть|кільк|количество|кол-во|місць|мест",
    "workers": "staff|employees|працівники|працівників|робітників|работники|работников|рабочих",
    "shifts": "зміни|змін|смены|смен",
    "width_m": "width|ширина",
    "depth_m": "depth|глибина|глиб|глубина|глуб",
}
_KIND_HEADERS = "type", "category", "тип", "вид", "категорія", "категория"
_UNITS = {"м": "m", "мм": "mm", "л/с": "l/s", "га": "ha", "град": "deg", "°": "deg"}
_UNITS |= dict.fromkeys(("осіб", "чол", "чел", "люд", "шт", "persons", "pcs"), "")  # bare counts


def _split(header: str) -> tuple[str, str]:
    """Its words, and its unit if it states one."""
    text = " ".join(unicodedata.normalize("NFKC", header).lower().replace("_", " ").split())
    words, _, unit = re.sub(r"\s*[,(\[]\s*", "|", text, count=1).partition("|")
    unit = unit.strip(")].: ")
    words = " ".join(words.replace(".", " ").replace("’", "'").split())
    return words.strip("#:*\"' "), _UNITS.get(unit, unit)


def coordinate_of(header: str) -> str | None:
    words, unit = _split(header)
    words = re.sub(r" [mм]$", "", words)
    found = next((key for key, names in _COORDINATES.items() if words in names.split("|")), None)
    if found in ("x", "y") and (direction := coordinate_of(unit)) in ("east", "north"):
        return direction  # as in "X (north)"
    return found if unit in ("", "m", "deg") else None


@cache
def _known(layer: str) -> Mapping[str, tuple[str, str]]:
    """By each name that it goes by, a field and its unit."""
    known: dict[str, tuple[str, str]] = {}
    for field in declarations(LAYERS[layer]):
        names = [field.name, *phrases()[f"field.{field.name}"].values()]
        names += _SYNONYMS.get(field.name, "").split("|")
        known |= {_split(name)[0]: (field.name, field.unit.lower()) for name in names if name}
    return known


def field_of(header: str, layer: str) -> str | None:
    """None too for a column in another unit than the field's."""
    (words, unit), known = _split(header), _known(layer)
    if words not in known and len(header) == _SHAPEFILE_NAME_LENGTH:
        # A shapefile cuts a longer name short.
        whole = {name for name, _ in known.values() if name.startswith(header.lower())}
        return whole.pop() if len(whole) == 1 else None
    name, own_unit = known.get(words, (None, ""))
    translated = phrases().get(f"unit.{own_unit}", {}).values()
    return name if unit in ("", own_unit, *translated) else None


def is_about_kind(header: str) -> bool:
    return _split(header)[0] in _KIND_HEADERS


def fields_of(headers: Iterable[str], layer: str) -> dict[str, str]:
    """By field, its column. A column of the field's own name wins."""
    found: dict[str, str] = {}
    for header in headers:
        if (name := field_of(header, layer)) and (name not in found or header.lower() == name):
            found[name] = header
    return found
