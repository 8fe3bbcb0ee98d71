"""Axes for values, shares and names. Their labels are plain text, which is safe in threads."""

import math
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from pinlife._types import Floats
from pinlife.report.plots.labels import shortened, write
from pinlife.report.plots.style import frame, numbers

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.axis import Axis

_RAISED = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
_FURTHEST = 15  # a mark further off than so many spans of the data would squeeze them to a line
_NEAREST = 1e-9  # to 0 and 1, on a scale of log odds


def number(value: float, _position: object = None) -> str:
    """``2,500``, ``0.02`` or ``5×10⁷``."""
    digits, power = f"{value:.9e}".split("e")
    if -4 <= int(power) < 6 or len(digits.rstrip("0")) > 6:
        return f"{value + 0.0:,.11g}".replace("-", "−")
    factor = f"{float(digits):.10g}×".replace("-", "−")
    return f"{'' if factor == '1×' else factor}10{str(int(power)).translate(_RAISED)}"


def span(data: ArrayLike, marks: Sequence[float | None] = (), *, log: bool) -> tuple[float, float]:
    """Limits around the data, and around those marks that are not too far from them."""

    def straight(values: Any) -> Floats:
        array = numbers(values).ravel()
        return np.log10(array[array > 0]) if log else array[~np.isnan(array)]

    inner, outer = straight(data), straight(marks)
    if inner.size and np.ptp(inner):
        outer = outer[np.abs(outer - inner.mean()) < _FURTHEST * np.ptp(inner)]
    shown = np.r_[inner, outer] if inner.size + outer.size else np.zeros(1)
    margin = 0.05 * np.ptp(shown) or (0.3 if log else 0.1 * abs(shown[0]) or 1.0)
    low, high = float(shown.min() - margin), float(shown.max() + margin)
    return (10.0 ** max(low, -200), 10.0 ** min(high, 200)) if log else (low, high)


def value_axis(axis: "Axis", limits: tuple[float, float], *, log: bool, most: int = 8) -> None:
    """A linear or logarithmic axis with at most about `most` labels."""
    from matplotlib import ticker

    name = "x" if axis is axis.axes.xaxis else "y"
    axis.axes.set(**{f"{name}scale": "log" if log else "linear"})
    axis.axes.set(**{f"{name}lim": limits})
    decades = math.log10(limits[1]) - math.log10(limits[0]) if log else 0.0
    if decades < 0.4:
        long = max(abs(end) for end in limits) > 1e4 * (limits[1] - limits[0]) or limits[1] > 1e6
        bins = min(most, 5) if long or log else most
        axis.set_major_locator(ticker.MaxNLocator(bins, steps=[1, 2, 5, 10]))
        axis.set_minor_locator(ticker.NullLocator())
    elif 3 * decades <= most + 1:
        steps = (1, 1.5, 2, 3, 5, 7) if decades < 1.1 else (1, 2, 5)
        axis.set_major_locator(ticker.LogLocator(subs=steps, numticks=99))
    else:
        axis.set_major_locator(ticker.LogLocator(numticks=most + 3))
    axis.set_major_formatter(ticker.FuncFormatter(number))
    axis.set_minor_formatter(ticker.NullFormatter())


def log_odds(shares: ArrayLike) -> Floats:
    """The place of each share on an `odds_axis`."""
    inside = np.clip(numbers(shares), _NEAREST, 1 - _NEAREST)
    return np.asarray(np.log(inside / (1 - inside)))


def odds_axis(axis: "Axis", low: float, high: float, gap: float) -> None:
    """Shares from the log odds `low` to `high`, which spreads out 99 %, 99.9 % and 99.99 %."""
    tails = [10.0**-power for power in range(1, 9)]
    shares = [*(1 - tail for tail in tails), 0.5, *tails, 0.95, 0.8, 0.98, 0.995, 0.998, 0.7, 0.2]
    axis.axes.set(**{"xlim" if axis is axis.axes.xaxis else "ylim": (low, high)})
    inside = [share for share in shares if low <= log_odds(share) <= high]
    share_ticks(axis, inside, log_odds(inside).tolist(), gap * (high - low))


def share_ticks(axis: "Axis", shares: Sequence[float], at: Sequence[float], gap: float) -> None:
    """Ticks in per cent, at least `gap` apart."""
    kept = apart(at, gap)
    texts = [f"{100 * shares[index]:.10f}".rstrip("0").rstrip(".") for index in kept]
    axis.set_ticks([at[index] for index in kept], texts)


def apart(places: Sequence[float], gap: float) -> list[int]:
    """The indices to keep, by place. Of two that are closer than `gap`, the first stays."""
    kept: list[int] = []
    for index, place in enumerate(places):
        if all(abs(place - places[other]) >= gap for other in kept):
            kept.append(index)
    return sorted(kept, key=places.__getitem__)


def name_axis(axis: "Axis", names: Sequence[str], *, most: int, length: int = 32) -> None:
    """A name at each whole number from zero; of more than `most`, every second, third, ..."""
    places = range(0, len(names), math.ceil(len(names) / most))
    texts = [shortened(names[place], length) for place in places]
    axis.set_ticks(places, texts)
    for label, text in zip(axis.get_ticklabels(), texts, strict=True):
        write(label, text)
    axis.set_tick_params(length=0)


def named_rows(
    ax: "Axes", names: Sequence[str], x: str, y: str = "", *, most: int, length: int = 32
) -> None:
    """Frame a chart that has a row for each name, from the top, and its values along x."""
    ax.set_ylim(len(names) - 0.4, -0.6)
    frame(ax, x, y, grid="x")
    name_axis(ax.yaxis, names, most=most, length=length)
