"""The analyses: data and options in, a `Result` out. Private: use the names in `pinlife`."""
