"""The assessor's workbook: results, and the budget at every frequency in live formulas."""
