"""What is the failure rate of a parts list, by IEC 61709:1996?

`row` holds a part while it is worked on. `temperature` and `electrical` find its factors, `part`
its rate, and `analysis` the total.
"""

from pinlife.analyses.rate.analysis import rate

__all__ = ["rate"]
