"""Files as the command line reads and writes them, with pyogrio and rasterio.

The plugin imports nothing from here.
"""
