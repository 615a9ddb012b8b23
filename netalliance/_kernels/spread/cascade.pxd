from libc.stdint cimport int32_t, int64_t, uint8_t

from netalliance._kernels.core.budget cimport Budget
from netalliance._kernels.core.instance cimport Arrays, Instance


cdef class Cascade:
    cdef Instance instance
    cdef Budget budget
    cdef Arrays c
    cdef object arrays
    cdef int64_t* lack  # what each vertex still needs; 0 or less once it is active
    cdef int32_t* queue  # the active vertices in the order of joining, in queue[:size]
    cdef uint8_t* started  # for each place in the queue, whether its vertex was started
    cdef readonly int32_t size
    cdef int32_t n
    # Of ``prune``:
    cdef int32_t enough
    cdef double last  # the work at which it breaks off
    cdef bint has_settled
    cdef int32_t untested

    cdef int flow(self, int32_t head) except -1 nogil
    cdef int start(self, int32_t v) except -1 nogil
    cdef int start_all(self, const int32_t* vertices, int32_t count) except -1 nogil
    cdef void undo(self, int32_t size) noexcept nogil
    cdef double worth_since(self, int32_t size, const double* worth) noexcept nogil
    cdef int leave_out(self, const int32_t* members, int32_t count, const double* worth,
                       double before, double* reached) except -1 nogil
    cdef int32_t drop(self, int32_t* members, int32_t count, int32_t goal) except -1 nogil
