"""A budget's YAML, with line numbers: its keys, `--set`, and the list of its problems."""
