# Steps of stress, as a table with a row for each pl_step.

cdef class Steps:
    """The engine's own copy, which it may take into a frame."""

    cdef pl_steps steps
    cdef object table

    def __init__(self, table, double unit=1.0):
        self.table = np.array(table, np.float64, order="C")
        self.steps.count = len(table)
        if not self.steps.count:
            raise ValueError("the engine needs a step")
        self.steps.step = <pl_step *> doubles(self.table, self.steps.count * sizeof(pl_step) // sizeof(double))
        self.steps.unit = unit
        self.steps.linear = all([self.steps.step[k].power == 1 for k in range(self.steps.count)])


cdef pl_steps *steps_of(Steps steps) noexcept:
    return NULL if steps is None else &steps.steps


def log_exposure(table, times):
    cdef Steps steps = Steps(table)
    cdef Py_ssize_t n
    cdef double one = 1
    cdef double *at = doubles(times, -1, &n)
    result, scratch = empty(n), empty(2 * steps.steps.count)
    pl_exposure_z(&steps.steps, 1, &one, n, at, doubles(result, n), doubles(scratch, -1))
    return result


def log_used(power, log_more):
    cdef Py_ssize_t steps = len(log_more), cells = log_more.size
    result = empty(log_more.shape)
    pl_log_used(steps, cells // max(steps, 1), doubles(power, cells), doubles(log_more, cells), doubles(result, cells))
    return result
