"""Inputs, correlations, equations and outputs, built into the graph that a chain shares."""
