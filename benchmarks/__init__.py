"""Measurements of speed, memory and coverage. Not part of the package."""

import os

# Before NumPy is imported: every library works on one thread, and none opens a window.
os.environ.update(OPENBLAS_NUM_THREADS="1", OMP_NUM_THREADS="1", MPLBACKEND="Agg")
