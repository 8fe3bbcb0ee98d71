# Arrays in, statuses out.

cdef void *address(object array, char kind, Py_ssize_t wanted, Py_ssize_t *size=NULL) except? NULL:
    """The data of a contiguous array, or null for None. The caller keeps the array alive.

    A typed memoryview would cost more than a small fit does.
    """
    cdef Py_buffer view
    if array is None:
        return NULL
    PyObject_GetBuffer(array, &view, PyBUF_C_CONTIGUOUS | PyBUF_FORMAT)
    cdef bint right_type = view.format[0] == kind and view.format[1] == 0
    cdef Py_ssize_t count = view.len // view.itemsize
    cdef void *data = view.buf
    PyBuffer_Release(&view)
    if not right_type or (wanted >= 0 and count != wanted):
        raise TypeError("an array for the engine has the wrong type or size")
    if size:
        size[0] = count
    return data


cdef inline object aligned(object array):
    """For what may have been pickled: Dask unpickles arrays in place, at any address."""
    return array if array is None or array.flags.aligned else array.copy()


cdef inline double *doubles(object array, Py_ssize_t wanted, Py_ssize_t *size=NULL) except? NULL:
    return <double *> address(array, b"d", wanted, size)


cdef int *codes(object array, Py_ssize_t wanted, Py_ssize_t kinds) except? NULL:
    """Indexes from 0 to `kinds` - 1, as C ints."""
    cdef Py_ssize_t n, i
    cdef int *found = <int *> address(array, b"i", wanted, &n)
    for i in range(n):
        if not 0 <= found[i] < kinds:
            raise ValueError("an index for the engine is out of range")
    return found


cdef int check(pl_status status) except -1:
    """Raise for a failure of the machinery. What the data caused is the caller's to explain."""
    if status == PL_NO_MEMORY:
        raise MemoryError
    if status == PL_LAW_FAILED:
        if PyErr_Occurred():  # a Python law or an interrupt left its exception in this thread
            return -1
        raise PluginError("A compiled law reported an error.")
    stop_if_abandoned()
    return status


def first_not_finite(values):
    cdef Py_ssize_t n, i
    cdef double *x = doubles(values, -1, &n)
    if not isfinite(pl_k.sum(n, x, NULL)):
        for i in range(n):
            if not isfinite(x[i]):
                return i
    return -1


def all_above(values, double least):
    cdef Py_ssize_t n, i
    cdef double *x = doubles(values, -1, &n)
    for i in range(n):
        if not least < x[i] < INFINITY:
            return False
    return True


def varies_among_failures(values, kind):
    cdef Py_ssize_t n, i, first = -1
    cdef double *x = doubles(values, -1, &n)
    cdef unsigned char *kinds = <unsigned char *> address(kind, b"B", n)
    for i in range(n):
        if kinds and kinds[i] == 1:  # PL_RIGHT
            continue
        if first < 0:
            first = i
        elif x[i] != x[first]:
            return True
    return False
