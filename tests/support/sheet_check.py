"""Whether DXF sheets are fit to hand in: `python -m tests.support.sheet_check FOLDER...`"""

import re
import sys
from dataclasses import dataclass, field
from pathlib import Path

import ezdxf
import numpy as np
import shapely

from tests.support.plotting import plot

PAPERS_MM = {"A0": (1189, 841), "A1": (841, 594), "A2": (594, 420), "A3": (420, 297)}
LEAST_LETTERING_MM = 2.5

_ROUNDING_MM = 0.05
_FIRST_UNICODE_DXF = "AC1021"
_TOUCHING_SHARE = 0.05  # of the smaller box: letters do not fill their box's corners
_GRAZING_MM = 0.4  # a line this near the edge of a label leaves it legible
_FILL_CELL_MM = 40
_BASE_MAP = "BASE"  # how its layers' names start; lettering may lie over it
_NO_VALUE = re.compile(r"(?<!\w)(nan|inf|None)(?!\w)")
_MOST_EXAMPLES = 3


@dataclass
class SheetReview:
    faults: dict[str, list[str]]  # by kind
    labels: int = 0
    struck: list[str] = field(default_factory=list)  # labels that a line runs through
    filled_share: float = 0.0


def review_sheet(doc):
    layout = doc.paperspace(doc.layout_names_in_taborder()[1])
    size_mm = round(layout.dxf.paper_width), round(layout.dxf.paper_height)
    faults = _file_faults(doc, layout)
    if size_mm not in PAPERS_MM.values():
        faults["odd_paper"] = [f"{size_mm} mm"]
    paper = plot(layout)
    if not (paper.labels and paper.lines):
        return SheetReview(_found(faults | {"blank": [layout.name]}))
    boxes = shapely.polygons([label.corners for label in paper.labels])
    return SheetReview(
        faults=_found(faults | _label_faults(paper.labels, boxes, size_mm)),
        labels=len(paper.labels),
        struck=_struck_labels(paper, boxes),
        filled_share=_filled_share([*paper.lines, *boxes], size_mm),
    )


def review_folder(folder):
    """By file name, every sheet in it or below it; or the one sheet that it names."""
    paths = [folder] if folder.is_file() else sorted(folder.rglob("*.dxf"))
    return {path: review_sheet(ezdxf.readfile(path)) for path in paths}


def check_sheets(folder, most_struck=0.01):
    """An output folder's sheets have no fault, and under this share of their labels is struck."""
    reviews = review_folder(folder / "sheets")
    assert reviews, f"{folder} has no sheets"
    faults = [line for path, one in reviews.items() for line in _fault_lines(path, one)]
    assert not faults, "\n".join(faults)
    struck = [text for one in reviews.values() for text in one.struck]
    labels = sum(one.labels for one in reviews.values())
    assert len(struck) < most_struck * labels, f"of {labels} labels, lines strike {struck}"
    return reviews


def _found(faults):
    return {kind: cases for kind, cases in faults.items() if cases}


def _file_faults(doc, layout):
    auditor = doc.audit()
    entities = [*doc.modelspace(), *layout.query("* !VIEWPORT")]
    layers = {entity.dxf.layer for entity in entities}
    has_title_block = any(block.attribs for block in layout.query("INSERT"))
    return {
        "damaged": [entry.message for entry in (*auditor.errors, *auditor.fixes)],
        "not_unicode": [doc.acad_release] if doc.dxfversion < _FIRST_UNICODE_DXF else [],
        "no_title_block": [] if has_title_block else [layout.name],
        "on_layer_0": [entity.dxftype() for entity in entities if entity.dxf.layer == "0"],
        "undeclared_layer": sorted(name for name in layers if not doc.layers.has_entry(name)),
    }


def _label_faults(labels, boxes, size_mm):
    is_on_paper = shapely.within(boxes, shapely.box(0, 0, *size_mm))
    least_mm = LEAST_LETTERING_MM - _ROUNDING_MM
    return {
        "overlap": _overlaps(labels, boxes),
        "too_small": [_named(label) for label in labels if label.height_mm < least_mm],
        "cut_by_viewport": [_named(label) for label in labels if label.is_cut],
        "off_paper": [_named(labels[index]) for index in np.flatnonzero(~is_on_paper)],
        "no_value": [_named(label) for label in labels if _NO_VALUE.search(label.text)],
    }


def _named(label):
    x, y = label.corners[0]
    return f'"{label.text}" at {x:.0f}, {y:.0f}'


def _overlaps(labels, boxes):
    pairs = shapely.STRtree(boxes).query(boxes).T
    pairs = pairs[pairs[:, 0] < pairs[:, 1]]
    common = shapely.area(shapely.intersection(boxes[pairs[:, 0]], boxes[pairs[:, 1]]))
    is_overlap = common > _TOUCHING_SHARE * shapely.area(boxes)[pairs].min(axis=1)
    return [
        f"{_named(labels[one])} and {_named(labels[other])}" for one, other in pairs[is_overlap]
    ]


def _struck_labels(paper, boxes):
    middles = shapely.STRtree(shapely.buffer(boxes, -_GRAZING_MM))
    is_design = [not layer.upper().startswith(_BASE_MAP) for layer in paper.line_layers]
    _, struck = middles.query(np.array(paper.lines)[is_design], predicate="intersects")
    return [_named(paper.labels[index]) for index in np.unique(struck)]


def _filled_share(shapes, size_mm):
    """Of the paper's square cells that hold anything, less the outer ones with the frame."""
    columns, rows = (range(1, side_mm // _FILL_CELL_MM - 1) for side_mm in size_mm)
    corners = _FILL_CELL_MM * np.array([(column, row) for column in columns for row in rows])
    cells = shapely.box(*corners.T, *(corners + _FILL_CELL_MM).T)
    filled, _ = shapely.STRtree(shapes).query(cells, predicate="intersects")
    return len(np.unique(filled)) / len(cells)


def _fault_lines(path, review):
    return [
        f"{path.name}: {kind} ({len(cases)}): {'; '.join(cases[:_MOST_EXAMPLES])}"
        for kind, cases in review.faults.items()
    ]


def main(folders):
    reviews = {}
    for folder in folders:
        reviews |= review_folder(Path(folder))
    if not reviews:
        print(f"No sheets found. {__doc__}")
        return 2
    for path, review in reviews.items():
        figures = f"{review.labels} labels, {len(review.struck)} struck"
        print(f"{path.name}: {figures}, {review.filled_share:.0%} filled")
        for line in _fault_lines(path, review):
            print(f"  {line}")
    return 1 if any(review.faults for review in reviews.values()) else 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
