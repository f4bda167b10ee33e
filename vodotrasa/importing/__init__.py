"""Other programs' files, read into a project."""
