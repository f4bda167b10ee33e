"""Look and wording, mostly as data.

Private: no name in this package is a public interface, and any may change in any release.
"""

__all__: list[str] = []
