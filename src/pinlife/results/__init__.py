"""A document in the hands of a user: show, save, load."""
