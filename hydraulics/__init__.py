"""The engineering, free of files and drawing.

Private: no name in this package is a public interface, and any may change in any release.
"""

__all__: list[str] = []
