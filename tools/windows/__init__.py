"""The zip for Windows: how it is built, and how it is checked. See docs/releasing.md."""
