"""An error in the time scale that a life model does not know of, and the bounds that allow for it.

Its reach and that of the model's own bound add in squares, in log life. This is Zou and Donner's
method of variance estimates recovery.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self


@dataclass(frozen=True)
class TimeError:
    """The standard error of log life that comes from converting the test's times."""

    standard_error: float
    degrees_of_freedom: float

    @classmethod
    def largest(cls, errors: Sequence[Self]) -> Self:
        return cls(max(e.standard_error for e in errors), min(e.degrees_of_freedom for e in errors))

    def factor(self, estimate: float, bound: float, confidence: float) -> float:
        """What a lower bound on life must be multiplied by."""
        from scipy.special import stdtrit

        reach = self.standard_error * float(stdtrit(self.degrees_of_freedom, max(confidence, 0.5)))
        own = math.log(estimate / bound) if 0 < bound < estimate < math.inf else 0.0
        return math.exp(-min(math.hypot(own, reach) - own, 600))

    def confidence_reached(
        self, estimate: float, bound: float, confidence: float, time: float
    ) -> float | None:
        """At which the bound, which is for `confidence` and allows for this error, is `time`."""
        from scipy.special import stdtr, stdtrit

        if not (0 < bound < estimate < math.inf and confidence > 0.5):
            return None
        score = stdtrit(self.degrees_of_freedom, confidence) / math.log(estimate / bound)
        return float(stdtr(self.degrees_of_freedom, score * math.log(estimate / time)))
