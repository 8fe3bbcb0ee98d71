# cython: language_level=3, cdivision=True
"""The logistic law as the table of pinlife_law.h: each logarithm with two derivatives."""

from cpython.pycapsule cimport PyCapsule_New
from libc.math cimport exp, fabs, log

from pinlife_law cimport PINLIFE_LAW_CAPSULE, PINLIFE_LAW_VERSION, pinlife_law


cdef inline double log_one_plus(double e) noexcept nogil:
    # As accurate as log1p for e in [0, 1], and faster: the second term returns what 1 + e lost.
    cdef double total = 1 + e
    return log(total) + (e - (total - 1)) / total


cdef int logpdf(void *context, size_t n, const double *z, double *value, double *first,
                double *second) noexcept nogil:
    cdef size_t i
    cdef double e, share
    for i in range(n):
        value[i] = exp(-fabs(z[i]))  # cannot overflow
    for i in range(n):
        e = value[i]
        share = 1 / (1 + e)
        value[i] = -fabs(z[i]) - 2 * log_one_plus(e)
        first[i] = (e - 1 if z[i] > 0 else 1 - e) * share
        second[i] = -2 * e * share * share
    return 0


cdef inline int log_tail(double sign, size_t n, const double *z, double *value, double *first,
                         double *second) noexcept nogil:
    """The logarithm of P(Z > sign * z)."""
    cdef size_t i
    cdef double x, e, share
    for i in range(n):
        x = sign * z[i]
        e = exp(-fabs(x))
        share = 1 / (1 + e)
        value[i] = (-x if x > 0 else 0) - log_one_plus(e)
        first[i] = -sign * (1 if x > 0 else e) * share
        second[i] = -e * share * share
    return 0


cdef int logsf(void *context, size_t n, const double *z, double *value, double *first,
               double *second) noexcept nogil:
    return log_tail(1, n, z, value, first, second)


cdef int logcdf(void *context, size_t n, const double *z, double *value, double *first,
                double *second) noexcept nogil:
    return log_tail(-1, n, z, value, first, second)


cdef int ppf(void *context, size_t n, const double *p, double *z) noexcept nogil:
    cdef size_t i
    for i in range(n):
        z[i] = log(p[i] / (1 - p[i]))
    return 0


cdef pinlife_law table = pinlife_law(PINLIFE_LAW_VERSION, NULL, logpdf, logsf, logcdf, ppf)

law = PyCapsule_New(&table, PINLIFE_LAW_CAPSULE, NULL)
