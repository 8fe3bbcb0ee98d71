"""Built-in degradation paths."""
