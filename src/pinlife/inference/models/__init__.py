"""A sample, a distribution, its dependence on stress."""
