"""A contact group's readings, and what is decided about them before any path is fitted."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from pinlife._errors import FitError, InputError
from pinlife._types import Codes, Flags, Floats
from pinlife.inference.degradation.drifters import quick_drifters, with_drifters
from pinlife.inference.degradation.path_fits import Series, Traces, series_of
from pinlife.inference.degradation.screening import Drift, Screened, screen
from pinlife.inference.numerics.small_arrays import median
from pinlife.plugin import Path

MATERIAL = 0.05  # the share of the way to the limit from which an oddity of one contact matters
_REGAINED = 8.0  # in standard deviations of the noise: a clear rise from the lowest reading
_RISING = 3.0  # in standard errors: a rise that noise does not explain
_CLEAR = 3.0  # times that: a typical rise beside which a contact without one is flat
_SETTLING_LEVEL = 0.002  # of the one-sided test that the contacts move away from the limit
_LEAST_LEFT = 3  # readings of a contact, after the settling


@dataclass(frozen=True, eq=False)
class GroupReadings:
    """What the joint model needs of one group. Arrays go by contact; codes run from 0.

    `limit` is one number, or one for each contact. With `on_change` it is on the change from the
    start. Contacts with the same `connector` code share a connector, and must share a stress.
    """

    drift: Drift
    limit: float | Floats
    on_change: bool = False
    fails: str = "above"
    stress: Mapping[str, Floats] = field(default_factory=dict)
    connector: Codes | None = None
    position: Codes | None = None
    drifted: tuple[int, ...] = ()  # contacts that are known not to have jumped

    @property
    def sign(self) -> float:
        return 1.0 if self.fails == "above" else -1.0


@dataclass(frozen=True, eq=False)
class ContactSeries:
    """The readings of some contacts, by contact and then by time, signed to rise to the limit."""

    members: Codes  # these contacts, among those of the group
    contact: Codes  # by reading: its contact, among the members
    time: Floats
    value: Floats

    @classmethod
    def of(cls, contact: Codes, time: Floats, value: Floats) -> "ContactSeries":
        """From readings in that order, with the group's codes for the contacts."""
        present = np.bincount(contact) > 0
        return cls(present.nonzero()[0], (present.cumsum() - 1)[contact], time, value)

    def where(self, readings: Flags) -> "ContactSeries":
        return self.of(
            self.members[self.contact[readings]], self.time[readings], self.value[readings]
        )

    @cached_property
    def count(self) -> Codes:
        return np.bincount(self.contact)

    @cached_property
    def first(self) -> Codes:
        return self.last - self.count + 1

    @cached_property
    def last(self) -> Codes:
        return np.asarray(self.count.cumsum() - 1)

    @cached_property
    def rank(self) -> Codes:
        """By reading: how many of its contact's came before it."""
        return np.arange(len(self.time)) - self.first[self.contact]

    @cached_property
    def schedule(self) -> tuple[Floats, Codes]:
        """The distinct times, and each reading's among them."""
        times = np.unique(self.time)
        return times, times.searchsorted(self.time)

    @cached_property
    def arrays(self) -> Series:
        return series_of(self.count, self.time, self.value)

    def total(self, by_reading: Floats) -> Floats:
        return np.asarray(np.add.reduceat(by_reading, self.first, axis=-1))


@dataclass(frozen=True, eq=False)
class SortedContacts:
    """The contacts by how they behave. It is the same for every path, so likelihoods compare.

    A flat contact's life is right-censored. One that went open or jumped has failed between
    `last_good` and `failed_by`. Only the smooth ones have a path.
    """

    group: GroupReadings
    smooth: ContactSeries
    flat: ContactSeries
    abrupt: Codes
    last_good: Floats  # by abrupt contact, as are the next two
    failed_by: Floats
    sudden: Flags  # as in `Screened`
    least_rise: Floats  # by contact of the group: the rise that would have been seen
    limit: Floats  # by contact of the group, signed
    on_change: bool
    own_start: bool  # False where the values are changes, with no reading at time 0
    settled: int  # how many first readings of each contact were left out as settling
    faint: bool = False  # most smooth contacts drift hardly more than the noise

    @cached_property
    def order(self) -> Codes:
        """The group's contacts as the likelihood takes them: smooth, flat, then abrupt."""
        return np.concatenate([self.smooth.members, self.flat.members, self.abrupt])

    def sudden_times(self) -> Floats:
        """By contact of the group: when it was last seen whole, and when it failed if suddenly."""
        found = np.full((2, len(self.limit)), np.inf)
        for series in (self.smooth, self.flat):
            found[0, series.members] = series.time[series.last]
        found[:, self.abrupt] = self.last_good, np.where(self.sudden, self.failed_by, np.inf)
        return found

    def distance(self, members: Codes, start: Floats) -> Floats:
        """How far these contacts have to rise."""
        return self.limit[members] - (0.0 if self.on_change else start)


def sort_contacts(group: GroupReadings, path: Path, settling: int | None = None) -> SortedContacts:
    """`path` only serves to tell a jump from a drift. `settling` overrides the readings to omit."""
    with np.errstate(all="ignore"):
        found, series, limit, on_change = _screened(group, path)
        own_start = found.traces.free or np.ndim(group.limit) > 0
        settled = settling_readings(series) if settling is None else settling
        if settled:
            if on_change and own_start:  # the change still counts from the first reading
                limit[series.members] += series.value[series.first]
            on_change, own_start = False, True
            # A contact that has fewer readings keeps its last two.
            omitted = np.minimum(settled, series.count - 2)
            series = series.where(series.rank >= omitted[series.contact])
        distance = limit[series.members] - (not on_change) * series.value[series.first]
        rising, rise, least_rise = _rising(series, found, own_start, distance)
        faint = _faint(rise / least_rise[series.members], group.drift.level[series.members])
    abrupt = np.isfinite(found.failed_by)
    rising |= np.isfinite(found.crossed[series.members])
    if rising.sum() < 3:
        raise FitError(
            f"{rising.sum()} of {len(limit)} contacts can be seen to drift towards the "
            f"limit, and the joint model needs three or more. Check `--fails {group.fails}`, test "
            "for longer or at a higher stress, or judge the readings with 'pinlife assess'."
        )
    is_smooth = (rising | faint)[series.contact]
    return SortedContacts(
        group,
        series.where(is_smooth),
        series.where(~is_smooth),
        np.flatnonzero(abrupt),
        found.last[abrupt],
        found.failed_by[abrupt],
        found.sudden[abrupt],
        least_rise,
        limit,
        on_change,
        own_start,
        settled,
        bool(2 * faint.sum() > (rising | faint).sum()),
    )


def _screened(group: GroupReadings, path: Path) -> tuple[Screened, ContactSeries, Floats, bool]:
    """Also the readings of all but the abrupt contacts, the limits, and whether on the change."""
    drift, on_change = group.drift, group.on_change
    limit = np.zeros(len(drift.names)) + group.limit
    if not np.isfinite(limit).all():
        raise InputError(f"{drift.names[int(np.isfinite(limit).argmin())]} has no finite limit.")
    if on_change and np.ndim(group.limit):
        order = np.lexsort((drift.time, drift.contact))
        first = order[np.diff(drift.contact[order], prepend=-1) > 0]
        read = np.where(np.isfinite(drift.lower), drift.lower, drift.upper)[first]
        limit, on_change = limit + np.where(np.isfinite(read), read, 0.0), False
    shift = limit[0] - limit  # screening knows one limit
    by_reading = shift[drift.contact]
    shifted = replace(drift, lower=drift.lower + by_reading, upper=drift.upper + by_reading)
    found = screen(shifted, path, float(limit[0]), on_change, group.fails)
    drifters = sorted({*quick_drifters(found, shifted, group.sign), *group.drifted})
    found = with_drifters(found, shifted, group.sign, drifters)
    traces = found.traces.of(np.isinf(found.failed_by))
    order = np.lexsort((traces.time, traces.contact))
    contact = traces.contact[order]
    series = ContactSeries.of(
        contact, traces.time[order], traces.value[order] - group.sign * shift[contact]
    )
    if len(series.members) < 3:
        raise FitError(
            f"Only {len(series.members)} contact(s) did not go open or jump, and the joint model "
            "needs three or more. Fit the times of failure with 'pinlife life'."
        )
    if (series.count < 2).any():
        name = drift.names[series.members[int(series.count.argmin())]]
        raise InputError(f"{name} has one reading, so no path. Add readings, or take its row out.")
    return found, series, group.sign * limit, on_change


def settling_readings(series: ContactSeries) -> int:
    """How many first readings to leave out, where the contacts first move away from the limit.

    They are those up to the lowest point of the mean path and that one, since the settling may go
    on for a while under the rise. Zero if there is no dip, or no rise after it.
    """
    from scipy.special import stdtr

    common = int(median(series.count))
    first = series.first[series.count >= common]
    values = series.value[first[:, None] + np.arange(common)]
    lowest = int(values.sum(axis=0).argmin())
    if lowest == 0 or len(first) < 3 or common - lowest < _LEAST_LEFT:
        return 0
    dip = values[:, lowest] - values[:, 0]
    t = dip.mean() / dip.std(ddof=1) * np.sqrt(len(dip))
    if not stdtr(len(dip) - 1, t) < _SETTLING_LEVEL:
        return 0
    return min(lowest + 1, common - _LEAST_LEFT)


def _rising(
    series: ContactSeries, found: Screened, own_start: bool, distance: Floats
) -> tuple[Flags, Floats, Floats]:
    """Which members rise by more than noise explains, their rises, and by contact the least one."""
    zero = np.zeros(len(series.members))
    traces = Traces(found.traces.path, series.contact, series.time, series.value, zero, own_start)
    exponent = found.exponent[series.members]
    line, shape = traces.line(exponent), traces.shape(exponent)
    span = shape[series.last] - own_start * shape[series.first]
    telling = series.count > 1 + own_start
    variances = (line.squares / traces.degrees_of_freedom)[telling]
    noise = np.sqrt(median(variances)) if telling.any() else 0.0
    steps = np.diff(np.sort(series.value))
    resolution = steps[steps > 0].min(initial=np.inf)  # of a meter that rounds
    least = np.zeros(len(found.last))
    least[series.members] = np.maximum(_RISING * noise * span / np.sqrt(line.spread), resolution)
    # One that dips and then rises is not flat, though it may end where it began.
    regained = series.value[series.last] - np.minimum.reduceat(series.value, series.first)
    turned = regained > np.maximum(max(_REGAINED * noise, 1.5 * resolution), MATERIAL * distance)
    rise = line.alpha * span
    return turned | (rise > least[series.members]), rise, least


def _faint(rise: Floats, level: Codes) -> Flags:
    """The members at levels whose contacts do drift, but hardly more than the noise.

    There it is the noise that picks which of them are seen to rise, and to fit those alone would
    bend the path and shorten the lives. `rise` is in units of the least that is seen.
    """
    found = np.zeros(len(rise), bool)
    for code in np.bincount(level).nonzero()[0]:
        here = rise[level == code]
        seen = here[here > 1]
        found[level == code] = (
            median(seen) < _CLEAR if seen.size else np.median(here) * np.sqrt(len(here)) > 1
        )
    return found
