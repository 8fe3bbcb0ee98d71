"""Connectors with spare contacts."""

from types import MappingProxyType

import numpy as np
from numpy.typing import NDArray

from pinlife import InputError
from pinlife.plugin import Aggregation


class KOutOfN(Aggregation):
    """Fit all contacts; a connector works while k of its n do."""

    options = ("k",)
    example_options = MappingProxyType({"k": 2})

    def __init__(self, k: int | None = None) -> None:
        self.k = k

    def failure_probability(self, p: NDArray[np.float64], count: float) -> NDArray[np.float64]:
        from scipy.special import betainc

        if self.k is None or self.k not in range(1, int(count) + 1):
            given = "" if self.k is None else f", not {self.k!r}"
            raise InputError(
                f"k_out_of_n needs the number of contacts that must work, from 1 to {count:g}"
                f"{given}. Give it as `--constant k=N`."
            )
        # The binomial probability that more than count - k have failed.
        return np.asarray(betainc(count - self.k + 1, self.k, p))
