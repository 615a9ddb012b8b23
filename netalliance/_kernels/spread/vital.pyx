"""Prove many members needed at once, by tracing back whom a cascade's vertices rely on."""
from libc.stdint cimport int32_t, int64_t, uint64_t

from netalliance._kernels.core.budget cimport Budget, demand
from netalliance._kernels.core.instance cimport Arrays, Instance, weight_at

import numpy as np


cdef extern from "core/vectors.h" nogil:
    void PREFETCH(const void* address)

WIDEST = 64  # each vertex of a round has a bit


cdef struct Trace:
    int64_t offered  # at most 0: it discounts the support of the neighbours who rely on it
    uint64_t serves  # the vertices of the round that cannot join before it has
    int32_t place  # in the order, from 1. It is 0 for those who join in the round or later.


def vital(Instance instance, const int32_t[::1] order, int32_t members, int32_t width,
          Budget budget):
    """The members without whom none of a round's vertices can join.

    ``order`` is a cascade up to the end of that round, which has ``width`` vertices, and begins
    with the members. With a width of 0 it is the whole cascade, and the result is members without
    whom some vertex never joins.

    Going back through the order, a vertex *relies* on a neighbour if its other offers fall short
    of its need. It then joins after that neighbour in any cascade, and so offers it nothing.
    """
    cdef Arrays c = instance.c
    cdef int32_t before = order.shape[0] - width, i, e, v, count = 0
    cdef uint64_t everyone = (2ULL << (width - 1)) - 1 if width else 0
    cdef uint64_t[::1] room = np.zeros(instance.n * sizeof(Trace) // 8, np.uint64)
    cdef Trace* trace = <Trace*>&room[0]
    cdef Trace* other
    cdef int64_t slack
    found = np.empty(members, np.int32)
    cdef int32_t[::1] member = found
    with nogil:
        for i in range(before):
            trace[order[i]].place = i + 1
        for i in range(order.shape[0] - 1, -1, -1):
            if i >= 12:  # fetch a chain of addresses, each step for a vertex that is due sooner
                PREFETCH(c.indptr + order[i - 12])
                PREFETCH(c.indices + c.indptr[order[i - 8]])
                PREFETCH(trace + order[i - 4])
                for e in range(c.indptr[order[i - 4]], c.indptr[order[i - 4] + 1]):
                    PREFETCH(trace + c.indices[e])
            v = order[i]
            demand(budget, 12 + 2 * <int64_t>(c.indptr[v + 1] - c.indptr[v]))
            if i >= before:
                trace[v].serves = 1ULL << (i - before)
            slack = trace[v].offered - c.need[v]
            for e in range(c.indptr[v], c.indptr[v + 1]):
                slack += weight_at(c.take, e) * (trace[c.indices[e]].place > 0)
            if i < members:
                if slack < 0 and trace[v].serves == everyone:
                    member[count] = v
                    count += 1
                continue
            for e in range(c.indptr[v], c.indptr[v + 1]):
                other = trace + c.indices[e]
                if 0 < other.place <= i and weight_at(c.take, e) > slack:
                    other.serves |= trace[v].serves
                    other.offered -= weight_at(c.give, e) * (i < before)
    return found[:count]
