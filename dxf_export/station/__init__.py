"""The pump station's plan and sections."""
