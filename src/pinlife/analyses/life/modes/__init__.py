"""Failure modes: the options that name one, the fit of each, and their series."""
