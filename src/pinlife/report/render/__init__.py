"""An outline or the plots, to one medium."""
