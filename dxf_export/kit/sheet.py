"""One A1 sheet: a DXF document with a paper layout and a view into its model space."""

from __future__ import annotations

from dataclasses import dataclass

import ezdxf
from ezdxf import units
from ezdxf.lldxf.const import VSF_LOCK_ZOOM

from dxf_export.kit.canvas import TEXT_STYLE, Canvas
from hydraulics.features import XY
from styles.cad import cad_standard

PAPER_MM = 841, 594
LAYOUT_NAME = "A1"


@dataclass(frozen=True)
class Zone:
    left: float
    bottom: float
    right: float
    top: float

    @property
    def width(self) -> float:
        return self.right - self.left

    @property
    def height(self) -> float:
        return self.top - self.bottom

    @property
    def centre(self) -> XY:
        return (self.left + self.right) / 2, (self.bottom + self.top) / 2

    @property
    def bounds(self) -> tuple[float, float, float, float]:
        return self.left, self.bottom, self.right, self.top


FRAME = Zone(20, 5, 836, 589)
TITLE_BLOCK = Zone(651, 5, 836, 60)
SIDE_PANEL = Zone(TITLE_BLOCK.left, TITLE_BLOCK.top + 6, FRAME.right, FRAME.top - 4)


class Sheet:
    def __init__(self, kind: str, title: str) -> None:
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
        self.doc.layouts.rename("Layout1", LAYOUT_NAME)
        layout = self.doc.paperspace(LAYOUT_NAME)
        layout.page_setup(PAPER_MM, margins=(0, 0, 0, 0), scale=(1, 1), name="ISO_full_bleed_A1")
        self.paper = Canvas(layout)

    def view(
        self, zone: Zone = FRAME, scale: float = 1, centre: XY | None = None, metres: bool = False
    ) -> Canvas:
        """Model space, seen at 1:`scale` through a locked viewport over `zone`."""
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
        viewport.dxf.flags |= VSF_LOCK_ZOOM
        self.doc.layers.get("SHEET-VIEWPORTS").dxf.plot = 0
        self.doc.units = units.M if metres else units.MM
        self.doc.set_modelspace_vport(zone.height * unit, centre)
        return Canvas(self.doc.modelspace(), unit, (centre[0] - x * unit, centre[1] - y * unit))
