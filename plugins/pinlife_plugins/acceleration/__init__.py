"""Built-in models of how life moves with stress."""
