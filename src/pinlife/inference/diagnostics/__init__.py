"""Tests of what a fit assumes."""
