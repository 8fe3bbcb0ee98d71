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


cdef class Law:
    cdef pl_law law
    cdef object source
    cdef readonly object family

    def __init__(self, source, bint compiled):
        self.source = source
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
        z = self.values("ppf", (np.arange(32) + 0.5) / 32)
        self.law.centre, self.law.spread = z.mean(), z.std()
        if not (isfinite(self.law.spread) and self.law.spread > 0):
            raise PluginError("its ppf is not finite and increasing between 0.01 and 0.99")

    cdef adopt(self, capsule):
        if not PyCapsule_IsValid(capsule, PINLIFE_LAW_CAPSULE):
            raise PluginError(f"its `compiled` is not a capsule named {PINLIFE_LAW_CAPSULE.decode()!r}")
        cdef pinlife_law *table = <pinlife_law *> PyCapsule_GetPointer(capsule, PINLIFE_LAW_CAPSULE)
        if table.version != PINLIFE_LAW_VERSION:
            raise PluginError(
                f"its compiled law has version {table.version}, and this pinlife takes version "
                f"{PINLIFE_LAW_VERSION}; rebuild it against this pinlife's header"
            )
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
