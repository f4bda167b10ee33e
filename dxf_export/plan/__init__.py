"""The plan of both networks on the base map."""
