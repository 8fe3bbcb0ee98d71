"""Maximum likelihood, rank regression, BLIE."""
