"""The files that ``pinlife example`` hands out. Private."""

import importlib
import os
from dataclasses import dataclass
from importlib import resources
from pathlib import Path

from pinlife._errors import InputError

_DRIFT = "simulated_drift.csv"
_QUALIFICATION = "simulated_qualification.xlsx"
_GENERATED_BY = {_DRIFT: "drift_study", _QUALIFICATION: "qualification"}


@dataclass(frozen=True)
class Example:
    """Files, kept in this folder or generated, and the command that analyses them."""

    summary: str
    files: tuple[str, ...]
    command: str


EXAMPLES = {
    "assess": Example(
        "The worst change in resistance of ten connectors, from IEC TS 61586 Annex B.",
        ("annex_b.csv",),
        "pinlife assess annex_b.csv --limit 20mOhm",
    ),
    "groups": Example(
        "Simulated readings: 12 connectors, two kinds of contact, three stages.",
        ("simulated_groups.csv",),
        "pinlife assess simulated_groups.csv --limit power=8mOhm --limit signal=30mOhm",
    ),
    "qualification": Example(
        "A lab's workbook of simulated LLCR readings, with a sheet for each of three test groups.",
        (_QUALIFICATION,),
        f"pinlife assess {_QUALIFICATION} --limit 10mOhm",
    ),
    "life": Example(
        "Simulated times to failure of 30 connectors, in a test stopped at 5,000 h.",
        ("simulated_lives.csv",),
        "pinlife life simulated_lives.csv --time 1000h --reliability 90%",
    ),
    "suppliers": Example(
        "Made-up times to failure of 12 connectors from two suppliers.",
        ("made_up_suppliers.csv",),
        "pinlife life made_up_suppliers.csv --by supplier --time 700h --reliability 90%",
    ),
    "accelerated": Example(
        "Simulated times to failure of 45 connectors, at 85, 105 and 125 degrees Celsius.",
        ("simulated_accelerated.csv",),
        "pinlife life simulated_accelerated.csv --acceleration arrhenius --use 40 --time 5y",
    ),
    "modes": Example(
        "Simulated times to failure of 60 connectors, which fail at the crimp or by wear.",
        ("simulated_modes.csv",),
        "pinlife life simulated_modes.csv --time 400h --reliability 90%",
    ),
    "stresses": Example(
        "Simulated times to failure of 48 connectors, at two temperatures and two currents.",
        ("simulated_stresses.csv",),
        "pinlife life simulated_stresses.csv --acceleration temperature=arrhenius "
        "--acceleration current=inverse_power --use temperature=60 --use current=2",
    ),
    "field": Example(
        "Simulated lives of 60 connectors that were first seen at some age.",
        ("simulated_field.csv",),
        "pinlife life simulated_field.csv --time 2000h --reliability 90%",
    ),
    "step-lives": Example(
        "Simulated times to failure of 40 connectors, in three steps of temperature.",
        ("simulated_step_lives.csv",),
        "pinlife life simulated_step_lives.csv --acceleration arrhenius --use 60 "
        "--step 105=1000h --step 125=500h --step 145=250h",
    ),
    "burn-in": Example(
        "Simulated times to failure of 800 connectors, of which only a few can fail.",
        ("simulated_burn_in.csv",),
        "pinlife life simulated_burn_in.csv --weak-share --time 1000h --reliability 95%",
    ),
    "degradation": Example(
        "Simulated drift in resistance: 21 connectors of 4 + 40 contacts, at three temperatures.",
        (_DRIFT,),
        f"pinlife degradation {_DRIFT} --limit slotted=4.5mOhm --limit spring=15mOhm "
        "--use 25 --reliability 99%",
    ),
    "wiener": Example(
        "Simulated drift in resistance of 12 contacts, each at its own pace, read every 100 h.",
        ("simulated_wear.csv",),
        "pinlife degradation simulated_wear.csv --limit 15mOhm --method wiener --path linear",
    ),
    "destructive": Example(
        "Simulated pull-out forces of 65 crimps, aged at 105, 125 and 150 degrees Celsius.",
        ("simulated_pull_out.csv",),
        "pinlife degradation simulated_pull_out.csv --limit 60N --fails below --use 70",
    ),
    "steps": Example(
        "Simulated drift in resistance of 16 contacts, aged in steps of 105, 125 and 145 degrees.",
        ("simulated_steps.csv",),
        "pinlife degradation simulated_steps.csv --limit 10mOhm --measure change --use 65",
    ),
    "rate": Example(
        "The parts list of a control board. Its reference rates are made up for the example.",
        ("made_up_parts.csv",),
        "pinlife rate made_up_parts.csv --ambient 70",
    ),
    "study": Example(
        "A study file with a plan, and two analyses of simulated data.",
        ("study.toml", "simulated_groups.csv", "simulated_lives.csv"),
        "pinlife run study.toml",
    ),
}


def copy(name: str, folder: Path) -> Example:
    """Write an example's files into `folder`. A file that differs is never overwritten."""
    from pinlife.results.output_files import write_all

    if name not in EXAMPLES:
        raise InputError(f"There is no example {name!r}. Choose one of: {', '.join(EXAMPLES)}.")
    example = EXAMPLES[name]
    contents = {folder / file: content_of(file) for file in example.files}
    missing = {path: content for path, content in contents.items() if not os.path.lexists(path)}
    try:
        for path, content in contents.items():
            if path not in missing and path.read_bytes() != content:
                raise InputError(f"{path} exists and differs. Move it, or use another folder.")
    except OSError as error:
        raise InputError(
            f"Cannot write {error.filename}: {error.strerror}. Use another folder."
        ) from error
    write_all(missing)
    return example


def content_of(file: str) -> bytes:
    if file in _GENERATED_BY:
        return bytes(importlib.import_module(f"{__name__}.{_GENERATED_BY[file]}").example_file())
    return (resources.files(__name__) / file).read_bytes()
