"""Turns a design into sheets. It only draws: every number comes from the design.

Private: no name in this package is a public interface, and any may change in any release.
"""

__all__: list[str] = []
