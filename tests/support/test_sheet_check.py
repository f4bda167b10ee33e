"""Each fault is planted on a sound sheet, and must be the one thing found."""

import ezdxf
import pytest
from ezdxf.enums import TextEntityAlignment

from tests.support.plotting import plot
from tests.support.sheet_check import check_sheets, main, review_sheet

INK = {"layer": "INK"}


def sound_sheet(version="R2010"):
    """A3. The viewport shows model (0, 0)–(2000, 1000) at 1:10, from (100, 100) on the paper."""
    doc = ezdxf.new(version)
    doc.layers.add("INK")
    doc.layers.add("BASE-STREETS")
    layout = doc.paperspace()
    layout.page_setup((420, 297), margins=(0, 0, 0, 0))
    layout.add_viewport((200, 150), (200, 100), (1000, 500), 1000)
    doc.blocks.new("TITLE").add_line((0, 0), (50, 0))
    title = layout.add_blockref("TITLE", (300, 10), INK)
    title.add_attrib("NAME", "Plan", (300, 20), {"height": 5, **INK})
    write(doc.modelspace(), "Well 12", (500, 500), 30)
    return doc


def write(space, text, at, height, align="LEFT", **more):
    entity = space.add_text(text, height=height, dxfattribs=INK | more)
    entity.set_placement(at, align=TextEntityAlignment[align])


def shrunken_block(doc):
    write(doc.blocks.new("MARK"), "K1", (0, 0), 30)
    doc.modelspace().add_blockref("MARK", (100, 100), {"xscale": 0.5, "yscale": 0.5, **INK})


def small_dimension(doc):
    style = {"dimtxt": 20}
    doc.modelspace().add_linear_dim(
        (0, 200), (100, 100), (400, 100), override=style, dxfattribs=INK
    ).render()


PLANTED = [
    ("overlap", lambda doc: write(doc.modelspace(), "Well 13", (520, 510), 30)),
    ("overlap", lambda doc: write(doc.paperspace(), "on paper", (150, 150), 3)),
    ("overlap", lambda doc: write(doc.modelspace(), "upright", (540, 450), 30, rotation=90)),
    ("overlap", lambda doc: write(doc.paperspace(), "over the title", (310, 21), 3, "RIGHT")),
    ("too_small", lambda doc: write(doc.modelspace(), "2.4 mm", (100, 100), 24)),
    ("too_small", shrunken_block),
    ("too_small", small_dimension),
    ("cut_by_viewport", lambda doc: write(doc.modelspace(), "at the edge", (1950, 100), 30)),
    ("off_paper", lambda doc: write(doc.paperspace(), "at the edge", (415, 100), 3)),
    ("no_value", lambda doc: write(doc.paperspace(), "i=nan", (30, 30), 3)),
    ("no_value", lambda doc: write(doc.paperspace(), "None m", (30, 30), 3)),
    ("on_layer_0", lambda doc: doc.modelspace().add_line((0, 0), (1, 1))),
    ("undeclared_layer", lambda doc: doc.paperspace().add_circle((9, 9), 1, {"layer": "NEW"})),
    ("no_title_block", lambda doc: doc.paperspace().query("INSERT")[0].delete_all_attribs()),
    ("odd_paper", lambda doc: doc.paperspace().dxf.set("paper_width", 500)),
    ("damaged", lambda doc: doc.modelspace().add_blockref("ABSENT", (0, 0), INK)),
    ("blank", lambda doc: doc.layers.get("INK").off()),
]


@pytest.mark.parametrize(("kind", "plant"), PLANTED)
def test_a_planted_fault_is_found(kind, plant):
    doc = sound_sheet()
    plant(doc)
    assert set(review_sheet(doc).faults) == {kind}


def test_a_file_from_before_unicode_is_a_fault():
    assert set(review_sheet(sound_sheet("R2004")).faults) == {"not_unicode"}


def test_a_label_lands_where_the_viewport_puts_it():
    doc = sound_sheet()
    write(doc.modelspace(), "out of view", (5000, 0), 1)
    labels = {label.text: label for label in plot(doc.paperspace()).labels}
    assert set(labels) == {"Plan", "Well 12"}
    assert labels["Well 12"].corners[0] == pytest.approx((150, 150))
    assert labels["Well 12"].height_mm == pytest.approx(3)
    assert review_sheet(doc).faults == {}


@pytest.mark.parametrize(
    ("layer", "y", "struck"), [("INK", 515, 1), ("INK", 502, 0), ("BASE-STREETS", 515, 0)]
)
def test_only_a_design_line_through_its_middle_strikes_a_label(layer, y, struck):
    doc = sound_sheet()
    doc.modelspace().add_lwpolyline([(0, y), (900, y)], dxfattribs={"layer": layer})
    assert len(review_sheet(doc).struck) == struck


def test_a_folder_fails_with_no_sheet_a_struck_label_or_a_fault(tmp_path):
    path, doc = tmp_path / "sheets" / "plan.dxf", sound_sheet()
    path.parent.mkdir()
    assert main([tmp_path]) == 2
    with pytest.raises(AssertionError, match="no sheets"):
        check_sheets(tmp_path)
    doc.modelspace().add_line((0, 515), (900, 515), INK)
    doc.saveas(path)
    assert main([tmp_path]) == 0
    with pytest.raises(AssertionError, match="lines strike"):
        check_sheets(tmp_path)
    write(doc.paperspace(), "tiny", (30, 30), 1)
    doc.saveas(path)
    assert main([tmp_path]) == 1
    with pytest.raises(AssertionError, match="too_small"):
        check_sheets(tmp_path)
