from libc.stdint cimport int32_t, int64_t


cdef class Instance:
    cdef readonly int32_t n, arcs
    cdef readonly double grain, unit
    cdef const int32_t[::1] start, adjacent, seed_list
    cdef const int64_t[::1] needs
    cdef const double[::1] floors
    cdef const int64_t* takes
    cdef const int64_t* gives
    cdef const double* costs
    cdef const double* typicals
    cdef readonly object indptr, indices, need, floor, take, give, cost, typical
    cdef readonly object seeds, excluded, origin
    cdef list pool
    cdef object known_shares

    cdef object borrow(self, Py_ssize_t width=*)
    cdef give_back(self, scratch)


cdef inline int64_t weight_at(const int64_t* weights, int32_t e) noexcept nogil:
    """An entry of ``takes`` or ``gives``. Compilers hoist the test out of a loop."""
    return 1 if weights == NULL else weights[e]


cdef inline double cost_at(const double* costs, int32_t v) noexcept nogil:
    return 1 if costs == NULL else costs[v]
