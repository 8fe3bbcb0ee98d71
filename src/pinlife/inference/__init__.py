"""Statistics: samples, fits, bounds and tests. Private: use the names in `pinlife`."""
