"""Simulated experiments, to see how often each method's interval holds the true value."""
