"""The contents of cells: numbers, dates and names."""
