# Standard laws: compiled ones by capsule, Python ones by callback, both as the same table.

cdef tuple FAMILIES = ("smallest_extreme_value", "largest_extreme_value", "normal", "logistic")

cdef enum:
    COMPILED_BLOCK = 512
    PYTHON_BLOCK = 65536


def builtin_law(name):
    if name not in FAMILIES:
        raise PluginError(f"There is no built-in law {name!r}. There are: {', '.join(FAMILIES)}.")
    return PyCapsule_New(<void *> &pl_k.laws[<int> FAMILIES.index(name)], PINLIFE_LAW_CAPSULE, NULL)


cdef object as_array(size_t n, const double *x):
    array = empty(n)
    memcpy(doubles(array, n), x, n * sizeof(double))
    return array


# These return -1 with the exception still set. The engine stops at once, and `check` passes it on.

cdef int python_terms(void *law, str name, size_t n, const double *z, double *value,
                      double *first, double *second) except -1:
    return copy_terms((<Law> law).source.terms(name, as_array(n, z)), n, value, first, second)


cdef int copy_terms(terms, size_t n, double *value, double *first, double *second) except -1:
    memcpy(value, doubles(terms[0], n), n * sizeof(double))
    memcpy(first, doubles(terms[1], n), n * sizeof(double))
    memcpy(second, doubles(terms[2], n), n * sizeof(double))
    return stop_if_abandoned()


cdef int python_logpdf(void *law, size_t n, const double *z, double *v, double *d1, double *d2) except -1 with gil:
    return python_terms(law, "logpdf", n, z, v, d1, d2)


cdef int python_logsf(void *law, size_t n, const double *z, double *v, double *d1, double *d2) except -1 with gil:
    return python_terms(law, "logsf", n, z, v, d1, d2)


cdef int python_logcdf(void *law, size_t n, const double *z, double *v, double *d1, double *d2) except -1 with gil:
    return python_terms(law, "logcdf", n, z, v, d1, d2)


cdef int python_ppf(void *law, size_t n, const double *p, double *z) except -1 with gil:
    result = (<Law> law).source.values("ppf", as_array(n, p))
    memcpy(z, doubles(result, n), n * sizeof(double))
    return 0


cdef int python_shaped(void *law, str name, size_t n, const double *at, const double *shapes,
                       double *value, double *first, double *second) except -1:
    cdef int k
    rows = [as_array(n, shapes + k * n) for k in range((<Law> law).law.shapes.count)]
    source = (<Law> law).source.at(tuple(rows))
    if name != "ppf":
        return copy_terms(source.terms(name, as_array(n, at)), n, value, first, second)
    result = source.values(name, as_array(n, at))
    memcpy(value, doubles(result, n), n * sizeof(double))
    return 0


cdef int shaped_logpdf(void *law, size_t n, const double *z, const double *s, double *v, double *d1, double *d2) except -1 with gil:
    return python_shaped(law, "logpdf", n, z, s, v, d1, d2)


cdef int shaped_logsf(void *law, size_t n, const double *z, const double *s, double *v, double *d1, double *d2) except -1 with gil:
    return python_shaped(law, "logsf", n, z, s, v, d1, d2)


cdef int shaped_logcdf(void *law, size_t n, const double *z, const double *s, double *v, double *d1, double *d2) except -1 with gil:
    return python_shaped(law, "logcdf", n, z, s, v, d1, d2)


cdef int shaped_ppf(void *law, size_t n, const double *p, const double *s, double *z) except -1 with gil:
    return python_shaped(law, "ppf", n, p, s, z, NULL, NULL)


cdef class Law:
    cdef pl_law law
    cdef object source, starts
    cdef readonly object family

    def __init__(self, source, bint compiled, bint threshold=False, shapes=(), fitted=(), starts=None):
        if len(shapes) > PL_MAX_SHAPES or len(fitted) > PL_MAX_FEATURES:
            raise PluginError(f"it may have {PL_MAX_SHAPES} shapes, and {PL_MAX_FEATURES} that are fitted")
        self.source, self.starts = source, aligned(starts)
        self.law.threshold = threshold
        self.take_shapes(shapes, fitted)
        self.law.family = PL_FOREIGN
        if compiled:
            self.adopt(source)
        else:
            self.law.block = PYTHON_BLOCK
            self.law.table.context = <void *> self
            self.law.table.logpdf = <pinlife_terms> <void *> python_logpdf
            self.law.table.logsf = <pinlife_terms> <void *> python_logsf
            self.law.table.logcdf = <pinlife_terms> <void *> python_logcdf
            self.law.table.ppf = <pinlife_quantiles> <void *> python_ppf
            self.law.shapes.table.context = <void *> self
            self.law.shapes.table.logpdf = <pinlife_shaped_terms> <void *> shaped_logpdf
            self.law.shapes.table.logsf = <pinlife_shaped_terms> <void *> shaped_logsf
            self.law.shapes.table.logcdf = <pinlife_shaped_terms> <void *> shaped_logcdf
            self.law.shapes.table.ppf = <pinlife_shaped_quantiles> <void *> shaped_ppf
        if fitted:  # each start has moments of its own
            self.law.spread = 1
            return
        z = self.values("ppf", (np.arange(32) + 0.5) / 32)
        self.law.centre, self.law.spread = z.mean(), z.std()
        if not (isfinite(self.law.spread) and self.law.spread > 0):
            raise PluginError("its ppf is not finite and increasing between 0.01 and 0.99")

    @property
    def centre(self):
        return self.law.centre

    @property
    def spread(self):
        return self.law.spread

    cdef take_shapes(self, shapes, fitted):
        cdef pl_shapes *s = &self.law.shapes
        s.count, s.fitted = len(shapes), len(fitted)
        for k, value in enumerate(shapes):
            s.value[k] = value
        for j, (k, low, high) in enumerate(fitted):
            s.index[j], s.low[j], s.high[j] = k, low, high
        if fitted:
            s.start_count = len(self.starts)
            s.starts = doubles(self.starts, s.start_count * s.fitted)

    cdef adopt_with_shapes(self, pinlife_shaped_law *table):
        if not (table.logpdf and table.logsf and table.logcdf and table.ppf):
            raise PluginError("its compiled law lacks one of its four functions")
        if table.shapes != self.law.shapes.count:
            raise PluginError(f"its compiled law has {table.shapes} shapes, and it declares {self.law.shapes.count}")
        self.law.shapes.table = table[0]
        self.law.block = COMPILED_BLOCK
        pl_tabulate_at_values(&self.law)

    cdef adopt(self, capsule):
        if not PyCapsule_IsValid(capsule, PINLIFE_LAW_CAPSULE):
            raise PluginError(f"its `compiled` is not a capsule named {PINLIFE_LAW_CAPSULE.decode()!r}")
        cdef pinlife_law *table = <pinlife_law *> PyCapsule_GetPointer(capsule, PINLIFE_LAW_CAPSULE)
        if table.version == PINLIFE_SHAPED_LAW_VERSION:
            return self.adopt_with_shapes(<pinlife_shaped_law *> table)
        if table.version != PINLIFE_LAW_VERSION:
            raise PluginError(
                f"its compiled law has version {table.version}, and this pinlife takes versions "
                f"{PINLIFE_LAW_VERSION} and {PINLIFE_SHAPED_LAW_VERSION}; rebuild it against this pinlife's header"
            )
        if self.law.shapes.count:
            raise PluginError(f"it has shapes, for which its compiled law needs version {PINLIFE_SHAPED_LAW_VERSION}")
        if not (table.logpdf and table.logsf and table.logcdf and table.ppf):
            raise PluginError("its compiled law lacks one of its four functions")
        self.law.table = table[0]
        self.law.block = COMPILED_BLOCK
        for i in range(len(FAMILIES)):
            if table == &pl_k.laws[i]:
                self.law.family = <pl_family> i
                self.family = FAMILIES[i]

    def terms(self, str name, z):
        cdef Py_ssize_t n
        cdef double *x = doubles(z, -1, &n)
        cdef pinlife_law *table = &self.law.table
        cdef pinlife_terms f = table.logpdf if name == "logpdf" else table.logsf if name == "logsf" else table.logcdf
        result = empty((3, n))
        cdef double *out = doubles(result, 3 * n)
        cdef int failed
        with nogil:
            failed = f(table.context, n, x, out, out + n, out + 2 * n)
        check(PL_LAW_FAILED if failed else PL_OK)
        return result

    def values_at(self, str name, at, shapes):
        cdef Py_ssize_t n
        cdef double *x = doubles(at, -1, &n)
        cdef pinlife_shaped_law *table = &self.law.shapes.table
        cdef double *s = doubles(shapes, n * self.law.shapes.count)
        cdef pinlife_shaped_terms f = table.logpdf if name == "logpdf" else table.logsf if name == "logsf" else table.logcdf
        result = empty((3, n))
        cdef double *out = doubles(result, 3 * n)
        failed = table.ppf(table.context, n, x, s, out) if name == "ppf" else f(table.context, n, x, s, out, out + n, out + 2 * n)
        check(PL_LAW_FAILED if failed else PL_OK)
        return result[0]

    def values(self, str name, at):
        if self.law.block == PYTHON_BLOCK:
            return self.source.values(name, at)
        if name != "ppf":
            return self.terms(name, at)[0]
        cdef Py_ssize_t n
        cdef double *p = doubles(at, -1, &n)
        result = empty(n)
        check(PL_LAW_FAILED if self.law.table.ppf(self.law.table.context, n, p, doubles(result, n)) else PL_OK)
        return result
