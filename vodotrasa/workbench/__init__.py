"""What the plugin's panel shows and changes, apart from its widgets."""
