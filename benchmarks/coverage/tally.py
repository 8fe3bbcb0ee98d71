"""How often bounds held, and how wide they were."""

from dataclasses import dataclass

import numpy as np

SIDES = np.array([[-1], [1]])  # lower, upper


@dataclass(frozen=True)
class Tally:
    """Arrays have a row for each side, and a column for each quantile."""

    tests: int
    held: np.ndarray
    width: np.ndarray

    @classmethod
    def of(cls, bounds: np.ndarray, estimates: np.ndarray, truth: np.ndarray) -> "Tally":
        """All as Y. A test without bounds is left out. The width is from estimate to bound."""
        given = ~np.isnan(bounds).any(axis=(1, 2))
        bounds, estimates = bounds[given], estimates[given]
        held = np.mean(SIDES * (bounds - truth) >= 0, axis=0)
        return cls(len(bounds), held, np.median(SIDES * (bounds - estimates[:, None]), axis=0))

    def first(self) -> str:
        """The lower bound on the lowest quantile."""
        return f"{100 * self.held[0, 0]:.1f} ({self.width[0, 0]:.1f})"

    def each(self) -> list[str]:
        return [f"{100 * share:.1f}" for share in self.held.ravel()]


def logarithm(times: np.ndarray) -> np.ndarray:
    with np.errstate(divide="ignore"):
        return np.log(np.maximum(times, 0))
