# Many fits in one call, without the GIL.

def fit_rows(Law law not None, values, kind, bint log_scale, bint intercept, double scale, offset,
             statement=None):
    cdef Py_ssize_t count = values.shape[0], n = values.shape[1]
    cdef pl_input given
    cdef pl_target target
    cdef pl_target *asked = NULL
    cdef pl_status status
    if n == 0:
        raise ValueError("the engine needs a value")
    values, offset = aligned(values), aligned(offset)
    given.n = n
    given.values = doubles(values, count * n)
    given.kind = <unsigned char *> address(kind, b"B", count * n)
    given.offset = doubles(offset, n)
    given.upper = given.counts = given.x = given.start = given.entry = NULL
    given.steps = NULL
    given.features = given.weak_share = 0
    given.log_scale, given.intercept, given.scale = log_scale, intercept, scale
    given.shapes = law.law.shapes.fitted
    if statement is not None:
        asked = <pl_target *> memset(&target, 0, sizeof(target))
        target.y, target.z = statement
        target.x[0], target.level = 1, PL_AT_SCORE if given.shapes else 0
    result = empty((3 + given.shapes + (statement is not None), count))
    cdef double *out = doubles(result, -1)
    with nogil:
        status = pl_fit_rows(&law.law, &given, count, asked, out, count)
    check(status)
    return result


cdef set_plan(pl_simulation *job, cohorts, cells, int features, unsigned held, double least_failures,
              double weak_share, Steps steps):
    job.plan.count = len(cohorts)
    job.plan.cohorts = <pl_cohort *> doubles(cohorts, job.plan.count * sizeof(pl_cohort) // sizeof(double))
    job.plan.cells = <pl_cell *> doubles(cells, 2 * len(cells))
    job.plan.features, job.plan.weak_share, job.plan.steps = features, weak_share, steps_of(steps)
    job.held, job.least_failures = held, least_failures


def simulate(Law law not None, cohorts, cells, int features, unsigned held, double least_failures,
             double weak_share, Steps steps, targets, bint of_all, Steps profile, int level,
             uint64_t seed, uint64_t chunk, size_t draws):
    cdef pl_simulation job
    cdef pl_status status
    cohorts, cells, targets = aligned(cohorts), aligned(cells), aligned(targets)
    set_plan(&job, cohorts, cells, features, held, least_failures, weak_share, steps)
    job.target_count = len(targets)
    cdef double *row = doubles(targets, job.target_count * (PL_MAX_TERMS + 1))
    space = empty(job.target_count * sizeof(pl_target) // sizeof(double) + 1)
    cdef pl_target *target = <pl_target *> doubles(space, -1)
    job.targets = target
    for i in range(job.target_count):
        memcpy(target[i].x, row, sizeof(target[i].x))
        target[i].y, target[i].z = row[PL_MAX_TERMS - 1], row[PL_MAX_TERMS]
        target[i].of_all, target[i].profile = of_all, steps_of(profile)
        target[i].level, target[i].log_unit = level, 0
        row += PL_MAX_TERMS + 1
    job.seed, job.chunk, job.draws = seed, chunk, draws
    result = empty((draws, features + 3 + job.target_count))
    cdef double *out = doubles(result, -1)
    with nogil:
        status = pl_simulate(&law.law, &job, out)
    check(status)
    return result
