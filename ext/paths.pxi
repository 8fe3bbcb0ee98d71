# Degradation paths and the readings that they are fitted to. The headers explain the arrays.

cdef extern from "path.h" nogil:
    ctypedef int pl_form
    ctypedef int (*path_shape "pl_path_shape")(void *, size_t, const double *, const double *, double *) noexcept
    ctypedef struct pl_path:
        path_shape shape
        void *context
        pl_form form
    ctypedef struct pl_series:
        size_t contacts
        const int *first
        const double *time
        const double *value
    pl_status pl_times_to(const pl_path *, size_t, const double *, const double *, const double *, double, double *)
    pl_status pl_log_lives(const pl_path *, size_t, const double *, const double *, const double *, const double *, double, double *)
    pl_status pl_shares(const pl_path *, const pl_series *, const double *, const double *, double *, double *, double *)

cdef extern from "path_lines.h" nogil:
    ctypedef int pl_line_kind
    ctypedef struct pl_line:
        pass
    ctypedef struct pl_exponent_range:
        size_t pools
        const int *pool
        const double *low
        const double *high
        int geometric
    pl_status pl_lines(const pl_path *, const pl_series *, pl_line_kind, size_t, const int *, const double *, pl_line *)
    pl_status pl_best_places(const pl_path *, const pl_series *, pl_line_kind, const pl_exponent_range *, double *)

cdef extern from "reduction.h" nogil:
    enum: PL_OWN_ROWS
    ctypedef struct pl_errors:
        double variance, share, memory, innovation, loglik
    ctypedef struct pl_linearisation:
        const double *limit
        const double *start
        const double *log_life
        const double *form
        int on_change, fits_start, fits_form
        double spread
    pl_status pl_reduce(const pl_path *, const pl_series *, const pl_linearisation *, int, pl_errors *, double *, double *)


cdef int python_shape(void *shape, size_t n, const double *time, const double *exponent, double *out) except -1 with gil:
    result = (<object> shape)(as_array(n, time), as_array(n, exponent))
    memcpy(out, doubles(result, n), n * sizeof(double))
    return stop_if_abandoned()


cdef inline pl_path path_of(shape, int form=0) noexcept:
    return pl_path(<path_shape> <void *> python_shape, <void *> shape, <pl_form> form)


cdef pl_series series_of(tuple arrays, int fewest=0) except *:
    """Each contact must have the `fewest` readings."""
    cdef pl_series s
    cdef size_t i
    first, time, value = arrays
    s.contacts, s.first = len(first) - 1, codes(first, -1, len(time) + 1)
    s.time, s.value = doubles(time, len(time)), doubles(value, len(time))
    if len(first) < 1 + fewest or s.first[0] or s.first[s.contacts] != len(time):
        raise ValueError("the contacts do not cover their readings")
    for i in range(s.contacts):
        if s.first[i + 1] - s.first[i] < fewest:
            raise ValueError("a contact has too few readings")
    return s


def times_to(shape, wanted, exponent, duration, double farthest):
    cdef pl_path path = path_of(shape)
    cdef size_t n = len(wanted)
    time = empty(n)
    check(pl_times_to(&path, n, doubles(wanted, n), doubles(exponent, n), doubles(duration, n), farthest, doubles(time, n)))
    return time


def log_lives(shape, int kind, rise, form, double tolerance):
    cdef pl_path path = path_of(shape, kind)
    cdef size_t n = len(form)
    cdef double *rows = doubles(rise, 3 * n)
    log_life = empty(n)
    check(pl_log_lives(&path, n, rows, rows + n, rows + 2 * n, doubles(form, n), tolerance, doubles(log_life, n)))
    return log_life


def path_shares(shape, int kind, tuple series, log_life, form):
    cdef pl_path path = path_of(shape, kind)
    cdef pl_series s = series_of(series)
    share = empty(s.first[s.contacts])
    check(pl_shares(&path, &s, doubles(log_life, s.contacts), doubles(form, s.contacts), doubles(share, -1), NULL, NULL))
    return share


def path_lines(shape, tuple series, int kind, contact, exponent):
    cdef pl_path path = path_of(shape)
    cdef pl_series s = series_of(series)
    cdef size_t n = len(contact)
    lines = empty((n, sizeof(pl_line) // sizeof(double)))
    check(pl_lines(&path, &s, <pl_line_kind> kind, n, codes(contact, n, s.contacts), doubles(exponent, n),
                   <pl_line *> doubles(lines, -1)))
    return lines.T


def best_places(shape, tuple series, int kind, pool, low, high, bint geometric):
    cdef pl_path path = path_of(shape)
    cdef pl_series s = series_of(series)
    cdef pl_exponent_range r
    r.pools, r.geometric = pool.max() + 1, geometric
    r.pool, r.low, r.high = codes(pool, s.contacts, r.pools), doubles(low, s.contacts), doubles(high, s.contacts)
    place = empty(r.pools)
    check(pl_best_places(&path, &s, <pl_line_kind> kind, &r, doubles(place, -1)))
    return place


def reduce_readings(shape, int kind, tuple series, about, bint on_change, bint fits_start, bint fits_form,
                    double spread, wandering):
    cdef pl_path path = path_of(shape, kind)
    cdef pl_series s = series_of(series, 1)
    cdef size_t n = s.contacts
    cdef double *rows = doubles(about, 4 * n)
    cdef pl_linearisation a = pl_linearisation(rows, rows + n, rows + 2 * n, rows + 3 * n, on_change, fits_start, fits_form, spread)
    cdef pl_errors e
    e.share, e.memory = wandering or (0, 0)
    reduced, residual = empty((PL_OWN_ROWS, n)), empty(s.first[n])
    if check(pl_reduce(&path, &s, &a, wandering is None, &e, doubles(reduced, -1), doubles(residual, -1))):
        return None
    return reduced, residual, (e.variance, e.share, e.memory, e.innovation, e.loglik)
