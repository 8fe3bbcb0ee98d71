# The joint model of drift readings. joint.h explains the arrays.

cdef extern from "joint.h" nogil:
    enum: PL_JOINT_EXTRA
    ctypedef struct pl_contacts:
        size_t smooth, censored, terms, connectors
        const double *x
        const double *life
        const double *s2
        const double *exponent
        const double *v
        const double *k
        const double *level
        const double *lower
        const double *upper
        const int *connector
    pl_status pl_joint_loglik(const pl_law *, const pl_contacts *, size_t, const double *, double *, double *)


def joint_loglik(Law law, x, lives, exponents, intervals, connector, theta, bint with_gradient):
    cdef pl_contacts c
    cdef size_t count = len(theta), i
    c.smooth, c.censored, c.terms, c.connectors = lives.shape[1], intervals.shape[1], x.shape[1], 0
    c.x = doubles(x, (c.smooth + c.censored) * c.terms)
    c.life = doubles(lives, 2 * c.smooth)
    c.s2 = c.life + c.smooth
    c.exponent = doubles(exponents, 4 * c.smooth)
    if c.exponent:
        c.v, c.k, c.level = c.exponent + c.smooth, c.exponent + 2 * c.smooth, c.exponent + 3 * c.smooth
    c.lower = doubles(intervals, 2 * c.censored)
    c.upper = c.lower + c.censored
    c.connector = <int *> address(connector, b"i", c.smooth + c.censored)
    if c.connector:
        for i in range(c.smooth + c.censored):
            if c.connector[i] < 0:
                raise ValueError("a connector's code is negative")
            c.connectors = max(c.connectors, <size_t> c.connector[i] + 1)
    loglik = empty(count)
    gradient = empty((count, c.terms + PL_JOINT_EXTRA)) if with_gradient else None
    cdef double *at = doubles(theta, count * (c.terms + PL_JOINT_EXTRA))
    cdef double *values = doubles(loglik, count)
    cdef double *slopes = doubles(gradient, -1)
    cdef pl_status status
    with nogil:
        status = pl_joint_loglik(&law.law, &c, count, at, values, slopes)
    check(status)
    return loglik, gradient


cdef extern from "contact_sums.h" nogil:
    enum: PL_MOST_COLUMNS
    ctypedef struct pl_readings:
        size_t contacts, columns, longest
        const int *count
        const double *table
        double ridge
    int pl_contact_sums(const pl_readings *, double, double, double *, double *)


def contact_sums(table, count, double ridge, errors, swept=None):
    cdef pl_readings r
    cdef size_t i, models = len(errors)
    r.contacts, r.columns, r.longest, r.ridge = len(count), table.shape[1], count.max(), ridge
    if not 2 <= r.columns <= PL_MOST_COLUMNS or count.min() < 1:
        raise ValueError("a table of readings has the wrong shape")
    r.count = <int *> address(count, b"i", r.contacts)
    r.table = doubles(table, int(count.sum()) * r.columns)
    totals = empty((models, 3))
    cdef double *model = doubles(errors, 2 * models)
    cdef double *sums = doubles(swept, r.contacts * r.columns * r.columns)
    cdef double *out = doubles(totals, 3 * models)
    cdef int failed = 0
    with nogil:
        for i in range(models):
            failed |= pl_contact_sums(&r, model[2 * i], model[2 * i + 1], sums, out + 3 * i)
    check(PL_NO_MEMORY if failed else PL_OK)
    return totals
