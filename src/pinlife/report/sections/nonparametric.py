"""The wording of the comparison between a fitted curve and the data alone."""

from pinlife._wording import amount, formatted, given_percent, some, stress_text
from pinlife.document.nonparametric import ComparedCurve, NonparametricSection
from pinlife.report.outline import Block, Section, Table

ESTIMATES = {"kaplan_meier": "Kaplan-Meier", "turnbull": "Turnbull"}


def sections(section: NonparametricSection, time_unit: str | None) -> list[Section]:
    """Whether the fit leaves the band, and where it lies furthest from the estimate."""
    curves, by_level = section["curves"], section["basis"] == "levels"
    names = " and ".join(sorted({ESTIMATES[curve["estimator"]] for curve in curves}))
    verdict = (
        f"The fitted curve {'leaves' if section['leaves_band'] else 'stays within'} the "
        f"{given_percent(section['confidence'])} simultaneous band of the {names} estimate"
    )
    blocks: list[Block] = []
    if by_level:
        header = ["level", "largest gap at", "failed", "fitted", "band"]
        rows = [
            [stress_text(c["stress"]), *_gap(c, time_unit), "left" if c["leaves_band"] else "kept"]
            for c in curves
        ]
        blocks += [f"{verdict}, taken level by level.", Table(header, rows, "<>>><")]
    else:
        time, observed, fitted = _gap(curves[0], time_unit)
        blocks.append(
            f"{verdict}. The largest gap is at {time}, where the data show {observed} failed and "
            f"the fit {fitted}."
        )
    if note := late_entry(section, time_unit):
        blocks.append(note)
    if section["basis"] == "carried":
        target = stress_text(curves[0]["stress"]) or "the use stress"
        blocks.append(
            "The levels are too many or too small to compare one by one, so the fitted model "
            f"carried every time to {target}. That checks the distribution, and says little "
            "about the acceleration model."
        )
    return [Section("The fit against the data alone", blocks)]


def late_entry(section: NonparametricSection, time_unit: str | None) -> str:
    """From which age the curves are compared, if not from new."""
    ages = [amount(c["given_age"], time_unit) for c in section["curves"] if "given_age" in c]
    if not ages:
        return ""
    return f"Few units were watched from new, so the shares are of those that survive {some(ages)}."


def _gap(curve: ComparedCurve, time_unit: str | None) -> list[str]:
    gap = curve["largest_gap"]
    shares = [formatted(gap[key], ".3g", "%") for key in ("observed", "fitted")]
    return [amount(gap["time"], time_unit), *shares]
