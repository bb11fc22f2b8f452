"""Between sections and the geometry, materials and boundaries tables of CRORAL's users."""
