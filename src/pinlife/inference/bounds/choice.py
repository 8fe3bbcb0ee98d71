"""Chooses the method of bounds for a fit."""

from pinlife._errors import InputError
from pinlife.inference.bounds.base import Method, Request
from pinlife.inference.bounds.calibrated import Calibrated
from pinlife.inference.bounds.compiled import (
    AT_SCORE,
    CONDITIONAL,
    LINEAR,
    PROFILE,
    WALD,
    Compiled,
    Subject,
)
from pinlife.inference.bounds.parametric_bootstrap import ParametricBootstrap
from pinlife.inference.bounds.pivot import Pivot
from pinlife.inference.bounds.with_shapes import WithShapes
from pinlife.inference.estimation.solution import Solution
from pinlife.inference.numerics.runner import draws_for

# Beyond these numbers of failures `auto` takes likelihood bounds. Their shortfall in confidence
# is then about 0.15 and 0.45 points on a low quantile, and shrinks with the root of the number.
EXACT_UP_TO = 10_000
CALIBRATED_UP_TO = 1_000
# Up to so many units, a plot's band by each method takes less time than the analysis itself.
_QUICK_UP_TO = {"exact": 2000, "calibrated": 100}
# With fewer failures than this, over 5 % of a test's repeats can have too few to be analysed.
_SCANT_BELOW = 5


def method_name(solution: Solution, asked: str, subject: Subject = LINEAR) -> str:
    """Resolves "auto", and refuses exact bounds where none exist."""
    curved = subject.profile is not None
    if asked == "exact" and (curved or solution.beyond_plain):
        raise InputError(
            f"There are no exact bounds with {solution.beyond_plain or 'a service profile'}. "
            "Use calibrated bounds, or auto."
        )
    if asked == "exact" and solution.shapes:
        raise InputError(
            f"There are no exact bounds while shapes of {solution.family.name} are fitted. "
            "Use calibrated bounds, or auto."
        )
    if asked == "exact" and not solution.plan.pivotal:
        raise InputError(
            "Exact bounds need complete data or a test stopped at a failure, and this one has "
            f"another plan ({solution.plan.description}). Use calibrated bounds, or auto."
        )
    if asked != "auto":
        return asked
    failures = solution.used.failures
    if failures > EXACT_UP_TO:
        return "likelihood"
    if solution.pivotal and not solution.shapes and not curved:
        return "exact"
    return "calibrated" if failures <= CALIBRATED_UP_TO else "likelihood"


def quick_method_name(solution: Solution, asked: str, subject: Subject = LINEAR) -> str:
    """The method for a whole confidence band: likelihood, where the usual one would be slow."""
    name = method_name(solution, asked, subject)
    costly = solution.shapes or solution.beyond_plain or subject.profile is not None
    slow = name in _QUICK_UP_TO and (costly or solution.used.n > _QUICK_UP_TO[name])
    return "likelihood" if slow else name


def _by_quadrature(solution: Solution) -> bool:
    """Whether exact bounds follow from a numerical integral, without a simulation."""
    if solution.linear:
        return False
    one_sample = solution.x is None or len(solution.x) == 1
    return one_sample or (
        solution.distribution._law().family == "normal" and solution.used.complete
    )


def choose(solution: Solution, request: Request, subject: Subject = LINEAR) -> tuple[str, Method]:
    """The method's name, and the method. Simulations are kept with the solution."""
    name, method = _choose(solution, request, subject)
    if solution.shapes:
        return name, WithShapes(method, solution, subject.level == AT_SCORE, request.lean)
    return name, method


def _choose(solution: Solution, request: Request, subject: Subject) -> tuple[str, Method]:
    name = method_name(solution, request.method, subject)
    if name == "wald":
        solution.require_smooth_peak()
    if name in ("wald", "likelihood"):
        return name, Compiled(solution.problem, WALD if name == "wald" else PROFILE, subject)
    if name == "exact" and _by_quadrature(solution):
        return name, Compiled(solution.problem, CONDITIONAL)
    draws = draws_for(request.level, rough=bool(solution.shapes))
    key = (name, draws, request.runner.seed, subject.key)
    if key not in solution.methods:
        solution.methods[key] = (
            Pivot.simulate(solution, draws, request.runner)
            if name == "exact"
            else _calibrated(solution, draws, subject)
        )
    method = solution.methods[key]
    return name, method.leaning(request.lean) if isinstance(method, Calibrated) else method


def _calibrated(solution: Solution, draws: int, subject: Subject) -> Calibrated:
    problem = solution.problem
    profile = Compiled(problem, PROFILE, subject)
    bootstrap = ParametricBootstrap.of(solution, subject)
    failures, units = solution.used.failures, solution.used.n
    scant = failures < min(_SCANT_BELOW, units) and not solution.plan.pivotal
    plain = not (bootstrap.features or solution.beyond_plain or solution.shapes)
    share = failures / units if scant and plain else None
    other = solution.shapes.far_from_the_edge() if solution.shapes and subject.level else None
    rival = bootstrap.at_shapes(other) if other else None
    return Calibrated(profile, bootstrap, lambda x: problem.into_frame(x)[0], draws, share, rival)
