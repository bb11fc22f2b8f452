"""2D heat flow through window frames and building details.

The names in `__all__` are the public interface. Submodules are private and may change.
"""
