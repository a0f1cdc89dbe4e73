"""A certificate as tables, as pages, as a workbook and as XML."""
