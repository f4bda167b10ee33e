"""Other programs' files, read into a project. `readers` lists the formats."""
