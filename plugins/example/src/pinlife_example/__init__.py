"""One pinlife plugin of each kind. Each has a module, so only the one in use is loaded."""
