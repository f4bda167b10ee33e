"""The dock that leads from a new project to the album."""
