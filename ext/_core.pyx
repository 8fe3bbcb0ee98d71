# cython: language_level=3, boundscheck=False, wraparound=False, cdivision=True, auto_pickle=False
"""The compiled engine's door to Python. Private; _core.pyi describes it."""

from cpython.buffer cimport PyBUF_C_CONTIGUOUS, PyBUF_FORMAT, PyBuffer_Release, PyObject_GetBuffer
from cpython.exc cimport PyErr_CheckSignals, PyErr_Occurred
from cpython.pycapsule cimport PyCapsule_GetPointer, PyCapsule_IsValid, PyCapsule_New
from libc.math cimport INFINITY, isfinite
from libc.stdlib cimport calloc, free
from libc.string cimport memcpy, memset

from engine cimport *

import os
from contextvars import ContextVar

import numpy as np

from pinlife._errors import InputError, PluginError

cdef object empty = np.empty

MAX_FEATURES = PL_MAX_FEATURES

cdef bytes _ceiling = os.environ.get("PINLIFE_SIMD", "").strip().lower().encode()
if pl_select_kernels(<const char *> _ceiling if _ceiling else <const char *> NULL):
    raise InputError("PINLIFE_SIMD must be baseline, avx2 or avx512, or be unset.")
pl_cumulative_setup()

INSTRUCTION_SET = pl_k.name.decode()

include "interrupt.pxi"
include "arrays.pxi"
include "law.pxi"
include "steps.pxi"
include "problem.pxi"
include "batches.pxi"
include "paths.pxi"
include "joint.pxi"
