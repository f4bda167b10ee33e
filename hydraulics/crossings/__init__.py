"""Where a pipe meets another line, in plan and in depth."""
