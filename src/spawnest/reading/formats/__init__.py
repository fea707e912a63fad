"""Turn a text file, a workbook or a data frame into a grid of cells."""
