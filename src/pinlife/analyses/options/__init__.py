"""Options, declared and checked once."""
