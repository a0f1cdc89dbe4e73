"""From YAML with line numbers to a resolved Budget: graph, frequencies, estimates and error blocks."""
