"""One sheet: a DXF document with a paper layout and views into its model space."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

import ezdxf
from ezdxf import const, units

from dxf_export.kit.canvas import TEXT_STYLE, Canvas
from dxf_export.kit.paper import PAPERS, Paper, Zone
from dxf_export.kit.symbols import Symbol
from hydraulics.inputs.features import XY
from styles.cad import cad_standard
from styles.wording import Wording

HEADING = 7.0

_ONE_TO_ONE = 16  # DXF's code for the standard plot scale 1:1
_HEADING_DROP_MM = 10  # from the frame to the heading's middle


@dataclass(frozen=True)
class Press:
    """Makes blank sheets, in the album's language and on its paper."""

    say: Wording
    paper: Paper
    kind: str = ""  # the album sets it for each drawer

    def at_least(self, name: str) -> Press:
        return replace(self, paper=max(self.paper, PAPERS[name], key=lambda paper: paper.width))

    def new_sheet(self, title: str, headed: Zone | None = None) -> Sheet:
        """With its title written above the zone `headed`, if one is given."""
        sheet = Sheet(self.kind, title, self.paper)
        if headed:
            at = headed.centre[0], self.paper.frame.top - _HEADING_DROP_MM
            sheet.paper.text(title, at, HEADING, max_width=headed.width - 6)
        return sheet


class Sheet:
    def __init__(self, kind: str, title: str, size: Paper) -> None:
        self.size = size
        self.legend: Sequence[tuple[Symbol | str, str]] = ()  # for the general-data sheet
        self.kind = kind
        self.title = title
        self.doc = ezdxf.new("R2010", units=units.MM)
        self.doc.header["$PSLTSCALE"] = 1
        self.doc.header["$LWDISPLAY"] = 1
        self.doc.header["$TILEMODE"] = 0
        self.doc.header["$TEXTSTYLE"] = TEXT_STYLE
        self.doc.set_wipeout_variables(frame=0)
        self.doc.styles.add(TEXT_STYLE, font=cad_standard()["font"])
        for name, dashes in cad_standard()["linetypes"].items():
            self.doc.linetypes.add(name, [sum(map(abs, dashes)), *dashes], description=name.title())
        self.doc.layouts.rename("Layout1", size.name)
        layout = self.doc.paperspace(size.name)
        layout.page_setup(
            (size.width, size.height),
            margins=(0, 0, 0, 0),
            scale=(1, 1),
            name=f"ISO_full_bleed_{size.name}",
        )
        layout.use_standard_scale(True)
        layout.print_lineweights(True)
        layout.dxf.standard_scale_type = _ONE_TO_ONE
        self.paper = Canvas(layout)

    def view(
        self,
        zone: Zone | None = None,
        scale: float = 1,
        centre: XY | None = None,
        metres: bool = False,
    ) -> Canvas:
        """Model space, seen at 1:`scale` through a locked viewport over `zone`."""
        zone = zone or self.size.frame
        unit = scale / 1000 if metres else scale
        x, y = zone.centre
        centre = centre or (x * unit, y * unit)
        viewport = self.paper.layout.add_viewport(
            zone.centre,
            (zone.width, zone.height),
            centre,
            zone.height * unit,
            dxfattribs=self.paper.on_layer("SHEET-VIEWPORTS"),
        )
        viewport.dxf.flags |= const.VSF_LOCK_ZOOM
        self.doc.layers.get("SHEET-VIEWPORTS").dxf.plot = 0
        self.doc.units = units.M if metres else units.MM
        half_width, half_height = zone.width * unit / 2, zone.height * unit / 2
        self.doc.header["$EXTMIN"] = centre[0] - half_width, centre[1] - half_height, 0
        self.doc.header["$EXTMAX"] = centre[0] + half_width, centre[1] + half_height, 0
        self.doc.set_modelspace_vport(zone.height * unit, centre)
        return Canvas(self.doc.modelspace(), unit, (centre[0] - x * unit, centre[1] - y * unit))
