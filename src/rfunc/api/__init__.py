"""The public Python API, which `rfunc/__init__.py` lists. The command line is built on it."""
