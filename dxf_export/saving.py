"""Writes a sheet's DXF: in the office's layer standard, and the same bytes for the same input."""

from __future__ import annotations

import io
import re
from collections.abc import Sequence
from pathlib import Path

import ezdxf
from ezdxf.document import Drawing

from dxf_export.kit.sheet import Sheet
from hydraulics.inputs.norms import Row
from styles.cad import cad_standard

_NO_DATE = "2451545.0"  # 1 January 2000, as a Julian day
_NO_GUID = "{00000000-0000-0000-0000-000000000000}"
_FIXED_HEADER = {
    "$TDCREATE": _NO_DATE,
    "$TDUCREATE": _NO_DATE,
    "$TDUPDATE": _NO_DATE,
    "$TDUUPDATE": _NO_DATE,
    "$FINGERPRINTGUID": _NO_GUID,
    "$VERSIONGUID": _NO_GUID,
}
_FIXED_SIGNATURE = "0.0 @ 2000-01-01T00:00:00.000000+00:00"


def save_sheet(sheet: Sheet, path: Path) -> None:
    doc = sheet.doc
    # ezdxf would list the classes in the order of a set.
    for name in sorted({entity.dxftype() for entity in doc.entitydb.values()}):
        doc.classes.add_class(name)
    path.write_text(_undated_text(doc), encoding=doc.output_encoding, errors="dxfreplace")


def _undated_text(doc: Drawing) -> str:
    """ezdxf stamps the time and a new id as it writes, so they are replaced afterwards."""
    metadata = doc.ezdxf_metadata()
    metadata["CREATED_BY_EZDXF"] = ezdxf.__version__
    stream = io.StringIO()
    doc.write(stream)
    text = stream.getvalue().replace(metadata["WRITTEN_BY_EZDXF"], _FIXED_SIGNATURE)
    header, end, rest = text.partition("\nENDSEC\n")
    for name, value in _FIXED_HEADER.items():
        # A variable is three lines: its name, a group code and its value.
        header = re.sub(rf"(\n{re.escape(name)}\n.*\n).*", rf"\g<1>{value}", header)
    return header + end + rest


def restyle(sheet: Sheet, layers: Sequence[Row]) -> None:
    """Into the office's layer standard. Several of our layers may go to one of theirs."""
    doc = sheet.doc
    used = [row for row in layers if row["layer"] in doc.layers]
    states = {row["layer"]: doc.layers.get(row["layer"]) for row in used}
    for row in used:
        doc.layers.discard(row["layer"])
    for row in used:
        if row["name"] in doc.layers:
            continue
        look = {name: row[name] for name in ("color", "lineweight", "linetype")}
        ours = cad_standard()["layers"][row["layer"]]
        if "true_color" in ours and ours["color"] == row["color"]:
            look["true_color"] = ours["true_color"]
        if "transparency" in ours:
            look["transparency"] = ours["transparency"]
        layer = doc.layers.add(row["name"], plot=bool(states[row["layer"]].dxf.plot), **look)
        if states[row["layer"]].is_off():
            layer.off()
    names = {row["layer"]: row["name"] for row in used if row["name"] != row["layer"]}
    if not names:
        return
    for entity in doc.entitydb.values():
        if entity.dxf.is_supported("layer") and entity.dxf.layer in names:
            entity.dxf.layer = names[entity.dxf.layer]
