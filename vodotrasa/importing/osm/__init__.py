"""OpenStreetMap extracts: streets, rivers, railways and the people of the buildings."""
