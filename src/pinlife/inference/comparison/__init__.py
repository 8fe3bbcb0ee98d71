"""Whether groups of units differ, and by how much."""
