"""From readings at several stages to the one value of each contact that the limit applies to."""

from dataclasses import dataclass, replace

import numpy as np

from pinlife._errors import InputError
from pinlife._types import Codes, Flags, Floats
from pinlife.analyses.assess.spec import AssessSpec
from pinlife.analyses.options.checks import choice, index_of
from pinlife.tables.readers.readings import Readings

Ends = tuple[Floats, Floats]

ALL_STAGES = "all"


@dataclass(frozen=True)
class Measure:
    """What is judged: `kind` is ``change``, ``reading``, or None for values as given.

    `baseline` is the stage that changes count from, and `stage` the one judged. With `over_all`,
    each contact's worst value up to that stage is judged. `named` says that the user chose.
    """

    kind: str | None
    baseline: int | None
    stage: int
    over_all: bool = False
    named: bool = False

    @property
    def stages(self) -> range:
        """The stages that the limit applies to, up to the judged one."""
        return range(0 if self.baseline is None else self.baseline + 1, self.stage + 1)


@dataclass(frozen=True, eq=False)
class Contacts:
    """One entry per contact. `lower` and `upper` are NaN where it has no value.

    `reading` points to the judged one among the readings, or else to another of that contact.
    `open` and `past` (which includes it) hold for any stage up to the judged one, `past_later` for
    those after it. A contact is `lost` if it has failed and has no value.
    """

    lower: Floats
    upper: Floats
    reading: Codes
    open: Flags
    past: Flags
    past_later: Flags
    lost: Flags


def choose_measure(
    readings: Readings, measure: str | None, baseline: object, stage: object
) -> Measure:
    """The measure that the options ask for, checked against what the file holds."""
    names = {name.casefold() for name in readings.stage.names} if readings.stage else set()
    over_all = str(stage).strip().casefold() in {ALL_STAGES} - names  # a stage may have that name
    found = _measure_at(readings, measure, baseline, None if over_all else stage)
    return replace(found, over_all=over_all and len(found.stages) > 1, named=stage is not None)


def _measure_at(
    readings: Readings, measure: str | None, baseline: object, stage: object
) -> Measure:
    names, source = readings.stage.names if readings.stage else (), readings.source
    kind = None if measure is None else choice(measure, "--measure", ("change", "reading"))
    last = max(len(names) - 1, 0)
    judged = last if stage is None else index_of(stage, names, "--stage", "stage", source)
    start = _origin(readings)
    if kind == "reading" and start is None and any(readings.is_change):
        raise InputError(f"{source} holds only changes. Leave out `--measure reading`.")
    if baseline is not None:
        start = index_of(baseline, names, "--baseline", "stage", source)
        if kind == "reading":
            raise InputError("`--baseline` has no use with `--measure reading`. Leave one out.")
    if kind == "reading":
        return Measure(kind, None, judged)
    if baseline is None and (not names or (len(names) == 1 and kind is None)):
        return Measure("change" if readings.is_change[0] else kind, None, judged)
    if start is None and not readings.is_change[judged]:
        start = 0
    if start is not None and start >= judged:
        raise InputError(
            f"{source}: the stage to judge, {names[judged]!r}, does not come after the baseline, "
            f"{names[start]!r}, so there is no change. Choose others with `--stage` and "
            "`--baseline`, or use `--measure reading`."
        )
    return Measure("change", start, judged)


class History:
    """The measure of every reading, as `ends`, and the stages at which each contact had failed."""

    def __init__(self, readings: Readings, measure: Measure, spec: AssessSpec) -> None:
        _refuse_overload_where_low_fails(readings, spec)
        self.readings, self.measure, self.high_fails = readings, measure, spec.high_fails
        self.contact, self.count = contact, count = contact_of_each(readings)
        stage = readings.stage.codes if readings.stage else np.zeros(contact.size, np.intp)
        self.ends = _measured(readings, measure, contact, count, stage)
        self.past = readings.open.copy()
        if spec.limits:
            limits = np.array(spec.limits)[readings.group.codes if readings.group else 0]
            self.past |= is_past(*self.ends, limits, spec.high_fails) & (
                stage >= measure.stages.start
            )
        self._stage, self._order = stage, np.argsort(stage, kind="stable")
        self._starts = np.r_[0, np.cumsum(np.bincount(stage, minlength=measure.stage + 1))]
        self._any_reading = np.empty(count, np.intp)
        self._any_reading[contact] = np.arange(contact.size)

    def readings_at(self, first: int, last: int | None = None) -> Codes:
        """The readings of one stage, or of those from `first` to `last`."""
        return self._order[self._starts[first] : self._starts[(last or first) + 1]]

    def judged(self) -> Contacts:
        """What the measure asks for."""
        return self.worst() if self.measure.over_all else self.at(self.measure.stage)

    def at(self, stage: int) -> Contacts:
        """Each contact's value at one stage."""
        there = self.readings_at(stage)
        reading, (lower, upper) = self._any_reading.copy(), np.full((2, self.count), np.nan)
        own = self.contact[there]
        reading[own], lower[own], upper[own] = there, self.ends[0][there], self.ends[1][there]
        return self._contacts(lower, upper, reading, stage)

    def worst(self) -> Contacts:
        """Each contact's worst value. One that was ever open has none, though it recovered."""
        stages = self.measure.stages
        there = self.readings_at(stages[0], stages[-1])
        own, pick = self.contact[there], np.fmax if self.high_fails else np.fmin
        reading, (lower, upper) = self._any_reading.copy(), np.full((2, self.count), np.nan)
        pick.at(lower, own, self.ends[0][there])
        pick.at(upper, own, self.ends[1][there])
        decides = self.ends[1][there] == upper[own]
        reading[own[decides]] = there[decides]
        opened = own[self.readings.open[there]]
        lower[opened] = upper[opened] = np.nan
        return self._contacts(lower, upper, reading, stages[-1])

    def unread(self) -> Flags:
        """The contacts that lack a value at some stage that the limit applies to."""
        stages = self.measure.stages
        there = self.readings_at(stages[0], stages[-1])
        known = there[~np.isnan(self.ends[0][there]) | self.readings.open[there]]
        return np.bincount(self.contact[known], minlength=self.count) < len(stages)

    def _contacts(self, lower: Floats, upper: Floats, reading: Codes, stage: int) -> Contacts:
        def any_of(flags: Flags) -> Flags:
            found = np.zeros(self.count, bool)
            found[self.contact[flags]] = True
            return found

        so_far = self._stage <= stage
        failed = any_of(self.past & so_far)
        return Contacts(
            lower,
            upper,
            reading=reading,
            open=any_of(self.readings.open & so_far),
            past=failed,
            past_later=any_of(self.past & ~so_far),
            lost=failed & np.isnan(lower),
        )


def is_past(lower: Floats, upper: Floats, limit: Floats | float, high_fails: bool) -> Flags:
    """Which values certainly lie beyond the limit. ``>20`` is beyond 20, and 20 itself is not."""
    near, far, limit = (lower, upper, limit) if high_fails else (-upper, -lower, -limit)
    slack = 1e-13 * np.abs(limit)  # for the rounding in a change of units
    return (near > limit + slack) | ((near >= limit - slack) & (far > near))


def _origin(readings: Readings) -> int | None:
    """The stage of absolute readings that the file's own changes count from."""
    start = readings.baseline
    return None if start is None or readings.is_change[start] else start


def contact_of_each(readings: Readings) -> tuple[Codes, int]:
    if readings.stage is None:
        return np.arange(readings.lower.size), readings.lower.size
    contact = readings.connector.codes
    for labels in (readings.position, readings.group):
        if labels is not None:
            contact = _dense(contact * len(labels.names) + labels.codes)
    return contact, int(contact.max()) + 1


def _dense(keys: Codes) -> Codes:
    """Keys renumbered without gaps; by a table, which is linear, unless they are sparse."""
    if keys.max() > 8 * keys.size:
        return np.unique(keys, return_inverse=True)[1]
    numbers: Codes = np.cumsum(np.bincount(keys) > 0) - 1
    return numbers[keys]


def _measured(
    readings: Readings, measure: Measure, contact: Codes, count: int, stage: Codes
) -> Ends:
    def at(index: int, ends: Floats) -> Floats:
        """For every reading, its contact's value at one stage."""
        values, there = np.full(count, np.nan), stage == index
        values[contact[there]] = ends[there]
        return values[contact]

    lower, upper, origin = readings.lower, readings.upper, _origin(readings)
    if readings.stage is None:
        return lower, upper
    is_change = np.array(readings.is_change)[stage]
    final = is_change if measure.baseline == origin and measure.kind == "change" else None
    if origin is not None and final is None and is_change.any():
        lower = np.where(is_change, _sum(lower, at(origin, lower)), lower)
        upper = np.where(is_change, _sum(upper, at(origin, upper)), upper)
    if measure.baseline is not None:
        start = at(measure.baseline, lower), at(measure.baseline, upper)
        lower, upper = _sum(lower, -start[1]), _sum(upper, -start[0])
    if final is not None:
        lower = np.where(final, readings.lower, lower)
        upper = np.where(final, readings.upper, upper)
    unknown = np.isinf(lower) & np.isinf(upper)
    return np.where(unknown, np.nan, lower), np.where(unknown, np.nan, upper)


def _sum(a: Floats, b: Floats) -> Floats:
    """a + b to 13 digits of the larger, so that 31.1 - 11.1 is 20 and equal changes are equal."""
    size = np.maximum(np.abs(a), np.abs(b))
    size[~((size > 1e-200) & (size < 1e200))] = 1.0
    grid = 10.0 ** (12 - np.floor(np.log10(size)))
    with np.errstate(over="ignore"):
        total: Floats = np.rint((a + b) * grid) / grid
    return total


def _refuse_overload_where_low_fails(readings: Readings, spec: AssessSpec) -> None:
    # An overload is a failed contact in a resistance test, but a good one in an insulation test.
    if not spec.high_fails and readings.open.any():
        row = readings.rows[readings.open.argmax()]
        raise InputError(
            f"{readings.source}, row {row}: an open circuit or overload may be a pass or a failure "
            "where low values fail. Write it as >VALUE if the value was above the meter's range, "
            "or as <VALUE if the contact failed."
        )
