"""THERM's models as sections."""
