"""The explanatory note and the workbook."""

import math
import random
import re
import zipfile
from xml.etree import ElementTree

import docx
import openpyxl
import pytest

from styles.wording import LANGUAGES, Wording
from tests.support.projects import read_results, read_sheet, texts_of
from tests.support.towns import calculation, course_town, lone_station, random_town, village
from vodotrasa.exporting import export as exporting
from vodotrasa.exporting.note.blocks import Formula
from vodotrasa.exporting.note.equations import equation
from vodotrasa.exporting.note.outline import note_of

SIGNS = {"·": "*", "⋅": "*", "−": "-", "^[": "**(", "]": ")", "√": "sqrt", "π": "pi", "lg": "log10"}


def by_hand(numbers):
    for sign, meaning in (SIGNS | {"arccos": "acos"}).items():
        numbers = numbers.replace(sign, meaning)
    return eval(numbers, vars(math).copy())


def as_printed(markup):
    """The value of the Word equation, read back from its fractions, powers, roots and brackets."""
    forms = {"f": "(({})/({}))", "sSup": "({})**({})", "rad": "sqrt({2})", "d": "({})"}

    def read(element):
        name, parts = element.tag.partition("}")[2], [read(part) for part in element]
        return (
            forms[name].format(*parts) if name in forms else (element.text or "") + "".join(parts)
        )

    xml = equation(markup, "", Wording("en")).xml
    return by_hand(read(ElementTree.fromstring(f'<a xmlns:m="m" xmlns:w="w">{xml}</a>')))


def with_vessel():
    town = village()
    town["water_nodes"][1][1]["kind"] = "vessel"
    return town, {"sewer__formula": "pavlovsky", "water__sizing": "formula"}


TOWNS = {
    "course": course_town,
    "vessel": with_vessel,
    "manning": lambda: (village(), {"sewer__formula": "manning", "water__mode": "check"}),
    "water station": lambda: (lone_station("water", 900, 45), {}),
    "sewage station": lambda: (lone_station("sewage", 400, 15), {}),
    "no pipes": lambda: ({name: course_town()[0][name] for name in ("districts", "consumers")}, {}),
    **{
        f"mains by {name}": lambda law=law: (
            lone_station("water", 900, 30, hour_factor=1.5, main_length_m=900, **law),
            {},
        )
        for name, law in {
            "Shevelev": {"minor_loss": 9},
            "λ": {"friction_factor": 0.03, "lines": 1},
            "S": {"resistance_s2m5": 400},
        }.items()
    },
    **{f"random {n}": lambda n=n: (random_town(random.Random(n)), {}) for n in range(6)},
}


@pytest.mark.parametrize("town", TOWNS)
def test_the_numbers_put_into_each_formula_give_its_result(town):
    layers, settings = TOWNS[town]()
    done = calculation(layers, sheets__language=random.Random(town).choice(LANGUAGES), **settings)
    formulas = [one for one in note_of(done.design, done.settings) if isinstance(one, Formula)]
    assert len(formulas) > 10
    for one in formulas:
        last_digit = 10 ** -len(one.result.partition(".")[2])
        expected = pytest.approx(by_hand(one.result), rel=0.004, abs=1.6 * last_digit)
        assert by_hand(one.numbers) == expected, one
        assert as_printed(one.numbers) == pytest.approx(by_hand(one.numbers)), one
        assert all(symbol.meaning for symbol in one.legend), one
        meanings = dict(one.legend)
        assert len(meanings) == len(one.legend), one  # no letter stands for two things


def formula_of(done, lead):
    formulas = (one for one in note_of(done.design, done.settings) if isinstance(one, Formula))
    return next(one for one in formulas if one.lead.startswith(lead))


def test_the_economic_size_is_worked_from_the_flow_that_chose_it():
    """With 0.6³ of the table's economic factor, the flow to look up is 0.6 of the real one."""
    done = calculation(village(), sheets__language="en", water__economic_factor=0.162)
    worked, water = formula_of(done, "The reduced flow"), done.design.water
    flow_ls = water.schedule.supply_m3h.max() / 3.6  # the station's one main carries it all
    assert float(worked.result) == pytest.approx(0.6 * flow_ls, abs=0.006)
    limits = ((100, 7.3), (125, 11.6), (150, 19.6), (200, 35.5))  # the course's table 4.4
    size_mm = next(size_mm for size_mm, most_ls in limits if 0.6 * flow_ls <= most_ls)
    assert worked.outcome.endswith(f"it is {size_mm} mm.")


@pytest.mark.parametrize(("currency", "printed"), [("UAH", "грн"), ("EUR", "EUR")])
def test_costs_have_their_currency(currency, printed):
    done = calculation(lone_station("sewage", 400, 15), prices__currency=currency)
    leads = "Вартість будівлі", "Річні експлуатаційні", "Собівартість"
    units = [formula_of(done, lead).unit for lead in leads]
    assert units == [printed, f"{printed}/рік", f"{printed}/м³"]


def rows_of(document, title):
    """Of the first table under such a caption, by their first cells."""
    caption = next(p for p in document.paragraphs if p.style.name == "Caption" and title in p.text)
    table = docx.table.Table(caption._p.getnext(), document)
    rows = ([cell.text.replace(",", ".") for cell in row.cells] for row in table.rows)
    return {row[0]: row for row in rows}


def test_sheets_note_workbook_and_results_hold_the_same_numbers(demo):
    found, note = read_results(demo / "out"), docx.Document(demo / "out" / "note.docx")
    book = openpyxl.load_workbook(demo / "out" / "tables.xlsx")
    peak, levels = found["water"]["regimes"]["max"], ("invert_start_m", "invert_end_m")
    for title, kind, items, keys in (
        ("Вузли: максимальний водорозбір", "scheme", peak["nodes"], ("head_m", "free_head_m")),
        ("Ділянки: максимальний водорозбір", "scheme", peak["pipes"], ("diameter_mm", "flow_ls")),
        ("розрахунок мережі К1", "sewer-tables", found["sewer"]["pipes"], ("diameter_mm", *levels)),
    ):
        printed = " ".join(texts_of(read_sheet(demo / "out", kind))).replace(",", ".")
        rows, tab = rows_of(note, title), next(one for one in book if title in one["A1"].value)
        cells = {row[0]: [c for c in row if isinstance(c, int | float)] for row in tab.values}
        for name, item in items.items():
            name = name.removesuffix("/2")  # a twin main has one row
            for key in keys:
                value = abs(item[key])  # on paper, an arrow gives a flow's sign
                text = str(value) if key == "diameter_mm" else f"{value:.2f}"
                assert text in printed
                assert text in rows[name]
                assert pytest.approx(value, abs=1e-5) in cells[name]
    captions = {p.text.replace("\u00a0", " ") for p in note.paragraphs if p.style.name == "Caption"}
    assert {tab["A1"].value for tab in book.worksheets[1:]} <= captions


def test_without_lxml_the_rest_is_written(tmp_path, monkeypatch):
    monkeypatch.setattr(exporting, "find_spec", lambda name: None)
    done = exporting.export(calculation(village(), sheets__kinds="plan"), tmp_path, with_pdf=False)
    assert done.lacks_note
    assert {path.suffix for path in done.written} == {".dxf", ".xlsx", ".inp", ".json"}


HOSTILE = ("=1+1", "{\\C1;a}\\P%%c", "../../x", "a\"b';\n[END]", "<w:b/>&$x^$", "@\x07ю")


def test_users_text_stays_text_in_every_output(tmp_path):
    town = village()
    features = [*town["water_nodes"], *town["water_pipes"][:2], *town["sewer_pipes"]]
    for (_, values), name in zip([*features, *town["districts"]], (*HOSTILE, "=2+2"), strict=True):
        values["name"] = name
    out = tmp_path / "a" / "out"
    done = exporting.export(calculation(town, sheets__site=HOSTILE[1]), out, with_pdf=False)
    files = {path for path in tmp_path.rglob("*") if path.is_file() and path.name[0] != "."}
    assert files == set(done.written)
    assert all(re.fullmatch(r"[\w-]+\.\w+", path.name, re.ASCII) for path in files)
    assert HOSTILE[0] in read_results(out)["water"]["regimes"]["max"]["nodes"]

    cells = [c for tab in openpyxl.load_workbook(out / "tables.xlsx") for r in tab for c in r]
    assert {cell.data_type for cell in cells} == {"s", "n"}
    assert {"=1+1", "=2+2"} <= {cell.value for cell in cells}
    with zipfile.ZipFile(out / "note.docx") as note:
        assert "&lt;w:b/&gt;&amp;$x^$" in note.read("word/document.xml").decode()
    for path in out.rglob("*.dxf"):
        assert "%%" not in path.read_text(encoding="utf-8")
    assert any("{\\C1;a}\\P" in text for text in texts_of(read_sheet(out, "plan")))
    for path in out.glob("*.inp"):
        assert path.read_text(encoding="utf-8").splitlines().count("[END]") <= 1


def test_typed_fires_replace_those_of_the_norms_in_the_note():
    def text_of(town):
        done = calculation(town, sheets__language="en")
        return " ".join(one for one in note_of(done.design, done.settings) if isinstance(one, str))

    town = village()
    assert "in place of those of the norms" not in text_of(town)
    town["water_nodes"][1][1]["fire_ls"] = 7
    assert "in place of those of the norms" in text_of(town)
