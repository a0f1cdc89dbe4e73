"""Results as people and programs read them.

For programs:  `tables` (tidy tables at full precision) -> `export` (CSV, JSON).
For people:    `contents` (a `document` of rounded numbers and sentences) -> `terminal` or `html`.
"""
