"""A form to a blank workbook."""
