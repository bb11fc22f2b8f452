"""The standards' formulas, as pure functions in SI units unless they say otherwise."""
