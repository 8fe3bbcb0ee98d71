"""Array checks, roots, seeded parallel work."""
