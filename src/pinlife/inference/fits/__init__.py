"""Fit, Fit, fit_many, and what follows from one fit."""
