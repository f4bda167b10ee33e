"""The buttons that read the genplan and the streets, for the pages that show them."""

from __future__ import annotations

from collections.abc import Callable, Mapping

from qgis_plugin.dock.page import Page
from qgis_plugin.session import Session
from qgis_plugin.tools.reading import BlockTool, FollowTool, LevelsTool, StreetTool, bitmap_of
from qgis_plugin.tools.tracing import TraceTool
from vodotrasa.refusal import RefusalError
from vodotrasa.tracing.proposals import Traced

_ICONS = {
    BlockTool: "mActionFillRing",
    FollowTool: "mActionTracing",
    LevelsTool: "mActionMeasure",
    StreetTool: "mActionTracing",
}


def add_reader(
    page: Page,
    name: str,
    tool: type[TraceTool],
    layer: str,
    values: Callable[[], Mapping[str, object]] = dict,
    added: Callable[[int], None] = lambda fid: None,
) -> None:
    """The tool does not start without what it reads."""

    def start() -> None:
        workspace = page.session.project.workspace
        action.setChecked(False)
        try:
            if tool in (BlockTool, FollowTool):
                bitmap_of(workspace)
            elif tool is StreetTool and not workspace.records("streets"):
                raise RefusalError("no_streets_to_follow")
        except RefusalError:
            page.session.iface.actionPan().trigger()  # or the next clicks would go to the last tool
            raise
        page.session.iface.setActiveLayer(workspace.layer(layer))
        page.session.use(tool, action, layer, values, added)

    action = page.add_button(name, _ICONS[tool], start, checkable=True)


def add_traced(session: Session, traced: Traced) -> None:
    """As one step of undo."""
    if traced.records:
        session.project.editor.add_all({traced.layer: traced.records})
    count = session.say(f"trace.added_{traced.layer}", count=len(traced.records))
    session.inform(" ".join([count, *traced.remarks]))
