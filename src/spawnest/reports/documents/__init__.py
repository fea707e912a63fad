"""The report as a Word document and as a workbook, and the choice of a form by a file's ending."""
