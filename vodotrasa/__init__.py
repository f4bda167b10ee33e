"""Water and sewer networks: from traced layers to A1 sheets.

The public interfaces are the command line, the project file and `results.json`.
Every module of this package is private.
"""

__all__ = ["__version__"]
__version__ = "0.1.0"
