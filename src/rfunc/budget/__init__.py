"""What a budget is, once read: errors, shapes, blocks, readings and settings. No YAML and no files."""
