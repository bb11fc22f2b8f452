"""From files to sections."""
