"""The wording of a `rate` result."""

from collections.abc import Sequence

from pinlife._wording import (
    HOURS_A_YEAR,
    amount,
    counted,
    formatted,
    given,
    given_percent,
    some,
    stress_text,
)
from pinlife.document.rate import SERVICE_FACTORS, Contributor, PartEntry, PartTest, RateDocument
from pinlife.report.outline import (
    ASSUMPTIONS,
    INPUT,
    Block,
    Outline,
    Section,
    Table,
    listed,
    warnings_of,
)
from pinlife.report.sections import what_was_read


def outline(document: RateDocument) -> Outline:
    """The total, its warnings and largest contributors, each part, the assumptions and input."""
    parts, source = document["parts"], document["input"]
    sections = [Section(None, _answer(document)), *warnings_of(document)]
    if document["contributors"]:
        sections.append(Section("Largest contributors", [shares(document["contributors"])]))
    sections.append(Section("Parts, with the FIT of one piece", _parts(parts)))
    if back := [part for part in parts if part["given"] == "field_rate"]:
        rows = [[p["part"], _figure(p["rate"]), _figure(p["reference_rate"])] for p in back]
        table = Table(["part", "FIT in the field", "FIT at reference conditions"], rows, "<>>")
        sections.append(Section("Converted back from the field", [table]))
    sections += listed("From tests", [_test(p["part"], p["test"]) for p in parts if "test" in p])
    sections += listed("Your own constants", _own(parts))
    sections += listed(ASSUMPTIONS, document["assumptions"])
    read = f"{source['source']}: {counted(source['rows'], 'row')}."
    if left_out := source.get("not_fitted"):
        read += f" Left out as not fitted: {'; '.join(left_out)}."
    sections += listed(INPUT, [read, *source["notes"]])
    return Outline(_headline(document), None, sections)


def shares(parts: Sequence[Contributor]) -> Table:
    """What each row of the parts list adds to the total, the largest first."""
    rows = [
        [
            _short(part["part"]),
            _figure(part["total_rate"]),
            formatted(part["share"] or 0, ".1f", "%"),
        ]
        for part in sorted(parts, key=lambda part: -part["total_rate"])
    ]
    return Table(["part", "FIT, all pieces", "share"], rows, "<>>")


def _headline(document: RateDocument) -> str:
    profile = document["ambient"]
    where = "over the mission profile"
    if len(profile) == 1:
        where = f"at {_celsius(profile[0]['temperature'])}"
    own = {name for part in document["parts"] for name in part["own_constants"] or ()}
    basis = [
        document["standard"],
        *["tests"] * ("tested" in document),
        *["your own constants"] * bool(own.difference(SERVICE_FACTORS)),
        *["your own figures for service"] * bool(own.intersection(SERVICE_FACTORS)),
    ]
    total = _figure(document["total_rate"])
    return f"Total failure rate {total} FIT {where}, by {' and '.join(basis)}"


def _answer(document: RateDocument) -> list[Block]:
    blocks: list[Block] = [what_was_read.of_rate(document), "One FIT is one failure in 10^9 hours."]
    if (hours := document["mtbf_hours"]) is None:
        blocks.append("There is no finite MTBF, since the total rate is zero.")
    else:
        years = amount(hours / HOURS_A_YEAR, "years")
        blocks.append(f"MTBF under a constant rate: {amount(hours, 'h')} ({years}).")
    if len(profile := document["ambient"]) > 1:
        steps = (f"{100 * s['share']:.6g} % at {_celsius(s['temperature'])}" for s in profile)
        blocks.append(f"Ambient: {', '.join(steps)}. Each πT is the mean over that time.")
    if tested := document.get("tested"):
        tests = {part["part"]: part["test"] for part in document["parts"] if "test" in part}
        hours = min(test["hours"] for test in tests.values())
        blocks.append(
            f"{_figure(tested['bound'])} FIT of the total ({100 * (tested['share'] or 0):.1f} %) "
            f"rest on tests: {some(list(tests))}. That is an upper bound at "
            f"{given_percent(tested['confidence'])} confidence, and holds for a service of "
            f"{amount(hours, 'h')}. The other rates have no bound."
        )
    return blocks


def _test(part: str, test: PartTest) -> str:
    estimate = "" if test["estimate"] is None else f" (estimate {_figure(test['estimate'])})"
    group = f", weakest group {test['group']}" if test["group"] is not None else ""
    use = f" at {stress_text(test['use'])}" if test["use"] else ""
    age = f" from an age of {amount(test['age_hours'], 'h')}" if test["age_hours"] else ""
    return (
        f"{part}: at most {_figure(test['bound'])} FIT a piece{estimate} at "
        f"{given_percent(test['confidence'])} confidence, as the mean over "
        f"{amount(test['hours'], 'h')}{age}{use}. From {test['result']} "
        f"({test['analysis']}{group})."
    )


def _parts(parts: list[PartEntry]) -> list[Block]:
    def factors(part: PartEntry) -> str:
        own = part["own_constants"] or {}
        shown = (f"π{name}={v:.3g}{'*' * (name in own)}" for name, v in part["factors"].items())
        return " ".join(shown) or ("by test" if "test" in part else "none")

    rows = [
        [
            _short(part["part"]),
            part["kind"],
            f"{part['quantity']:,}",
            _figure(part["reference_rate"]),
            factors(part),
            _figure(part["rate"]),
        ]
        for part in parts
    ]
    table = Table(["part", "kind", "qty", "ref.", "factors", "FIT"], rows, "<<>><>")
    marked = any(part["own_constants"] for part in parts)
    return [table, "* By your own constants."] if marked else [table]


def _own(parts: list[PartEntry]) -> list[str]:
    """A line for each set of constants, with the parts that have it."""
    alike: dict[str, list[str]] = {}
    for part in parts:
        factors = [
            f"π{factor} with {', '.join(f'{name} {given(v)}' for name, v in constants.items())}"
            for factor, constants in (part["own_constants"] or {}).items()
        ]
        if factors:
            alike.setdefault("; ".join(factors), []).append(part["part"])
    return [f"{', '.join(names)}: {factors}." for factors, names in alike.items()]


def _short(name: str) -> str:
    """A long list of designators would push the figures out of a table."""
    items = name.split(",")
    return name if len(name) <= 24 or len(items) < 4 else f"{items[0]},{items[1]},...{items[-1]}"


def _figure(fit: float) -> str:
    return amount(fit) if fit >= 1e4 else formatted(fit, ".4g")


def _celsius(value: float) -> str:
    return given(round(value, 6), "°C")
