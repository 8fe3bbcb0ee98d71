"""The same data, analysed again by lifelines and statsmodels."""

from pinlife.crosscheck._compare import compare
from pinlife.crosscheck._comparison import Comparison

__all__ = ["Comparison", "compare"]
