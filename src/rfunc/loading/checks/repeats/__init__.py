"""The warnings about repeated readings."""
