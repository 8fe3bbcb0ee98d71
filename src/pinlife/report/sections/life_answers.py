"""The wording of answers about a life, for every analysis that gives them."""

from pinlife import _wording
from pinlife._wording import HOURS_A_YEAR, given, given_percent
from pinlife.report.outline import Block, Document, Table


def headline(document: Document, units: str = "units", where: str = "") -> str:
    """The verdict, or else the bound. `where` names the use stress, as in `` at 40 °C``."""
    asked = document["requirement"]
    share, confidence = given_percent(asked["reliability"]), given_percent(asked["confidence"])
    ending = f"{where}, at {confidence} confidence"
    if document["verdict"] is not None:
        verdict = _wording.VERDICTS[document["verdict"]].upper()
        return f"{verdict}: {share} of {units} survive {service_time(document)}{ending}"
    if document["reliability"]:
        share = _share(document, document["reliability"]["bound"])
        if share.startswith("<"):
            return f"No reliability can be shown for {service_time(document)}{ending}"
        return f"At least {share.lstrip('>')} of {units} survive {service_time(document)}{ending}"
    bound = document["quantile"]["bound"]
    if bound is None or bound <= 0:
        return f"No life can be shown for {share} of {units}{ending}"
    return f"{share} of {units} survive {duration(document, bound, years=True)}{ending}"


def service_time(document: Document) -> str:
    """``87600 h (10 years)``."""
    time = document["requirement"]["time"]
    return given(time, document["unit"]) + _in_years(document, time)


def duration(document: Document, value: float | None, *, years: bool = False) -> str:
    if value is None:
        return "none"
    text = _wording.amount(value, document["unit"], against=document["requirement"]["time"])
    return text + (_in_years(document, value) if years else "")


def header(document: Document, *last: str) -> list[str]:
    return ["", "estimate", f"{given_percent(document['requirement']['confidence'])} bound", *last]


def answer_blocks(document: Document) -> list[Block]:
    """The table of answers, and how far the data support the requirement."""
    asked, quantile = document["requirement"], document["quantile"]
    label = f"life that {given_percent(asked['reliability'])} survive"
    rows = [_life_row(document, label, quantile)]
    notes: list[Block] = []
    if reliability := document["reliability"]:
        at, rate = given(asked["time"], document["unit"]), document["failure_rate"]
        method = _method(reliability)
        shares = [_share(document, reliability[key]) for key in ("estimate", "bound")]
        rows.append([f"reliability at {at}", *shares, method])
        rates = [_rate(rate, "estimate", reliability), _rate(rate, "bound", reliability)]
        rows.append([f"mean failure rate to {at}", *rates, method])
        if rate["unit"] is None:
            notes.append(
                "The failure rate is per unit of the file's time. For FIT, name that unit in the "
                "header, as in 'time (h)'."
            )
    if mean := document.get("mean_life"):
        rows.append(_life_row(document, "mean life", mean))
    if document["confidence_reached"] is not None:
        reached = _wording.modelled_percent(
            document["confidence_reached"], against=asked["confidence"], decimals=0
        )
        notes.insert(0, f"The data support the requirement with {reached} confidence.")
    return [Table(header(document, ""), rows, "<>><"), *notes]


def _life_row(document: Document, label: str, entry: Document) -> list[str]:
    return [label, *(duration(document, entry[k]) for k in ("estimate", "bound")), _method(entry)]


def _method(entry: Document) -> str:
    method: str = entry["method"]
    return "Clopper-Pearson" if method == "clopper_pearson" else method.replace("_", " ")


def _rate(rate: Document, key: str, reliability: Document) -> str:
    if rate[key] is None:
        return "none" if reliability[key] is None else "too high to state"
    unit = rate["unit"] and rate["unit"].replace("1/cycles", "per cycle").replace("1/", "per ", 1)
    return _wording.amount(rate[key], unit)


def _share(document: Document, share: float | None) -> str:
    if share is None:
        return "none"
    return _wording.modelled_percent(share, against=document["requirement"]["reliability"])


def _in_years(document: Document, hours: float) -> str:
    if document["unit"] != "h" or not HOURS_A_YEAR < hours < 1e3 * HOURS_A_YEAR:
        return ""
    return f" ({hours / HOURS_A_YEAR:.4g} years)"
