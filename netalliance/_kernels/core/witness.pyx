"""The rows in which the other kinds of alliance are defensive ones. model/kinds.py explains."""
from libc.stdint cimport int32_t, int64_t

import numpy as np


def with_witnesses(const int32_t[::1] indptr, const int32_t[::1] indices, const int64_t[::1] take,
                   const int64_t[::1] give, const int64_t[::1] member_need,
                   const int64_t[::1] outsider_need, bint dominating):
    """``indptr``, ``indices``, ``take`` and ``need`` of the graph with a witness n + v for each v.

    Without an ``outsider_need``, v keeps its own row, and its witness asks only for a supporter.
    """
    cdef int32_t n = member_need.shape[0], v, u, e, at = 0
    cdef bint own_rows = outsider_need is None, placed, idle
    cdef int64_t weight, arcs = (2 + own_rows) * <int64_t>indices.shape[0] + 2 * n
    arrays = (np.zeros(2 * n + 1, np.int32), np.empty(arcs, np.int32), np.zeros(arcs, np.int64),
              np.zeros(2 * n, np.int64))
    cdef int32_t[::1] start = arrays[0], neighbour = arrays[1]
    cdef int64_t[::1] taken = arrays[2], need = arrays[3]
    with nogil:
        for v in range(n):
            if own_rows:
                need[v] = member_need[v]
                for e in range(indptr[v], indptr[v + 1]):
                    neighbour[at], taken[at] = indices[e], 1 if take is None else take[e]
                    at += 1
            e, placed = indptr[v], False
            while e < indptr[v + 1] or not placed:  # v goes among its neighbours, in order
                if not placed and (e == indptr[v + 1] or indices[e] > v):
                    neighbour[at], placed = n + v, True
                    taken[at] = not dominating and (member_need[v] > 0 or outsider_need[v] > 0)
                else:
                    u, weight = indices[e], 1 if give is None else give[e]
                    neighbour[at] = n + u
                    taken[at] = not dominating and 0 < weight < outsider_need[u]
                    e += 1
                need[v] += taken[at]
                at += 1
            start[v + 1] = at
        for v in range(n):
            need[n + v] = 1 if own_rows else max(outsider_need[v], 1)
            # A witness that nobody needs gets no support, or it could be an alliance of its own.
            idle = not dominating and not outsider_need[v]
            e, placed = indptr[v], False
            while e < indptr[v + 1] or not placed:
                if not placed and (e == indptr[v + 1] or indices[e] > v):
                    neighbour[at], placed = v, True
                    taken[at] = max(0, need[n + v] - member_need[v])
                else:
                    neighbour[at], taken[at] = indices[e], 1 if take is None else take[e]
                    e += 1
                taken[at] *= not idle
                at += 1
            start[n + v + 1] = at
    return arrays
