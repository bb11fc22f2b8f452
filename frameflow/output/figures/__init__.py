"""Figures of a result. These modules import matplotlib, so import them only in order to draw."""
