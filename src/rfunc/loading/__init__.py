"""From YAML and data files to a Budget. `load.py` lists the steps."""
