"""From one stress to another."""
