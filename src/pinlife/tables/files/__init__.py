"""Text files, workbooks and DataFrames, read into grids of cells."""
