# One sample in the engine: its maximum, and the bounds that need no simulation.

cdef enum:
    WALD
    PROFILE
    CONDITIONAL


cdef bint raised() noexcept with gil:
    """Whether a Python law has left an exception."""
    return PyErr_Occurred() != NULL


cdef class Problem:
    cdef pl_fit fit
    cdef Law law
    cdef object storage
    cdef Steps steps
    cdef bint log_scale
    cdef pl_conditional *spare  # kept between calls, and lent to one thread at a time
    cdef double found[8]
    cdef double found_covariance[64]
    cdef readonly int status
    cdef readonly double intercept, scale, loglik

    def __init__(self, Law law not None, values, kind, upper, counts, offset, features,
                 bint log_scale, bint intercept, double scale, start=None, entry=None,
                 bint weak_share=False, steps=None):
        cdef pl_input given
        cdef Py_ssize_t n
        cdef pl_status status
        values, upper, counts = aligned(values), aligned(upper), aligned(counts)
        given.values = doubles(values, -1, &n)
        given.n = n
        given.kind = <unsigned char *> address(kind, b"B", n)
        given.upper = doubles(upper, n)
        given.counts = doubles(counts, n)
        given.offset = doubles(offset, n)
        given.features = 0 if features is None else len(features)
        given.x = doubles(features, n * given.features)
        given.start = doubles(start, given.features + 2 + weak_share + law.law.shapes.fitted)
        given.shapes = law.law.shapes.fitted
        if entry is not None:
            entry = aligned(entry)
        given.entry = doubles(entry, n)
        given.weak_share = weak_share
        if steps is not None:
            self.steps = Steps(steps)
        given.steps = steps_of(self.steps)
        given.log_scale, given.intercept, given.scale = log_scale, intercept, scale
        if n == 0 or given.features + weak_share + given.shapes > PL_MAX_FEATURES:
            raise ValueError("the engine needs a value, and takes few features")
        self.law, self.log_scale = law, log_scale
        self.storage = empty(pl_storage(&given))
        cdef double *storage = doubles(self.storage, -1)
        with nogil:
            status = pl_fit_one(&law.law, &given, storage, &self.fit)
            if status == PL_OK:
                pl_parameters(&self.fit, self.found, self.found_covariance)
        self.status = check(status)
        self.intercept = self.found[0]
        self.scale = self.found[given.features + 1]
        self.loglik = self.fit.value + self.fit.frame.log_jacobian

    def __dealloc__(self):
        pl_conditional_free(self.spare)

    @property
    def held(self):
        return self.fit.frame.held

    @property
    def on_level(self):
        return bool(self.fit.on_level)

    @property
    def on_edge(self):
        return bool(self.fit.on_edge)

    @property
    def gain_over_edge(self):
        return self.fit.value - self.fit.value_at_edge

    @property
    def unit(self):
        return pl_unit(&self.fit.frame)

    def shapes(self):
        cdef int k, terms = pl_terms(&self.fit.data)
        return [
            (self.fit.theta[k], np.inf if self.fit.open >> k & 1 else self.fit.covariance[k][k])
            for k in range(terms - self.fit.data.shapes, terms)
        ]

    def peaks(self):
        return bool(self.fit.rises_above), self.fit.lead

    def theta(self):
        return as_array(pl_terms(&self.fit.data), self.fit.theta)

    def coefficients(self):
        return as_array(self.fit.data.features + 1, self.found)

    def covariance(self):
        cdef int terms = self.fit.data.features + 2
        return as_array(terms * terms, self.found_covariance).reshape(terms, terms)

    def into_frame(self, x):
        cdef pl_target target
        cdef double unit, origin = self.locate(x, &target, &unit)
        return as_array(len(x), target.x), origin

    cdef double locate(self, x, pl_target *target, double *unit) except? -1:
        """Starts a linear target. Returns the origin of its y, and sets the unit."""
        cdef int coefficients = self.fit.data.features + 1
        memset(target, 0, sizeof(pl_target))
        if coefficients < len(x) < pl_terms(&self.fit.data):
            target.x[len(x) - 1] = unit[0] = 1
            return 0
        x = aligned(x)
        unit[0] = pl_unit(&self.fit.frame)
        return pl_into_frame(&self.fit.frame, doubles(x, coefficients), target.x)

    cdef Steps bend(self, pl_target *target, double origin, bint of_all, profile, int level):
        """Makes a target non-linear. The caller keeps the result alive."""
        target.of_all = of_all and self.fit.data.extras
        target.level = level if self.fit.data.shapes else 0
        target.log_unit = pl_unit(&self.fit.frame) if self.log_scale else 0
        if profile is None:
            return None
        cdef Steps steps = Steps(profile)
        pl_steps_into_frame(&self.fit.frame, origin, &steps.steps)
        target.profile = &steps.steps
        return steps

    def evaluate(self, theta):
        cdef int terms = pl_terms(&self.fit.data)
        cdef pl_point point
        cdef pl_point *pointer = &point
        cdef pl_work work
        point.data = &self.fit.data
        point.nudge = [1e-4] * 6
        memcpy(point.theta, doubles(theta, terms), terms * sizeof(double))
        cdef pl_status status = pl_work_open(&work, self.fit.law)
        if status == PL_OK:
            status = pl_evaluate(&work, &pointer, 1)
        pl_work_close(&work)
        check(status)
        information = np.array(
            [[point.information[max(i, j)][min(i, j)] for j in range(terms)] for i in range(terms)]
        )
        return point.value + self.fit.frame.log_jacobian, as_array(terms, point.gradient), information

    cdef pl_conditional *borrow(self) except NULL:
        cdef pl_conditional *conditional = self.spare
        self.spare = NULL
        if not conditional:
            conditional = pl_conditional_new(&self.fit)
        if not conditional:
            raise MemoryError
        return conditional

    cdef void give_back(self, pl_conditional *conditional, pl_status status) noexcept:
        if status != PL_OK:  # its tables may be half built
            pl_conditional_free(conditional)
        elif conditional:
            pl_conditional_free(self.spare)
            self.spare = conditional

    def limits(self, int method, x, given, scores, bint for_z, bint of_all=False, profile=None, int level=0):
        cdef Py_ssize_t n, i
        cdef double *at = doubles(given, -1, &n)
        cdef double *score = doubles(scores, n)
        cdef pl_target target
        cdef double unit, origin = self.locate(x, &target, &unit)
        kept = self.bend(&target, origin, of_all, profile, level)
        result = empty(n)
        cdef double *out = doubles(result, n)
        cdef pl_conditional *conditional = self.borrow() if method == CONDITIONAL else NULL
        cdef pl_limit *limits = <pl_limit *> calloc(n + 1, sizeof(pl_limit))
        cdef pl_status status = PL_OK if limits else PL_NO_MEMORY
        with nogil:
            for i in range(n):
                if status != PL_OK:
                    break
                target.y, target.z = (at[i] - origin) / unit, at[i]
                pl_limit_start(&limits[i], &self.fit, &target, for_z, score[i])
                if (target.of_all or target.level) and raised():
                    status = PL_LAW_FAILED
                if method == WALD:
                    pl_wald_limit(&limits[i])
                elif method == CONDITIONAL:
                    status = pl_conditional_limit(conditional, &limits[i])
            if method == PROFILE and status == PL_OK:
                status = pl_profile_limits(&self.fit, limits, n)
            for i in range(n if status == PL_OK else 0):
                out[i] = pl_limit_value(&limits[i]) if for_z else origin + unit * pl_limit_value(&limits[i])
        free(limits)
        self.give_back(conditional, status)
        check(status)
        return result

    def score(self, int method, x, double y, double z, bint of_all=False, profile=None, int level=0):
        cdef pl_target target
        cdef double score = 0
        cdef double unit, origin = self.locate(x, &target, &unit)
        kept = self.bend(&target, origin, of_all, profile, level)
        target.y = (y - origin) / unit
        target.z = z
        cdef pl_conditional *conditional = self.borrow() if method == CONDITIONAL else NULL
        cdef pl_status status = PL_OK
        with nogil:
            if method == WALD:
                score = pl_wald_score(&self.fit, &target)
                if (target.of_all or target.level) and raised():
                    status = PL_LAW_FAILED
            elif method == PROFILE:
                status = pl_profile_scores(&self.fit, &target, 1, &score)
            else:
                status = pl_conditional_score(conditional, &target, &score)
        self.give_back(conditional, status)
        check(status)
        return score
