"""Scripts for those who work on pinlife. They are not installed."""
