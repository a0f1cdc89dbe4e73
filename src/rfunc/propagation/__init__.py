"""From a Budget to results."""
