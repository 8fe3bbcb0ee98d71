"""Bytes to a grid."""
