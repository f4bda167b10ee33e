"""Existing pipes that no longer suffice, and what to lay in their place or beside them."""
