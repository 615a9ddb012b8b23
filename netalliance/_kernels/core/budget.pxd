from libc.stdint cimport int64_t


cdef class Budget:
    cdef readonly int64_t used
    cdef readonly int threads
    cdef int64_t limit, next_poll
    cdef double deadline, next_signal_check
    cdef bint stopped
    cdef Budget parent

    cdef bint halted(self) noexcept nogil
    cdef int interrupted(self) except -1 nogil
    cdef int poll(self) except -1 nogil


cdef inline int spend(Budget budget, int64_t work) except -1 nogil:
    """Count work, in units of about one edge visited. True when the kernel must return."""
    budget.used += work
    if budget.used < budget.next_poll:
        return 0
    return budget.poll()


cdef int refuse() except -1 nogil


cdef inline int demand(Budget budget, int64_t work) except -1 nogil:
    """Count the work of a job that is useless unfinished, and raise ``Spent`` when it must end."""
    return refuse() if spend(budget, work) else 0
