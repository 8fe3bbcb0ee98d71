"""What the documents of all plans share."""

from pinlife.document.common import Provenance
from pinlife.document.plan import PlanFields
from pinlife.results.result import Result, result_of


def plan_result(fields: PlanFields, record: Provenance) -> Result:
    """A plan has no verdict, since nothing has been tested yet."""
    return result_of("plan", {**fields, "verdict": None, "provenance": record})
