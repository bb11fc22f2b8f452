"""DXF files: drawings become shapes on layers, and shapes become drawings."""
