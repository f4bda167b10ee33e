"""Writes a sheet's DXF: in the office's layer standard, and the same bytes for the same input."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path

import ezdxf
from ezdxf.document import Drawing

from dxf_export.kit.sheet import Sheet
from hydraulics.inputs.norms import Row
from styles.cad import cad_standard


def save_sheet(sheet: Sheet, path: Path, layers: Sequence[Row] = ()) -> None:
    doc = sheet.doc
    _restyle(doc, layers)
    # ezdxf would list classes in the order of a set, and stamp the file with the time.
    for name in sorted(doc.entitydb.dxf_types_in_use()):
        doc.classes.add_class(name)
    doc.ezdxf_metadata()["CREATED_BY_EZDXF"] = ezdxf.__version__
    was_fixed = ezdxf.options.write_fixed_meta_data_for_testing
    ezdxf.options.write_fixed_meta_data_for_testing = True
    try:
        doc.saveas(path)
    finally:
        ezdxf.options.write_fixed_meta_data_for_testing = was_fixed


def _restyle(doc: Drawing, layers: Sequence[Row]) -> None:
    """Several of our layers may go to one of the office's."""
    used = [row for row in layers if row["layer"] in doc.layers]
    states = {row["layer"]: doc.layers.get(row["layer"]) for row in used}
    for row in used:
        doc.layers.discard(row["layer"])
    for row in (row for row in used if row["name"] not in doc.layers):
        look = {name: row[name] for name in ("color", "lineweight", "linetype")}
        ours = cad_standard()["layers"][row["layer"]]
        if "true_color" in ours and ours["color"] == row["color"]:
            look["true_color"] = ours["true_color"]
        layer = doc.layers.add(row["name"], plot=bool(states[row["layer"]].dxf.plot), **look)
        if states[row["layer"]].is_off():
            layer.off()
    names = {row["layer"]: row["name"] for row in used if row["name"] != row["layer"]}
    for entity in doc.entitydb.values() if names else ():
        if entity.dxf.is_supported("layer") and entity.dxf.layer in names:
            entity.dxf.layer = names[entity.dxf.layer]
