"""Kruskal's algorithm with a limit on the size of a cluster."""
from libc.stdint cimport int32_t, int64_t

import numpy as np


cdef inline int32_t root_of(int32_t* parent, int32_t v) noexcept nogil:
    while parent[v] != v:
        parent[v] = parent[parent[v]]
        v = parent[v]
    return v


def merge(sizes, const int32_t[::1] tails, const int32_t[::1] heads, int64_t largest):
    """Join the ends of each edge in turn, unless their sizes would add up to over ``largest``.

    Returns each vertex's cluster, numbered from 0.
    """
    roots = np.arange(len(sizes), dtype=np.int32)
    cdef int32_t[::1] parent = roots
    cdef int64_t[::1] size = np.array(sizes, np.int64)
    cdef int32_t i, u, v
    with nogil:
        for i in range(tails.shape[0]):
            u, v = root_of(&parent[0], tails[i]), root_of(&parent[0], heads[i])
            if u != v and size[u] + size[v] <= largest:
                parent[u] = v
                size[v] += size[u]
        for v in range(parent.shape[0]):
            parent[v] = root_of(&parent[0], v)
    return (np.cumsum(roots == np.arange(len(roots)), dtype=np.int32) - 1)[roots]
