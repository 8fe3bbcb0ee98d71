"""Laws with shape parameters: their fit and bounds, over the compiled likelihood."""
