"""Standardised random draws for each block of errors."""
