"""The sewer profile and the piezometric profile."""
