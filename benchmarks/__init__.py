"""Measurements of speed, memory and coverage. Not part of the package."""
