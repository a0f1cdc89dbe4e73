"""`rfunc selftest`: reference cases, run through the public API on the user's own installation."""
