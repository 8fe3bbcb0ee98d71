"""The worst contact of a connector, from the upper tail of all contacts."""
