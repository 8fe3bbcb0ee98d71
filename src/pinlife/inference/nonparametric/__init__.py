"""Kaplan-Meier, Turnbull, Clopper-Pearson, plotting positions."""
