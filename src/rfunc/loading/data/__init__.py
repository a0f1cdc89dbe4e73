"""Data files laid along the sweep: selection, repeats and interpolation."""
