"""The law of propagation of uncertainty, to first, second and third order."""
