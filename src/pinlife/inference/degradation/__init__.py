"""Readings over time, to lives."""
