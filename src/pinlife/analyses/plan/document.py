"""What the documents of all plans share."""

from collections.abc import Iterable, Mapping
from typing import Any

from pinlife.analyses.sections.provenance import recorded_result
from pinlife.document.plan import PlanFields
from pinlife.inference.numerics.runner import DEFAULT_SEED
from pinlife.plugin._base import Plugin
from pinlife.results.result import Result


def plan_result(
    fields: PlanFields,
    settings: Mapping[str, Any],
    plugins: Iterable[Plugin] = (),
    seed: int = DEFAULT_SEED,
    input_sha256: str | None = None,
) -> Result:
    """A plan has no verdict, since nothing has been tested yet."""
    document = {**fields, "verdict": None}
    return recorded_result("plan", document, settings, seed, plugins, input_sha256)
