"""The wide panel under the map, in which the design is seen and changed."""
