"""Wiener and gamma processes, and destructive tests: likelihoods, fits, and the lives they give."""
