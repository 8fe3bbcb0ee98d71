"""Sample size."""
