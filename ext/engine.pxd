# The engine's C interface. The headers document it.

from libc.stdint cimport uint64_t


cdef extern from "kernels/kernels.h" nogil:
    enum: PINLIFE_LAW_VERSION
    const char *PINLIFE_LAW_CAPSULE
    ctypedef int (*pinlife_terms)(void *, size_t, const double *, double *, double *, double *) noexcept nogil
    ctypedef int (*pinlife_quantiles)(void *, size_t, const double *, double *) noexcept nogil
    ctypedef struct pinlife_law:
        int version
        void *context
        pinlife_terms logpdf, logsf, logcdf
        pinlife_quantiles ppf
    enum: PINLIFE_SHAPED_LAW_VERSION
    ctypedef int (*pinlife_shaped_terms)(void *, size_t, const double *, const double *, double *, double *, double *) noexcept nogil
    ctypedef int (*pinlife_shaped_quantiles)(void *, size_t, const double *, const double *, double *) noexcept nogil
    ctypedef struct pinlife_shaped_law:
        void *context
        int shapes
        pinlife_shaped_terms logpdf, logsf, logcdf
        pinlife_shaped_quantiles ppf
    ctypedef enum pl_family:
        PL_FOREIGN
    ctypedef struct pl_kernels:
        const char *name
        pinlife_law *laws
        double (*sum)(size_t, const double *, const double *) noexcept nogil
    const pl_kernels *pl_k
    int pl_select_kernels(const char *)


cdef extern from "likelihood.h" nogil:
    ctypedef int (*pl_hook)() noexcept
    pl_hook pl_interrupted
    enum:
        PL_MAX_FEATURES
        PL_MAX_TERMS
        PL_MAX_SHAPES
    ctypedef enum pl_status:
        PL_OK, PL_LAW_FAILED, PL_NO_MEMORY
    ctypedef struct pl_shapes:
        pinlife_shaped_law table
        int count, fitted
        double value[16]
        int index[6]
        double low[6]
        double high[6]
        const double *starts
        size_t start_count
    ctypedef struct pl_law:
        pl_shapes shapes
        int threshold
        pinlife_law table
        pl_family family
        size_t block
        double centre, spread
    ctypedef struct pl_step:
        double power
    ctypedef struct pl_steps:
        pl_step *step
        size_t count
        double unit
        int linear
    ctypedef struct pl_data:
        int features, extras, shapes
    int pl_terms(const pl_data *)
    ctypedef struct pl_point:
        const pl_data *data
        double theta[8]
        double value
        double gradient[8]
        double information[8][8]
        double nudge[6]
    ctypedef struct pl_work:
        pass
    pl_status pl_work_open(pl_work *, const pl_law *)
    void pl_work_close(pl_work *)
    pl_status pl_evaluate(pl_work *, pl_point **, size_t)


cdef extern from "shapes.h" nogil:
    void pl_tabulate_at_values(pl_law *)


cdef extern from "fit.h" nogil:
    enum: PL_AT_SCORE
    ctypedef struct pl_target:
        double x[7]
        double y, z
        int of_all, level
        double log_unit
        const pl_steps *profile
    ctypedef struct pl_input:
        size_t n
        const double *values
        const double *upper
        const unsigned char *kind
        const double *counts
        const double *offset
        const double *x
        int features, log_scale, intercept
        double scale
        const double *start
        const double *entry
        int weak_share, shapes
        pl_steps *steps
    ctypedef struct pl_frame:
        unsigned held
        double log_jacobian
    ctypedef struct pl_fit:
        const pl_law *law
        pl_data data
        pl_frame frame
        double theta[8]
        double value
        int on_level, on_edge
        double value_at_edge, lead
        double covariance[8][8]
        unsigned open
        int rises_above
    size_t pl_storage(const pl_input *)
    double pl_into_frame(const pl_frame *, const double *, double *)
    void pl_steps_into_frame(const pl_frame *, double, pl_steps *)
    double pl_unit(const pl_frame *)
    pl_status pl_fit_one(const pl_law *, const pl_input *, double *, pl_fit *)
    pl_status pl_fit_rows(const pl_law *, const pl_input *, size_t, const pl_target *, double *, size_t)
    void pl_parameters(const pl_fit *, double *, double *)


cdef extern from "exposure.h" nogil:
    void pl_log_used(size_t, size_t, const double *, const double *, double *)
    void pl_exposure_z(const pl_steps *, int, const double *, size_t, const double *, double *, double *)


cdef extern from "limit.h" nogil:
    ctypedef struct pl_limit:
        pl_target target
    void pl_limit_start(pl_limit *, const pl_fit *, const pl_target *, int, double)
    double pl_limit_value(const pl_limit *)


cdef extern from "wald.h" nogil:
    double pl_wald_score(const pl_fit *, const pl_target *)
    void pl_wald_limit(pl_limit *)


cdef extern from "profile.h" nogil:
    pl_status pl_profile_scores(const pl_fit *, const pl_target *, size_t, double *)
    pl_status pl_profile_limits(const pl_fit *, pl_limit *, size_t)


cdef extern from "cumulative.h" nogil:
    void pl_cumulative_setup()


cdef extern from "conditional.h" nogil:
    ctypedef struct pl_conditional:
        pass
    pl_conditional *pl_conditional_new(const pl_fit *)
    void pl_conditional_free(pl_conditional *)
    pl_status pl_conditional_score(pl_conditional *, const pl_target *, double *)
    pl_status pl_conditional_limit(pl_conditional *, pl_limit *)


cdef extern from "simulate.h" nogil:
    ctypedef struct pl_cohort:
        pass
    ctypedef struct pl_cell:
        pass
    ctypedef struct pl_plan:
        const pl_cohort *cohorts
        const pl_cell *cells
        size_t count
        int features
        double weak_share
        const pl_steps *steps
    ctypedef struct pl_simulation:
        pl_plan plan
        unsigned held
        double least_failures
        uint64_t seed, chunk
        size_t draws
        const pl_target *targets
        size_t target_count
    pl_status pl_simulate(const pl_law *, const pl_simulation *, double *)
