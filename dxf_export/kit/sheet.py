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

_BLACK_PENS = "monochrome.ctb"  # comes with AutoCAD and its kin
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

    def at_most(self, name: str) -> Press:
        return replace(self, paper=min(self.paper, PAPERS[name], key=lambda paper: paper.width))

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
        self.doc.header["$DIMSTYLE"] = "Standard"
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
        layout.dxf.extmin, layout.dxf.extmax = (0, 0, 0), (size.width, size.height, 0)
        self.paper = Canvas(layout)
        self._seen: list[XY] = []  # the corners of every view, in model space
        self._set_extents((0, 0), (size.width, size.height))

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
        canvas = Canvas(self.doc.modelspace(), unit, (centre[0] - x * unit, centre[1] - y * unit))
        self._seen += [canvas.to_drawing(zone.bounds[:2]), canvas.to_drawing(zone.bounds[2:])]
        xs, ys = zip(*self._seen, strict=True)
        self._set_extents((min(xs), min(ys)), (max(xs), max(ys)))
        return canvas

    def plot_in_black(self) -> None:
        """Tints are left out, as black pens would blot them. On screen all keeps its colour."""
        layout = self.paper.layout
        layout.dxf.current_style_sheet = _BLACK_PENS
        layout.use_plot_styles(True)
        for name, look in cad_standard()["layers"].items():
            if "transparency" in look and name in self.doc.layers:
                self.doc.layers.get(name).dxf.plot = 0

    def _set_extents(self, low: XY, high: XY) -> None:
        """The Model tab opens on them. On saving, ezdxf takes the header's from the layout."""
        model = self.doc.modelspace().dxf
        self.doc.header["$EXTMIN"] = model.extmin = (*low, 0)
        self.doc.header["$EXTMAX"] = model.extmax = (*high, 0)
        middle = (low[0] + high[0]) / 2, (low[1] + high[1]) / 2
        self.doc.set_modelspace_vport(high[1] - low[1], middle)
