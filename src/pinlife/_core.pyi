from collections.abc import Callable, Sequence
from contextvars import ContextVar
from threading import Event
from typing import Protocol

import numpy as np
from numpy.typing import NDArray

_Floats = NDArray[np.float64]

MAX_FEATURES: int
INSTRUCTION_SET: str
ABANDONED: ContextVar[Event | None]

def stop_if_abandoned() -> int:
    """End this thread's task if the event in ABANDONED is set. The engine does so by itself too."""

class _PythonLaw(Protocol):
    def terms(self, name: str, z: _Floats) -> tuple[_Floats, _Floats, _Floats]: ...
    def values(self, name: str, at: _Floats) -> _Floats: ...

class Law:
    """A standard law, from a capsule or from Python. Arrays are flat and contiguous."""

    family: str | None
    centre: float  # this and the next are roughly the mean and the standard deviation
    spread: float
    def __init__(
        self,
        source: _PythonLaw | object,
        compiled: bool,
        threshold: bool = False,
        shapes: Sequence[float] = (),
        fitted: Sequence[tuple[int, float, float]] = (),
        starts: _Floats | None = None,
    ) -> None:
        """`fitted` has each fitted shape's index and range, and `starts` a row for each start."""
    def values_at(self, name: str, at: _Floats, shapes: _Floats) -> _Floats:
        """As `values`, with a row of `shapes` for each shape."""
    def terms(self, name: str, z: _Floats) -> _Floats:
        """Rows: logpdf, logsf or logcdf, then its first and second derivative."""
    def values(self, name: str, at: _Floats) -> _Floats:
        """logpdf, logsf, logcdf or ppf."""

class Steps:
    """Steps of stress, from a table with a row for each pl_step."""

    def __init__(self, table: _Floats, unit: float = 1.0) -> None: ...

def log_used(power: _Floats, log_more: _Floats) -> _Floats:
    """The first axis has the steps. See ext/exposure.h."""

def log_exposure(table: _Floats, times: _Floats) -> _Floats:
    """scale * z at each time above zero, where the steps' origins are their locations."""

class Problem:
    """A sample and its maximum. Only `status` has a meaning unless it is 0.

    `x` is the intercept's entry and then the features. `method` is 0 for Wald, 1 for the profile
    likelihood and 2 for quadrature. ext/limit.h explains scores. A longer `x` asks for the
    extra parameter at its end instead: the logarithm of a weak share, or a shape on its line.
    `level` is that of a pl_target.
    """

    status: int
    intercept: float
    scale: float
    loglik: float
    held: int
    on_level: bool
    on_edge: bool
    gain_over_edge: float
    unit: float
    def __init__(
        self,
        law: Law,
        values: _Floats,
        kind: NDArray[np.uint8] | None,
        upper: _Floats | None,
        counts: _Floats | None,
        offset: _Floats | None,
        features: _Floats | None,
        log_scale: bool,
        intercept: bool,
        scale: float,
        start: _Floats | None = None,
        entry: _Floats | None = None,
        weak_share: bool = False,
        steps: _Floats | None = None,
    ) -> None: ...
    def shapes(self) -> list[tuple[float, float]]:
        """Each fitted shape on its line, and its variance."""
    def peaks(self) -> tuple[bool, float]:
        """Whether a search rose above the estimate, and its lead over the next peak."""
    def theta(self) -> _Floats: ...
    def coefficients(self) -> _Floats: ...
    def covariance(self) -> _Floats: ...
    def into_frame(self, x: _Floats) -> tuple[_Floats, float]:
        """x in the engine's frame, and the origin of y there."""
    def evaluate(self, theta: _Floats) -> tuple[float, _Floats, _Floats]:
        """The log-likelihood, its gradient and the information, at a theta of the frame."""
    def limits(
        self,
        method: int,
        x: _Floats,
        given: _Floats,
        scores: _Floats,
        for_z: bool,
        of_all: bool = False,
        profile: _Floats | None = None,
        level: int = 0,
    ) -> _Floats: ...
    def score(
        self,
        method: int,
        x: _Floats,
        y: float,
        z: float,
        of_all: bool = False,
        profile: _Floats | None = None,
        level: int = 0,
    ) -> float: ...

def builtin_law(name: str) -> object: ...
def all_above(values: _Floats, least: float) -> bool:
    """Whether all values are finite and above `least`."""

def varies_among_failures(values: _Floats, kind: NDArray[np.uint8] | None) -> bool:
    """Whether the rows that are not right-censored have two different values."""

def first_not_finite(values: _Floats) -> int: ...
def fit_rows(
    law: Law,
    values: _Floats,
    kind: NDArray[np.uint8] | None,
    log_scale: bool,
    intercept: bool,
    scale: float,
    offset: _Floats | None,
    statement: tuple[float, float] | None = None,
) -> _Floats:
    """Rows: location, scale, log-likelihood and each fitted shape.

    A `statement` is a quantile's y and z (with shapes, its normal score). It adds its signed root.
    """

def simulate(
    law: Law,
    cohorts: _Floats,
    cells: _Floats,
    features: int,
    held: int,
    least_failures: float,
    weak_share: float,
    steps: Steps | None,
    targets: _Floats,
    of_all: bool,
    profile: Steps | None,
    level: int,
    seed: int,
    chunk: int,
    draws: int,
) -> _Floats:
    """See ext/simulate.h."""

_Ints = NDArray[np.intc]
_Shape = Callable[[_Floats, _Floats], _Floats]  # a path's, of the times and the exponents
_Series = tuple[_Ints, _Floats, _Floats]  # first, time and value, as in ext/path.h
# x; life and s2; exponent, v, k and level; lower and upper; connector. See ext/joint.h.
_Contacts = tuple[_Floats, _Floats, _Floats | None, _Floats, _Ints | None]

def times_to(
    shape: _Shape, wanted: _Floats, exponent: _Floats, duration: _Floats, farthest: float
) -> _Floats: ...
def log_lives(shape: _Shape, kind: int, rise: _Floats, form: _Floats, tolerance: float) -> _Floats:
    """`kind` is a pl_form. The rows of `rise` are since, until and share."""

def path_shares(
    shape: _Shape, kind: int, series: _Series, log_life: _Floats, form: _Floats
) -> _Floats: ...
def path_lines(
    shape: _Shape, series: _Series, kind: int, contact: _Ints, exponent: _Floats
) -> _Floats:
    """`kind` is a pl_line_kind. The result has a row for each field of a pl_line."""

def best_places(
    shape: _Shape,
    series: _Series,
    kind: int,
    pool: _Ints,
    low: _Floats,
    high: _Floats,
    geometric: bool,
) -> _Floats: ...
def reduce_readings(
    shape: _Shape,
    kind: int,
    series: _Series,
    about: _Floats,
    on_change: bool,
    fits_start: bool,
    fits_form: bool,
    spread: float,
    wandering: tuple[float, float] | None,
) -> tuple[_Floats, _Floats, tuple[float, float, float, float, float]] | None:
    """The reduced rows, the residuals and the errors; None if the path has no value somewhere.

    The rows of `about` are limit, start, log life and form. `wandering` is the errors' share and
    memory, or None to search for them. See ext/reduction.h.
    """

def joint_loglik(
    law: Law, contacts: _Contacts, blur: float, theta: _Floats, with_gradient: bool
) -> tuple[_Floats, _Floats]:
    """The log-likelihood at each row of theta, and its gradient if asked for."""

def joint_maximise(
    law: Law,
    contacts: _Contacts,
    blur: float,
    form_unit: float,
    fitted: _Ints,
    start: _Floats,
    tolerance: float,
) -> tuple[_Floats, float, _Floats] | None:
    """Theta, the log-likelihood and the information; None if there is no maximum."""

def approach_expected(
    contacts: _Contacts,
    theta: _Floats,
    life: _Floats,
    exponent: _Floats | None,
    ends: tuple[float, float],
    damping: float,
) -> float:
    """Changes `life` and `exponent` in place. See ext/joint_contacts.h."""
