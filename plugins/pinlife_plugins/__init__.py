"""The built-in plugins. pinlife finds them through entry points, like any others."""
