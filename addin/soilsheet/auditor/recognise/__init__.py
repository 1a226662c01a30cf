"""From a workbook to its tests: which cell is which field."""
