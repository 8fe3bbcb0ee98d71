"""The claim from one model of all readings, and the check of the path."""
