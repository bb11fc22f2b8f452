"""From results to text, files and pictures."""
