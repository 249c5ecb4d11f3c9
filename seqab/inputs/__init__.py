"""Takes what a caller passes as a table: a frame, a list of dicts, or files."""
