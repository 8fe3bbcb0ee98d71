# The likelihood of a law with shape parameters, where every point has shapes of its own.

ctypedef struct shaped_call:
    void *source
    const pl_work *work
    const pl_point *points


cdef int shaped_terms(void *context, str name, size_t n, const double *z, double *value,
                      double *first, double *second) except -1:
    cdef shaped_call *call = <shaped_call *> context
    cdef const pl_segment *segment = call.work.segments
    cdef size_t i, at = 0
    owners = empty(n)
    cdef double *owner = doubles(owners, n)
    while at < n:
        for i in range(segment.length * call.work.ends):
            owner[at + i] = segment.point - call.points
        at += segment.length * call.work.ends
        segment += 1
    return copy_terms((<object> call.source)(name, as_array(n, z), owners), n, value, first, second)


cdef int shaped_logpdf(void *call, size_t n, const double *z, double *v, double *d1, double *d2) except -1:
    return shaped_terms(call, "logpdf", n, z, v, d1, d2)


cdef int shaped_logsf(void *call, size_t n, const double *z, double *v, double *d1, double *d2) except -1:
    return shaped_terms(call, "logsf", n, z, v, d1, d2)


cdef int shaped_logcdf(void *call, size_t n, const double *z, double *v, double *d1, double *d2) except -1:
    return shaped_terms(call, "logcdf", n, z, v, d1, d2)


cdef class Samples:
    cdef const pl_data *data
    cdef size_t count
    cdef int terms

    def evaluate(self, source, Py_ssize_t[::1] which, double[:, ::1] theta):
        cdef Py_ssize_t m = which.shape[0], k
        cdef int i, j
        if theta.shape[0] != m or theta.shape[1] != self.terms or any([<size_t> k >= self.count for k in which]):
            raise ValueError("the points do not belong to these samples")
        cdef double[::1] value = empty(m)
        cdef double[:, ::1] gradient = empty((m, self.terms))
        cdef double[:, :, ::1] information = empty((m, self.terms, self.terms))
        cdef pl_work work
        cdef pl_law law
        cdef pl_point *points = <pl_point *> calloc(m + 1, sizeof(pl_point))
        cdef pl_point **pointers = <pl_point **> calloc(m + 1, sizeof(pl_point *))
        cdef shaped_call call = shaped_call(<void *> source, &work, points)
        law.family, law.block, law.table.context = PL_FOREIGN, PYTHON_BLOCK, &call
        law.table.logpdf = <pinlife_terms> <void *> shaped_logpdf
        law.table.logsf = <pinlife_terms> <void *> shaped_logsf
        law.table.logcdf = <pinlife_terms> <void *> shaped_logcdf
        cdef pl_status status = pl_work_open(&work, &law)
        if not (points and pointers):
            status = PL_NO_MEMORY
        if status == PL_OK:
            for k in range(m):
                pointers[k] = &points[k]
                points[k].data = &self.data[which[k]]
                memcpy(points[k].theta, &theta[k, 0], self.terms * sizeof(double))
            status = pl_evaluate(&work, pointers, m)
            for k in range(m):
                value[k] = points[k].value
                for i in range(self.terms):
                    gradient[k, i] = points[k].gradient[i]
                    for j in range(i + 1):
                        information[k, i, j] = information[k, j, i] = points[k].information[i][j]
        free(points)
        free(pointers)
        pl_work_close(&work)
        check(status)
        return value.base, gradient.base, information.base


cdef class Observed(Samples):
    cdef Problem problem

    def __init__(self, Problem problem not None):
        self.problem = problem
        self.data, self.count, self.terms = &problem.fit.data, 1, pl_terms(&problem.fit.data)


cdef class Drawn(Samples):
    cdef pl_simulation job
    cdef pl_drawer drawer
    cdef pl_data drawn[256]
    cdef tuple kept

    def __init__(self, Law law not None, cohorts, cells, int features, unsigned held,
                 double least_failures, double weak_share, Steps steps, uint64_t seed, uint64_t chunk):
        cohorts, cells = aligned(cohorts), aligned(cells)
        self.kept = (law, cohorts, cells, steps)
        set_plan(&self.job, cohorts, cells, features, held, least_failures, weak_share, steps)
        self.data, self.terms = self.drawn, features + 2 + (weak_share > 0)
        check(pl_drawer_open(&self.drawer, &law.law, &self.job.plan, seed, chunk))

    def __dealloc__(self):
        pl_drawer_close(&self.drawer)

    def draw(self, size_t most):
        cdef size_t count = min(most, self.drawer.batch, <size_t> 256)
        self.count = 0
        check(pl_draw(&self.drawer, count, self.drawn))
        self.count = count
        return np.array([not pl_refused(&self.drawn[i], &self.job) for i in range(count)])
