"""The plugin's own libraries, for a scenario's checks: a stock QGIS has none of them.

They are looked up at each use, so a scenario may import them before it installs the plugin.
"""

import sys


class _Library:
    def __init__(self, name):
        self._name = name

    def __getattr__(self, attribute):
        import_as_the_plugin = sys.modules["vodotrasa_plugin.plugin"].__builtins__["__import__"]
        return getattr(import_as_the_plugin(self._name), attribute)


ezdxf, shapely = _Library("ezdxf"), _Library("shapely")


def get_coordinates(geometry):
    return shapely.get_coordinates(geometry)
