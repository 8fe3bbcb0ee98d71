"""Built-in distributions."""
