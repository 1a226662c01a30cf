"""Values into a workbook, ours or a lab's."""
