"""The everyday words and abbreviations that files hold for uses, materials and kinds."""

from __future__ import annotations

import re
from functools import lru_cache

from hydraulics.inputs.declared import Declaration
from vodotrasa.project.schema import BadValueError, parse_value

# By choice, how its words begin, in Ukrainian, Russian and English. A dot ends a whole word.
_WORDS = {
    "bath": "лазн|бан[яиі].|саун|bath|sauna",
    "laundry": "пральн|прачечн|laundr|launderette",
    "canteen": "їдальн|столов|кафе.|ресторан|canteen|cafe|café|restaurant|dining",
    "school": "школ|зош.|сош.|сш.|нвк.|ззсо.|ліце[йї]|лице[йи]|гімназ|гимназ|school|lyceum",
    "office": "офіс|офис|контор|адмін|админ|office|admin",
    "hospital": "лікарн|больниц|црл.|црб.|шпитал|госпітал|госпитал|hospital",
    "hostel": "гуртож|общежит|общаг|інтернат|интернат|hostel|dorm|boarding",
    "nursery": "дитяч\\w* сад|дит ?сад|детск\\w* сад|дет ?сад|сад(ок|ик|очок).|ясл[аи]|днз.|здо.|"
    "доу.|д с.|kindergarten|nursery|creche|day ?care",
    "dairy_cows": "коров|корів|мтф.|dairy cow|cow",
    "beef_cattle": "бичк|бычк|beef",
    "young_cattle": "молодняк|heifer",
    "calves": "телят|calf|calves",
    "horses": "кон(і|и|ей).|лошад|стайн|конюшн|horse|stable",
    "sheep": "вівц|вівчар|овец.|овц|овчарн|sheep",
    "sows": "свиномат|sows?.",
    "pigs": "свин(і|ей|ьи|ар|оферм)|pig",
    "hens": "кур(и|ы|ей|ятник|ник).|hens?.|chicken",
    "waterfowl": "качк|утк|гус(и|ей).|duck|geese",
    "lorries": "вантажівк|грузовик|truck|lorr",
    "cast_iron": "чав(ун|.)|чуг(ун|.)|сч.|ci.|cast iron|grey iron",
    "ductile_iron": "вчшг.|вчкг.|вч.|високоміцн|высокопрочн|di.|dip.|ductile",
    "steel": "стал|ст.|st.|steel",
    "pe": "п ?[еэ].|пнд.|пнт.|пвд.|поліет|полиэт|[hml]d ?pe.|pe ?hd.|pe.|polyeth",
    "pvc": "н?пвх.|полівініл|поливинил|u?pvc|polyvinyl",
    "asbestos_cement": "а ?ц.|азб|асб|хризотил|a ?c.|asbest",
    "concrete": "[зж] ?б.|бет(он|.)|залізобет|железобет|rc.|rcp.|concrete",
    "ceramic": "кер(ам|.)|vcp?.|ceramic|clay|vitrified",
    "plant": "завод|фабрик|підприєм|предприят|комбінат|комбинат|factory|industr",
    "public": "громадськ|обществен|public",
    "farm": "ферм|farm",
    "site": "будмайдан|будівельн|стройплощ|стройк|construction",
    "river": "річк|рік[аи].|рек[аи].|речк|струмок|руче[йи]|канал.|river|stream|creek|canal.",
    "rail": "залізниц|колія|железн\\w* дорог|ж ?д.|rail",
    "road": "дорог|автодор|шосе|шоссе|road|highway",
    "water": "водопров|водогін|водовод|в 1.|water",
    "sewer": "каналіз|канализ|к 1.|sewer",
    "gas": "газ|gas",
    "heat": "тепло|heat",
    "cable": "кабел|cable",
    "tower": "башт|башн|вб.|tower",
    "station": "насосн|[кв]?нс.|pump",
    "manhole": "колод|кк.|mh.|manhole",
    "outfall": "випуск|выпуск|очисн|очистн|кос.|outfall|outlet|wwtp.",
    "junction": "вузол|узел|node|junction",
    "gravity": "самоплив|самот[еі]ч|безнапір|безнапор|gravity",
    "pressure": "напірн|напорн|pressure|rising|force",
}
_NARROWER = {"cast_iron": "ductile_iron", "road": "rail"}  # whose names hold the other's
_MARKED_DIAMETER = re.compile(r"(?:[ø⌀∅фdд]|dn|ду|dy|du)?[\s=]*(\d+)\s*(?:mm|мм)?", re.IGNORECASE)


def understood(field: Declaration, raw: object) -> object:
    """The choice or diameter that a text means; the text itself if it is plain, or in doubt."""
    if not isinstance(raw, str):
        return raw
    if field.name == "diameter_mm" and (found := _MARKED_DIAMETER.fullmatch(raw.strip())):
        return found[1]
    if not field.choices or is_valid(field, raw):
        return raw
    return _choice_meant(raw, tuple(field.choices)) or raw


def is_valid(field: Declaration, raw: object) -> bool:
    try:
        parse_value(field, raw)
    except BadValueError:
        return False
    return True


@lru_cache(maxsize=1024)
def _choice_meant(text: str, choices: tuple[str, ...]) -> str | None:
    words = " ".join(re.findall(r"[^\W\d_]+|\d+", text.lower().replace("ё", "е")))
    meant = {
        choice
        for choice in choices
        if choice in _WORDS and re.search(rf"\b(?:{_pattern(choice)})", words)
    }
    meant -= {wider for wider, narrower in _NARROWER.items() if narrower in meant}
    return meant.pop() if len(meant) == 1 else None


def _pattern(choice: str) -> str:
    return _WORDS[choice].replace(".", r"\b")
