"""Self-contained HTML pages: a section's report, a window's, and a batch's index."""
