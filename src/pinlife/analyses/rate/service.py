"""The user's own figures for the environment and for time switched off: πE and πW."""

from collections.abc import Mapping

from pinlife._errors import InputError, flag_of
from pinlife._units import parse_quantity
from pinlife.analyses.rate.row import Row

Figures = Mapping[str, float]  # by the name that the option and the column share

_NO_FAILURES_WHILE_OFF = (
    "No off_factor is given, so the part is taken not to fail while it is switched off. Corrosion "
    "and the cycles of switching on are then left out."
)


def list_figures(**given: object) -> Figures:
    """The options that were given, checked."""
    figures = {}
    for name, text in given.items():
        if text is None:
            continue
        flag = flag_of(name)
        figure = parse_quantity(text, flag)
        value = figure.value / 100 if figure.unit == "%" else figure.value
        if name == "environment_factor":
            if figure.unit or value <= 0:
                raise InputError(f"`{flag}` is {figure}. Give a plain number above zero.")
        elif figure.unit not in (None, "%") or not 0 <= value <= 1:
            raise InputError(f"`{flag}` is {figure}. Give a share, such as 0.3 or 30%.")
        figures[name] = value
    return figures


def environment(row: Row, of_list: Figures) -> float | None:
    """πE: the row's figure, or else the list's."""
    factor = _figure(row, of_list, "environment_factor")
    if factor is None:
        return None
    if factor == 0:
        raise InputError("The environment_factor is 0. Give one above zero, or leave it empty.")
    row.own["E"] = {"environment_factor": factor}
    return factor


def time_switched_off(row: Row, of_list: Figures) -> float | None:
    """πW: the mean rate over all hours, on and off, as a share of the rate in operation."""
    off = _figure(row, of_list, "off_share")
    if off is None:
        return None
    dormant = _figure(row, of_list, "off_factor")
    if dormant is None and off:
        row.warnings.append(("assumed_off_factor", _NO_FAILURES_WHILE_OFF))
    row.own["W"] = {"off_share": off, "off_factor": dormant or 0.0}
    if off == 1 and not dormant:
        raise InputError("The part is switched off all the time. Give an off_factor above zero.")
    return 1 - off + off * (dormant or 0.0)


def for_a_test(row: Row, of_list: Figures) -> Figures:
    """Those of the list's figures that apply to a tested part: none that lowers its bound."""
    kept = {
        name: value
        for name, value in of_list.items()
        if name == "off_factor" or (name == "environment_factor" and value >= 1)
    }
    if left := [name for name in of_list if name not in kept and not row.has(name)]:
        row.notes.append(
            f"The list's {' or '.join(left)} does not lower a test's bound. To apply it, give it "
            "in the row."
        )
    return kept


def _figure(row: Row, of_list: Figures, name: str) -> float | None:
    own = row.number(name)
    return of_list.get(name) if own is None else own
