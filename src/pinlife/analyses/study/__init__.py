"""Several analyses from one study file, in one result.

`file` reads and checks the whole file, with the `keywords` of each analysis and the `names` in
their tables. Only then does `analysis` run them.
"""

from pinlife.analyses.study.analysis import run

__all__ = ["run"]
