"""The gravity network: flows, diameters, slopes and levels."""
