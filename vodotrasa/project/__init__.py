"""The project file: its schema, settings, CRS, limits, catalogues and linked files.

`geopackage` and `raster_file` need pyogrio and rasterio, so the plugin imports neither.
"""
