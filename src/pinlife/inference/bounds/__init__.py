"""The methods for confidence bounds, behind one interface: see `base.Method`."""
