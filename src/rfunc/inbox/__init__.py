"""`rfunc batch`: one procedure over the items of an inbox. `nightly.py` lists the steps.

A run with nothing to do imports no NumPy, so the modules that load or report are imported late.
"""
