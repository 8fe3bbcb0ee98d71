"""Plan a test before running it. Each function returns a `pinlife.Result`."""

from pinlife.analyses.plan.accelerated import accelerated
from pinlife.analyses.plan.connectors import connectors
from pinlife.analyses.plan.demonstration import demonstration
from pinlife.analyses.plan.dry_heat import dry_heat
from pinlife.analyses.plan.levels import levels
from pinlife.analyses.plan.protocol import protocol

__all__ = ["accelerated", "connectors", "demonstration", "dry_heat", "levels", "protocol"]
