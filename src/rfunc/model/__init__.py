"""Formulas, lowered to one graph of real operations from which values and derivatives both come."""
