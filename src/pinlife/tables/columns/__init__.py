"""One kind of column each."""
