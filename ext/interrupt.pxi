# Stopping long work: Ctrl-C in the main thread, and in a worker a task that nobody waits for.

# Holds a threading.Event while a task runs in an executor's thread.
ABANDONED = ContextVar("abandoned", default=None)


class Abandoned(BaseException):
    """Ends a task whose caller has left. Like KeyboardInterrupt, it is no error to be handled."""


cdef object current_event = ABANDONED.get


cpdef int stop_if_abandoned() except -1:
    event = current_event()
    if event is not None and event.is_set():
        raise Abandoned
    return 0


cdef int interrupted() except -1 with gil:
    PyErr_CheckSignals()
    return stop_if_abandoned()


pl_interrupted = <pl_hook> <void *> interrupted
