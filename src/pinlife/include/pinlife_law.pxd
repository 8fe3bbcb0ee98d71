# pinlife_law.h for Cython, which explains each name: `from pinlife_law cimport ...`.

cdef extern from "pinlife_law.h" nogil:
    enum: PINLIFE_LAW_VERSION
    const char *PINLIFE_LAW_CAPSULE

    ctypedef int (*pinlife_terms)(void *context, size_t n, const double *z, double *value,
                                  double *first, double *second) noexcept nogil
    ctypedef int (*pinlife_quantiles)(void *context, size_t n, const double *p,
                                      double *z) noexcept nogil

    ctypedef struct pinlife_law:
        int version
        void *context
        pinlife_terms logpdf
        pinlife_terms logsf
        pinlife_terms logcdf
        pinlife_quantiles ppf

    enum: PINLIFE_SHAPED_LAW_VERSION

    ctypedef int (*pinlife_shaped_terms)(void *context, size_t n, const double *z,
                                         const double *shapes, double *value, double *first,
                                         double *second) noexcept nogil
    ctypedef int (*pinlife_shaped_quantiles)(void *context, size_t n, const double *p,
                                             const double *shapes, double *z) noexcept nogil

    ctypedef struct pinlife_shaped_law:
        int version
        void *context
        int shapes
        pinlife_shaped_terms logpdf
        pinlife_shaped_terms logsf
        pinlife_shaped_terms logcdf
        pinlife_shaped_quantiles ppf
