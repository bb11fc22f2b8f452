"""What is to be solved: sections, materials, boundaries and settings."""
