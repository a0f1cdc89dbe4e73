"""What a batch finds on the disk, remembers there, and files away."""
