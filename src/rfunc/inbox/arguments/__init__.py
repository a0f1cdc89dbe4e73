"""The arguments of a batch: its patterns, its table of items, and its options."""
