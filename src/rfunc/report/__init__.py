"""Results as people and programs read them. Each command gives a `Report`, and `formats` write it."""
