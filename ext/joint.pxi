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
    pl_status pl_joint_loglik(const pl_law *, const pl_contacts *, double, size_t, const double *, double *, double *)

cdef extern from "joint_maximum.h" nogil:
    ctypedef struct pl_joint_search:
        size_t count
        const int *fitted
        double blur, form_unit, tolerance
    pl_status pl_joint_maximise(const pl_law *, const pl_contacts *, const pl_joint_search *, double *, double *, double *)

cdef extern from "joint_contacts.h" nogil:
    ctypedef struct pl_approach:
        double low, high, damping
    double pl_approach_expected(const pl_contacts *, const double *, const pl_approach *, double *, double *)


cdef pl_contacts contacts_of(tuple arrays) except *:
    cdef pl_contacts c
    cdef size_t i
    x, lives, exponents, intervals, connector = arrays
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
    return c


def joint_loglik(Law law, tuple contacts, double blur, theta, bint with_gradient):
    cdef pl_contacts c = contacts_of(contacts)
    cdef size_t count = len(theta)
    loglik = empty(count)
    gradient = empty((count, c.terms + PL_JOINT_EXTRA)) if with_gradient else None
    cdef double *at = doubles(theta, count * (c.terms + PL_JOINT_EXTRA))
    cdef double *values = doubles(loglik, count)
    cdef double *slopes = doubles(gradient, -1)
    cdef pl_status status
    with nogil:
        status = pl_joint_loglik(&law.law, &c, blur, count, at, values, slopes)
    check(status)
    return loglik, gradient


def joint_maximise(Law law, tuple contacts, double blur, double form_unit, fitted, start, double tolerance):
    cdef pl_contacts c = contacts_of(contacts)
    cdef pl_joint_search search = pl_joint_search(len(fitted), NULL, blur, form_unit, tolerance)
    search.fitted = codes(fitted, search.count, c.terms + PL_JOINT_EXTRA)
    theta, information = start.copy(), empty((search.count, search.count))
    cdef double *at = doubles(theta, c.terms + PL_JOINT_EXTRA)
    cdef double *curvature = doubles(information, -1)
    cdef double loglik
    cdef pl_status status
    with nogil:
        status = pl_joint_maximise(&law.law, &c, &search, at, &loglik, curvature)
    return None if check(status) else (theta, loglik, information)


def approach_expected(tuple contacts, theta, life, exponent, tuple ends, double damping):
    cdef pl_contacts c = contacts_of(contacts)
    cdef pl_approach approach = pl_approach(ends[0], ends[1], damping)
    if (exponent is None) != (c.exponent == NULL):
        raise ValueError("only a path with an exponent has one to move")
    return pl_approach_expected(&c, doubles(theta, c.terms + PL_JOINT_EXTRA), &approach, doubles(life, c.smooth),
                                doubles(exponent, c.smooth))
