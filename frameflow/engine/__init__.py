"""From a section to its fields: lay out, mesh, solve, update and refine."""
