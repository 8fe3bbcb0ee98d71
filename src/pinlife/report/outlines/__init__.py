"""The wording of each analysis."""
