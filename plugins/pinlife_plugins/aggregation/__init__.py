"""Built-in rules for how contacts make a connector."""
