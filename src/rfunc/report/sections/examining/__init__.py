"""The reports of the commands that evaluate nothing: `check`, `inspect` and `models`."""
