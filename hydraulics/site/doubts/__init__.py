"""Input that is allowed, but unlikely beside the rest of the town. It is used, with a warning."""
