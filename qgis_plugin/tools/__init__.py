"""Map tools, and the edits that they make."""
