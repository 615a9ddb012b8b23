from libc.stdint cimport int32_t


cdef class Instance:
    cdef readonly int32_t n
    cdef const int32_t[::1] start, adjacent, needs, seed_list
    cdef readonly object indptr, indices, need, seeds, excluded, origin
    cdef list pool

    cdef object borrow(self)
    cdef give_back(self, scratch)
