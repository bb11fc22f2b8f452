"""Files: formats become plain records, and arrays become files."""
