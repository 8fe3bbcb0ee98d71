"""Checked columns, with one module for each kind of column."""
