"""Wording that several analyses share."""
