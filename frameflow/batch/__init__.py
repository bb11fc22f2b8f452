"""Solving a library of sections: what to solve, where to solve it, and the table of results."""
