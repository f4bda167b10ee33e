"""What a design starts from: traced features, settings and norms."""
