"""Reducing trials to moments, intervals and regions."""
