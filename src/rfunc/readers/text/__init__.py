"""What all text formats share: characters, numbers, frequencies, names and size limits."""
