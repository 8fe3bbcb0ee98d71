"""Several analyses from one study file, in one result.

`file` reads and checks the whole file: `keywords` checks each key and its type, and `names` the
names of plugins, columns and constants. Only then does `analysis` run the analyses.
"""

from pinlife.analyses.study.analysis import run

__all__ = ["run"]
