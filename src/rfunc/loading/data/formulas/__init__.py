"""Working out a formula of file columns, reading by reading."""
