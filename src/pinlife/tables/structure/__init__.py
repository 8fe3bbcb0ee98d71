"""Where the table is, and what its headers name."""
