"""What is the failure rate of a parts list, by IEC 61709:1996?

`row` holds a part while it is worked on. `kind` finds its kind; `temperature`, `electrical` and
`service` its factors; `tested` the bound from one of the `stored_results`; `part` its rate; and
`analysis` the total, with the `remarks` on it.
"""

from pinlife.analyses.rate.analysis import rate

__all__ = ["rate"]
