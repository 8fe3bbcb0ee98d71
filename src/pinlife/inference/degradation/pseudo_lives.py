"""Pseudo lives: when each contact's path reaches the limit. See docs/analysis-methods.md."""

from dataclasses import dataclass, replace

import numpy as np

from pinlife._errors import InputError
from pinlife._types import Codes, Flags, Floats
from pinlife.inference.degradation.path_fits import Traces, time_to
from pinlife.inference.degradation.screening import Drift, Screened, first_time, last_time, screen
from pinlife.plugin import Path

# In standard errors: a path's rise from its start, and its rise among the later readings alone.
_RISING, _STILL_RISING = 3.0, 1.5
_CLEAR = 5.0  # in standard deviations of the noise: a change whose logarithm can be trusted


class TooFewReadings(InputError):
    """A contact has too few for a path of its own."""


@dataclass(frozen=True)
class Paths:
    """By contact. A life is exact where `lower == upper`, and censored where `upper` is infinite.

    The parameters are NaN for a contact that failed abruptly before a path could be fitted.
    """

    r0: Floats
    alpha: Floats
    exponent: Floats  # NaN for a path without one
    rms: Floats  # of the residuals, in the readings' unit
    on_logs: Flags
    lower: Floats
    upper: Floats


@dataclass(frozen=True)
class PseudoLives:
    """The paths with an exponent of their `own`, and with one that the contacts share."""

    own: Paths
    shared: Paths | None  # None for a path without an exponent
    screened: Screened
    noise: float | None  # the meter's, where a drifting contact read at or below its start


def pseudo_lives(
    drift: Drift, path: Path, limit: float, *, measure: str, fails: str, confidence: float
) -> PseudoLives:
    with np.errstate(all="ignore"):  # a contact without readings in a subset is NaN throughout
        found = screen(drift, path, limit, measure == "change", fails)
        has_exponent = bool((found.search.low < found.search.high).any())
        _require_readings(found, drift, 2 + has_exponent)
        rising = _rising(found)
        on_logs, noise = _choose_scales(found, rising)
        fitter = _Fitter(found, drift.level, on_logs, confidence)

        exponents = fitter.exponents(rising, np.arange(len(rising)))
        rising &= np.isfinite(fitter.fit(exponents, rising).lower)
        common = found.exponent
        if rising.any():
            common = fitter.exponents(rising, found.pool, plain=noise is not None)
        common = np.where(np.bincount(found.pool, rising)[found.pool] > 0, common, found.exponent)
        plausible = [common, *_extremes(exponents, rising, found)]
        own = fitter.complete(np.where(rising, exponents, common), rising, plausible)
        shared = fitter.complete(common, rising, [common]) if has_exponent else None
    sign = 1.0 if fails == "above" else -1.0

    def as_read(paths: Paths) -> Paths:
        exponent = paths.exponent if has_exponent else np.full(len(rising), np.nan)
        return replace(paths, r0=sign * paths.r0, alpha=sign * paths.alpha, exponent=exponent)

    return PseudoLives(as_read(own), shared and as_read(shared), found, noise)


def _require_readings(found: Screened, drift: Drift, least: int) -> None:
    """Each contact needs one reading more than its path has parameters, to show a misfit."""
    traces = found.traces
    have = traces.count - traces.free
    short = (have < np.where(np.isfinite(found.crossed), least - 1, least)) & np.isinf(
        found.failed_by
    )
    if short.any():
        index = int(short.argmax())
        hint = " A `--path` with no exponent, such as linear, needs one fewer." * (least > 2)
        raise TooFewReadings(
            f"{drift.names[index]} has {traces.count[index]:g} reading(s), and the "
            f"{traces.path.name} path needs {least + traces.free}. "
            f"Add readings, or take its rows out.{hint}"
        )


def _t_statistic(traces: Traces, exponent: Floats) -> Floats:
    line = traces.line(exponent)
    return line.alpha / np.sqrt(line.squares / (traces.count - 2) / line.spread)


def _rising(found: Screened) -> Flags:
    """The contacts that drift towards the limit by more than their noise explains."""
    traces = replace(found.traces, free=True)
    later = traces.where(traces.time > 0)
    if found.origin_from == "zero":
        m = len(traces.origin)
        contact = np.append(traces.contact, np.arange(m))
        time, value = np.pad(traces.time, (0, m)), np.pad(traces.value, (0, m))
        traces = replace(traces, contact=contact, time=time, value=value)
    still = (_t_statistic(later, found.exponent) > _STILL_RISING) | (later.count < 3)
    seen = (_t_statistic(traces, found.exponent) > _RISING) & still
    return (seen | np.isfinite(found.crossed)) & np.isinf(found.failed_by)


def _choose_scales(found: Screened, rising: Flags) -> tuple[Flags, float | None]:
    """Which contacts are fitted on logarithms, and the meter's noise where it shows.

    With noise, the fitted change decides. Choosing by the noisy readings would bias the fits.
    """
    later = found.traces.where(found.traces.time > 0)
    dips = (later.total((later.change <= 0).astype(np.float64)) > 0) | found.inexact
    on_logs = rising & ~dips & ~np.isnan(later.origin) & later.path.fit_logarithms
    if not (dips & rising).any():
        return on_logs, None
    line = found.traces.line(found.exponent)
    noise = float(np.sqrt(np.median((line.squares / found.traces.degrees_of_freedom)[rising])))
    first = first_time(later.contact, later.shape(found.exponent), later.time > 0, len(rising))
    return on_logs & (line.alpha * first > _CLEAR * noise), noise


def _extremes(exponents: Floats, rising: Flags, found: Screened) -> list[Floats]:
    """A low and a high exponent for flat contacts: those of the rising ones, else the range."""
    ends = [found.search.low.copy(), found.search.high.copy()]
    for pool in np.unique(found.pool[rising]):
        members = found.pool == pool
        ends[0][members], ends[1][members] = np.quantile(exponents[members & rising], [0.05, 0.95])
    return ends


@dataclass(frozen=True)
class _Fitter:
    found: Screened
    level: Codes
    on_logs: Flags
    confidence: float

    def _logged(self, contacts: Flags) -> Traces:
        traces = self.found.traces
        return traces.where((contacts & self.on_logs)[traces.contact] & (traces.time > 0))

    def exponents(self, contacts: Flags, pool: Codes, *, plain: bool = False) -> Floats:
        """The best exponent of each pool: from its logged paths if it has any, unless `plain`."""
        search, exponent = self.found.search, self.found.exponent
        logged = (np.bincount(pool, contacts & self.on_logs) > 0)[pool] & (not plain)
        if logged.any():
            exponent = self._logged(contacts).best_exponent(search, pool, on_logs=True)
        if (contacts & ~logged).any():
            rest = self.found.traces.of(contacts & ~logged).best_exponent(search, pool)
            exponent = np.where(logged, exponent, rest)
        return exponent

    def fit(self, exponent: Floats, rising: Flags) -> Paths:
        """`lower` and `upper` are the fitted lives; infinite for a path that never gets there."""
        traces, on_logs = self.found.traces, self.on_logs & rising
        line, logged = traces.line(exponent), self._logged(rising).line(exponent, on_logs=True)
        r0 = np.where(on_logs, logged.r0, line.r0)
        alpha = np.where(on_logs, logged.alpha, line.alpha)
        residual = (
            traces.value - r0[traces.contact] - alpha[traces.contact] * traces.shape(exponent)
        )
        rms = np.sqrt(traces.total(residual**2) / traces.count)
        life = self._life(r0, np.where(rising, alpha, 0.0), exponent)
        return Paths(r0, alpha, exponent, rms, on_logs, life, life)

    def _life(self, r0: Floats, alpha: Floats, exponent: Floats) -> Floats:
        found = self.found
        shape = np.where(alpha > 0, found.distance(r0) / alpha, np.nan)
        return time_to(found.traces.path, shape, exponent, found.last)

    def complete(self, exponent: Floats, rising: Flags, plausible: list[Floats]) -> Paths:
        """Adds the contacts without a fitted life: abrupt failures, and flat contacts."""
        found, paths = self.found, self.fit(exponent, rising)
        # A contact that was seen past the limit has failed, whatever its path says.
        contradicted = np.isfinite(found.crossed) & ~(
            (paths.lower < 2 * found.crossed) & (found.distance(paths.r0) > 0)
        )
        traces = found.traces
        before = traces.time < found.crossed[traces.contact]
        last_good = last_time(traces.contact[before], traces.time[before], len(rising))
        lower = np.where(contradicted, last_good, paths.lower)
        upper = np.where(contradicted, found.crossed, paths.upper)
        flat = np.isinf(upper)
        if flat.any():
            lower = np.where(
                flat, self._censoring_times(plausible, np.where(flat, 0.0, upper)), lower
            )
        return replace(paths, lower=lower, upper=upper)

    def _censoring_times(self, exponents: list[Floats], lives: Floats) -> Floats:
        """The suspension time of a flat contact: the lower confidence bound on its life.

        It is at least the time of its last reading, and at most the longest life at its level. A
        later time would reflect only the meter's noise, and as an outlier would distort the fit.
        """
        from scipy.special import stdtrit

        traces = self.found.traces
        bound = np.full(len(lives), np.inf)
        factor = stdtrit(traces.degrees_of_freedom, max(self.confidence, 0.5))
        for exponent in exponents:
            line = traces.line(exponent)
            error = np.sqrt(line.squares / traces.degrees_of_freedom / line.spread)
            steepest = np.maximum(line.alpha, 0) + factor * error
            bound = np.minimum(bound, self._life(line.r0, steepest, exponent))
        longest = np.zeros(int(self.level.max()) + 1)
        np.maximum.at(longest, self.level, lives)
        bound = np.minimum(bound, np.where(longest > 0, longest, np.inf)[self.level])
        return np.maximum(np.where(np.isfinite(bound), bound, 0.0), self.found.last)
