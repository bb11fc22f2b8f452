"""Figures of a result. Only these modules and the section's picture need matplotlib."""
