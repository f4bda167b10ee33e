"""The note has the parts and the form of DSTU 3008, and speaks of this design alone."""

import re
import zipfile
from dataclasses import replace
from itertools import pairwise

import docx
import pytest

from dxf_export.tables.table import Table
from hydraulics.problems import NOTE, Problem
from styles.wording import LANGUAGES, Wording, phrases
from tests.support.towns import calculation, course_town, lone_station, village
from vodotrasa.exporting.note.blocks import APPENDIX, UNNUMBERED, Formula, Heading, Scheme, Steps
from vodotrasa.exporting.note.lettering import line_count
from vodotrasa.exporting.note.numbering import numbered
from vodotrasa.exporting.note.outline import note_of
from vodotrasa.exporting.note.pages import Line, Piece, page_numbers
from vodotrasa.exporting.note.typography import tied, with_indices
from vodotrasa.exporting.note.word import write_note

PROGRAM_TEXT = r"[a-z]+_[a-z]\w*|\b[a-z]{4,}\.[a-z]{4,}|[{}|]|[_^]\[|\b(?:None|nan|vodotrasa)\b"


@pytest.fixture(scope="module")
def town():
    layers, settings = course_town()
    return calculation(layers, **settings)


@pytest.fixture(scope="module")
def document(demo):
    return docx.Document(demo / "out" / "note.docx")


def blocks_of(done, **sheets):
    settings = replace(done.settings, sheets=replace(done.settings.sheets, **sheets))
    return note_of(done.design, settings)


def styled(document, *styles):
    ids = {style.replace(" ", "") for style in styles}
    return [one.text.replace("\u00a0", " ") for one in document.paragraphs if one._p.style in ids]


def words_of(blocks):
    words = [one for one in blocks if isinstance(one, str)]
    words += [one.text for one in blocks if isinstance(one, Heading)]
    for one in (one for one in blocks if isinstance(one, Formula)):
        words += [one.lead, one.unit, one.outcome, *(symbol.meaning for symbol in one.legend)]
    for table in (one for one in blocks if isinstance(one, Table)):
        words += [table.title, *table.captions]
        words += [*(c for row in table.rows for c in row if isinstance(c, str))]
    return "\n".join(words)


def test_the_parts_are_the_standards_in_its_order(document):
    parts = [text.split("\n")[0] for text in styled(document, "Front Heading", "Heading 1")]
    assert [part for part in parts if not part[0].isdigit()] == [
        *("Завдання та вихідні дані", "Реферат", "Зміст", "Вступ", "Висновки"),
        "Перелік джерел посилання",
        *(f"Додаток {letter}" for letter in "АБВГД"),
    ]
    section, text = document.sections[0], document.styles["Body Text"]
    margins = section.left_margin, section.right_margin, section.top_margin, section.bottom_margin
    assert [round(margin.mm) for margin in margins] == [25, 10, 20, 20]
    assert (text.font.name, text.font.size.pt) == ("Times New Roman", 14)
    assert text.paragraph_format.line_spacing == 1.5


def test_every_table_figure_appendix_and_source_is_cited_and_counted(document):
    text = " ".join(styled(document, "Body Text"))
    tables = [one.split()[1] for one in styled(document, "Caption") if one.startswith("Таблиця")]
    figures = [one.split()[1] for one in styled(document, "Figure Caption")]
    assert re.findall(r"в таблиці (\w+(?:\.\d+)?)", text) == tables
    assert re.findall(r"на рисунку (\d+\.\d+)", text) == figures
    assert len(set(tables)) == len(tables)
    assert re.findall(r"додат(?:ку|ок) ([А-Я])\b", text) == list("АБВГД")
    cited = [number for group in re.findall(r"\[(.*?)\]", text) for number in group.split(", ")]
    assert list(dict.fromkeys(cited)) == list("123456")
    assert f"{len(document.inline_shapes)} рис., {len(tables)} табл., 5 дод., джерел — 6" in text
    rounds = [one for one in styled(document, "Caption") if "Лобачовим" in one]
    assert {one.split()[1][0] for one in rounds} == {"Б"}


def test_word_has_nothing_to_ask_and_the_contents_are_filled(document):
    assert "updateFields" not in document.settings.element.xml
    entries = [one.split("\t") for one in styled(document, "Contents 1", "Contents 2")]
    headings = styled(document, "Heading 1", "Heading 2")
    assert [text for text, _ in entries] == [one.replace("\n", ". ") for one in headings]
    pages = [int(page) for _, page in entries]
    assert pages == sorted(pages)
    assert pages[0] > 4  # after the title page, the assignment, the abstract and the contents


def test_pages_are_reckoned_as_a_word_processor_fills_them():
    """An upright page has 257 mm of text, which is 728.5 pt."""
    text, heading = Piece("", [Line(100)] * 6), Piece("", [Line(100, keeps_with_next=True)])
    table = Piece("", [Line(100, head_pt=100)] * 12)
    chapter = replace(heading, starts_page=True)
    # The heading goes over with the first row. Six rows share its page, and six the repeated head.
    assert page_numbers([text, heading, table, text, chapter], False) == [1, 2, 2, 4, 5, 5]
    assert line_count("00 00 00", room_em=2.25) == 2  # a digit is 0.5 em, and a space 0.25
    assert [line_count(text, room_em=2) for text in ("000–000", "000-000", "000,000")] == [2, 2, 1]


def test_a_formula_is_written_out_once_and_each_symbol_explained_once():
    step = Steps(Wording("uk"))
    mean = step("mean_day", "Q_[m] = N·q/1000", "{}·{}/1000", 5, 200, value=1, name="")
    peak = step("peak_day", "Q_[max] = K_[d]·Q_[m]", "{}·{}", 2, 1, value=2)
    table = Table("", ["a"], [1], [["b"]])
    blocks = [Heading("a"), Heading("b"), mean, peak, mean, Heading("c", kind=UNNUMBERED)]
    note = numbered([*blocks, *[Heading("d", kind=APPENDIX)] * 5, table], step.say)
    assert [one.number for one in note] == ["1", "2", "2.1", "2.2", "2.1", "", *"АБВГД", "", "Д.1"]
    assert note[2].block.symbols == "Q_[доб.сер] = N·q_[ж]/1000"
    assert [symbol.written for symbol in note[3].block.legend] == ["K_[доб.max]"]
    assert note[4].is_repeat


@pytest.mark.parametrize(
    ("project", "chapters", "schemes"),
    [
        ("water_project", {"Water demand", "Detailing"}, 1),
        ("sewer_project", {"The foul sewers"}, 1),
        ("pump_station", set(), 0),
    ],
)
def test_the_choice_of_project_selects_the_chapters(town, project, chapters, schemes):
    blocks = blocks_of(town, project=project, language="en")
    headings = {one.text for one in blocks if isinstance(one, Heading)}
    assert headings & {"Water demand", "Detailing", "The foul sewers"} == chapters
    assert ("Design head" in headings) == (project == "pump_station")
    assert sum(isinstance(one, Scheme) for one in blocks) == schemes


@pytest.mark.parametrize("project", ["everything", "sewer_project"])
def test_a_rising_mains_loss_is_worked_out(project):
    layers = village()
    layers["sewer_nodes"][0][1].update(kind="station", main_length_m=900)
    blocks = blocks_of(calculation(layers), project=project, language="en")
    (loss,) = (b for b in blocks if isinstance(b, Formula) and "in the rising main" in b.lead)
    assert re.fullmatch(r"1\.1·0\.\d+·900", loss.numbers)


def test_a_choice_that_leaves_no_chapter_gives_them_all():
    done = calculation(lone_station("sewage", 400, 15))
    assert Heading("Design head", 2) in blocks_of(done, project="water_project", language="en")


def test_findings_on_a_network_that_is_not_handed_in_are_left_out():
    layers = village()
    layers["sewer_nodes"][0][1]["kind"] = "station"  # with no level of delivery, which is remarked
    done, subject = calculation(layers), Wording("en")("subject.sewer_nodes", name="").strip()
    assert subject in words_of(blocks_of(done, project="sewer_project", language="en"))
    assert subject not in words_of(blocks_of(done, project="water_project", language="en"))
    far = Problem("lift_added", NOTE, "sewer_nodes", "elsewhere", None, {"flow_ls": 1.0})
    done = replace(done, design=replace(done.design, problems=(*done.design.problems, far)))
    stations_note = words_of(blocks_of(done, project="pump_station", language="en"))
    assert subject in stations_note
    assert "elsewhere" not in stations_note


def test_only_the_settings_that_were_used_are_listed():
    def listed(layers, **settings):
        words = words_of(blocks_of(calculation(layers, **settings), language="en")).split("\n")
        return {
            key[8:] for key, one in phrases().items() if one["en"] in words and "setting." in key
        }

    usual = listed(village())
    assert {"water.material", "sewer.formula", "demand.day_factor"} <= usual
    assert not usual & {"storage.vessel_starts", "sewer.roughness_n", "demand.green_l_m2"}
    assert "sewer.roughness_n" in listed(village(), sewer__formula="manning")
    groups = {key.split(".")[0] for key in listed(lone_station("sewage", 400, 15))}
    assert groups == {"prices"}


@pytest.mark.parametrize("language", LANGUAGES)
def test_no_key_of_the_program_is_printed(town, language):
    layers = village()
    layers["sewer_nodes"][0][1]["kind"] = "station"  # whose remedy names two fields
    for done in (town, calculation(layers)):
        words = words_of(blocks_of(done, language=language))
        assert re.findall(PROGRAM_TEXT, words) == []


def test_the_written_note_has_no_key_placeholder_or_english(document):
    """All of the demo's text: tables, legends and equations too."""
    paragraphs = document.element.body.iter("{*}p")
    text = "\n".join(" ".join(t.text or "" for t in one.iter("{*}t")) for one in paragraphs)
    assert len(text) > 100_000
    assert re.findall(PROGRAM_TEXT, text) == []
    assert set(re.findall(r"[A-Za-z]{4,}", text)) == {
        "arccos",
        "Matthew",
        "Haghighi",
        "Bakhshipour",
        "Vodotrasa",
    }


def test_no_empty_paragraph_can_spill_onto_a_page_before_a_chapter(document):
    for before, paragraph in pairwise(document.paragraphs):
        assert not (before.style.name == "Gap" and paragraph.style.name == "Heading 1")


def test_a_number_keeps_its_unit_and_its_minus():
    assert tied("у таблиці 1.2: -0,9 м — на 1-2, 5 місць") == (
        "у таблиці\u00a01.2: −0,9\u00a0м\u00a0— на 1-2, 5 місць"
    )
    assert with_indices("Q доб.max, м³") == [("Q", False), ("доб.max", True), (", м³", False)]


def test_a_legend_shares_a_table_with_its_formula(document):
    """LibreOffice would otherwise break the page between them."""
    assert styled(document, "Legend") == []
    assert document.element.xpath("//w:tbl[w:tr[1]//m:oMath]/w:tr[2]//w:pStyle[@w:val='Legend']")


def test_findings_of_one_kind_share_a_row_and_name_no_button(town):
    values = {"zones": 2, "boosters": "1-2", "reducers": "–", "closed": "–"}
    problems = [
        Problem("zoning_advised", NOTE, "water_pipes", name, None, values) for name in "abcde"
    ]
    done = replace(town, design=replace(town.design, problems=tuple(problems)))
    tables = (one for one in blocks_of(done, language="en") if isinstance(one, Table))
    ((_, text),) = next(one for one in tables if one.title == Wording("en")("note.problems")).rows
    assert text.endswith("–. There are 4 more such cases: b, c, d, e.")
    assert "vodotrasa" not in text


def test_the_terms_are_those_of_the_course_texts():
    barred = "Кросс|обточк|робочих ліній|найбільш(а|у|ої) доб|Власні потреби,"
    assert [key for key, one in phrases().items() if re.search(barred, one["uk"], re.I)] == []


def test_frames_are_optional_and_the_bytes_repeat(tmp_path):
    done = calculation(lone_station("sewage", 400, 15), sheets__code="<КП-1>")
    note = numbered(note_of(done.design, done.settings), Wording("uk"))
    for name, is_framed in {"a": True, "b": True, "plain": False}.items():
        write_note(note, replace(done.settings.sheets, note_frames=is_framed), tmp_path / name)
    assert (tmp_path / "a").read_bytes() == (tmp_path / "b").read_bytes()
    (stamp,) = docx.Document(tmp_path / "a").sections[0].footer.tables
    assert stamp.cell(0, 6).text == "<КП-1>"
    for name, frames in {"a": 2, "plain": 0}.items():
        with zipfile.ZipFile(tmp_path / name) as parts:
            assert sum(b"<v:rect" in parts.read(part) for part in parts.namelist()) == frames
