"""A simulated qualification, laid out as a lab would: a cover, and a sheet for each test group.

The groups are modelled on the first three of EIA-364-1000. All readings are made up.
"""

import io
from datetime import datetime
from typing import Any

import numpy as np
import xlsxwriter

_CONNECTORS, _PINS = 10, 12
# The median rise in LLCR that each stage adds, in mΩ. The rises are lognormal.
_RISES = {
    "Group 1": {"After durability": 0.3, "After temperature life": 1.3},
    "Group 2": {"After durability": 0.3, "After thermal shock": 0.4, "After humidity": 0.5},
    "Group 3": {"After durability": 0.3, "After vibration": 0.5},
}
_RISE_SIGMA = 0.3
_COVER = (
    "Qualification of a 12-way connector (simulated data)",
    "Group 1: temperature life",
    "Group 2: thermal shock and humidity",
    "Group 3: vibration",
)


def example_file() -> bytes:
    rng = np.random.default_rng(1000)
    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"in_memory": True}) as book:
        book.set_properties({"created": datetime(2025, 1, 1)})  # so that the bytes repeat
        book.add_worksheet("Cover").write_column(0, 0, _COVER)
        for name, rises in _RISES.items():
            _add_group(book, name, rises, rng)
    return content.getvalue()


def _add_group(book: Any, name: str, rises: dict[str, float], rng: np.random.Generator) -> None:
    contacts = _CONNECTORS * _PINS
    initial = rng.normal(12, 0.4, contacts)
    added = [rng.lognormal(np.log(median), _RISE_SIGMA, contacts) for median in rises.values()]
    readings = np.cumsum([initial, *added], axis=0).round(2)

    sheet, bold = book.add_worksheet(name), book.add_format({"bold": True})
    sheet.set_column(2, 2 + len(rises), 26, book.add_format({"num_format": "0.00"}))
    sheet.write(0, 0, f"{name}: LLCR (simulated data)", bold)
    sheet.write_row(1, 0, ["Sample", "Pin", *(f"{s} (mΩ)" for s in ("Initial", *rises))], bold)
    for contact, values in enumerate(readings.T):
        connector, pin = divmod(contact, _PINS)
        sample = f"S{connector + 1}" if pin == 0 else None
        sheet.write_row(2 + contact, 0, [sample, pin + 1, *values])
    sheet.write_row(2 + contacts, 0, ["Max", None, *readings.max(axis=1)], bold)
