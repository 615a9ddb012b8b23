"""Reductions that keep a cheapest set among those that activate everyone. They solve any forest
whose costs are equal.
"""
from libc.stdint cimport int32_t, int64_t, uint8_t

from netalliance._kernels.core.budget cimport Budget, demand
from netalliance._kernels.core.indexed cimport IndexedSet, discard, empty_set, insert
from netalliance._kernels.core.instance cimport Arrays, Instance, weight_at

import numpy as np


def reduce(Instance instance, const double[::1] price, Budget budget):
    """The vertices that are taken as members, and what each vertex then lacks: 0 if it is settled.

    Some set of finite price must activate everyone. A vertex is settled if it
    - lacks nothing, and so is active;
    - lacks more than its unsettled neighbours can give, and so is a member;
    - supports no unsettled vertex, and so can wait until all the others are active;
    - has one unsettled neighbour, who costs no more and would do as a member in its place.
    """
    cdef Arrays c = instance.c
    cdef int32_t n = instance.n, v, u, e, heir = 0
    lacks, members = np.array(instance.need), np.zeros(n, np.uint8)
    settled = np.zeros(n, np.uint8)
    cdef int64_t[::1] lack = lacks, offered = instance.totals()
    cdef int32_t[::1] neighbours = np.diff(instance.indptr), supported = np.zeros(n, np.int32)
    cdef uint8_t[::1] is_member = members, is_settled = settled
    cdef int32_t[:, ::1] room = np.zeros((2, n + 1), np.int32)
    cdef IndexedSet waiting = empty_set(room)
    cdef bint active
    with nogil:
        for v in range(n):
            insert(&waiting, v)
            for e in range(c.indptr[v], c.indptr[v + 1]):
                supported[v] += weight_at(c.give, e) > 0
        while waiting.size:
            v = waiting.items[waiting.size - 1]
            discard(&waiting, v)
            is_member[v] = lack[v] > offered[v]
            active = lack[v] <= 0 or is_member[v]
            if not active and supported[v]:
                if neighbours[v] > 1:
                    continue
                for e in range(c.indptr[v], c.indptr[v + 1]):
                    if not is_settled[c.indices[e]]:
                        heir = c.indices[e]
                if price[heir] > price[v]:
                    continue
            is_settled[v], lack[v] = True, 0
            demand(budget, 10 + 3 * <int64_t>(c.indptr[v + 1] - c.indptr[v]))
            for e in range(c.indptr[v], c.indptr[v + 1]):
                u = c.indices[e]
                if not is_settled[u]:
                    lack[u] -= active * weight_at(c.give, e)
                    offered[u] -= weight_at(c.give, e)
                    neighbours[u] -= 1
                    supported[u] -= weight_at(c.take, e) > 0
                    insert(&waiting, u)
    return np.flatnonzero(members).astype(np.int32), lacks
