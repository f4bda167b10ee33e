"""The pressure network: draws, diameters, flows and heads."""
