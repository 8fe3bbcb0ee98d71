"""What the documents of all plans share."""

from collections.abc import Mapping
from typing import Any

from pinlife.results.result import Result, result_of


def plan_result(plan: str, fields: Mapping[str, Any], record: Mapping[str, Any]) -> Result:
    """A plan has no verdict, since nothing has been tested yet."""
    return result_of("plan", {"plan": plan, **fields, "verdict": None, "provenance": record})
