"""What each vertex's support is likely to cost, with the support that its supporters need."""
from libc.stdint cimport int32_t, int64_t, uint8_t
from libc.stdlib cimport free

from netalliance._kernels.core.budget cimport Budget, demand
from netalliance._kernels.core.growth cimport reserve
from netalliance._kernels.core.instance cimport Instance, cost_at, weight_at
from netalliance._kernels.core.knapsack cimport Offer, critical_rate, offer

import numpy as np

# Common neighbours are counted among at most so many of a supporter's.
cdef int32_t SAMPLE = 16


def support_costs(Instance instance, int rounds, double damping, double sharing, Budget budget):
    """Look so many steps further than the least cost does. It is a guess, and bounds nothing.

    A recruit costs itself, and ``damping`` times the part of its own support that it still lacks.
    It has the vertex that recruits it, and ``sharing`` of their common neighbours.
    """
    cdef const float[::1] lacking = _lacking(instance, sharing, budget)
    own = 1 if instance.cost is None else instance.cost
    rows = np.tile(np.maximum(0.0, instance.least_cost - own), (2, 1))
    cdef double[:, ::1] costs = rows
    cdef Offer* offers = NULL
    cdef int64_t room = 0, weight
    cdef int32_t v, u, e, count, now
    try:
        with nogil:
            for now in range(rounds):
                for v in range(instance.n):
                    count = instance.c.indptr[v + 1] - instance.c.indptr[v]
                    demand(budget, 6 + 4 * <int64_t>count)
                    reserve(&offers, &room, count + 1, sizeof(Offer))
                    count = 0
                    for e in range(instance.c.indptr[v], instance.c.indptr[v + 1]):
                        u = instance.c.indices[e]
                        weight = min(instance.c.need[v], weight_at(instance.c.take, e))
                        if weight > 0:
                            offers[count] = offer(<double>weight, cost_at(instance.c.cost, u)
                                                  + damping * lacking[e] * costs[now & 1, u])
                            count += 1
                    costs[1 - (now & 1), v] = _cheapest(offers, count, instance.c.need[v])
    finally:
        free(offers)
    return rows[rounds & 1]


cdef inline double _cheapest(Offer* offers, int32_t count, double need) noexcept nogil:
    """The fractional knapsack."""
    cdef double rate = critical_rate(offers, count, need, 0), total = 0
    cdef int32_t i
    for i in range(count):
        if offers[i].rate < rate:
            total, need = total + offers[i].cost, need - offers[i].gain
    return total + rate * max(0.0, need)


cdef _lacking(Instance instance, double sharing, Budget budget):
    """For each slot, the share of its need that the neighbour lacks beside the slot's vertex."""
    cdef const int32_t* indptr = instance.c.indptr
    cdef const int32_t* indices = instance.c.indices
    cdef uint8_t[::1] near = np.zeros(instance.n, np.uint8)
    shares = np.zeros(instance.arcs, np.float32)
    cdef float[::1] share = shares
    cdef int32_t v, u, e, f, i, degree, seen
    cdef double have, step
    with nogil:
        for v in range(instance.n):
            for e in range(indptr[v], indptr[v + 1]):
                near[indices[e]] = 1
            for e in range(indptr[v], indptr[v + 1]):
                u, have = indices[e], 0
                if instance.c.need[u] <= weight_at(instance.c.give, e):
                    continue
                degree = indptr[u + 1] - indptr[u]
                seen = min(degree, SAMPLE)
                step = <double>degree / seen
                for i in range(seen):
                    f = indptr[u] + <int32_t>(i * step)
                    have += near[indices[f]] * weight_at(instance.c.take, f)
                have = weight_at(instance.c.give, e) + sharing * step * have
                share[e] = max(0.0, 1 - have / instance.c.need[u])
                demand(budget, 4 + seen)
            for e in range(indptr[v], indptr[v + 1]):
                near[indices[e]] = 0
    return shares
