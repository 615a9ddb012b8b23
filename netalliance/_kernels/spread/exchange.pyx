"""Tabu search among sets that cost less than the best, for one whose cascade does not stall.

A step removes the member whose loss shrinks the stalled cascade least, and adds the vertex that
lets it grow most. Both are measured by real cascades, in *worth* for each unit of price.
"""
from libc.math cimport INFINITY
from libc.stdint cimport int32_t, int64_t, uint64_t
from libc.stdlib cimport free

from netalliance._kernels.core.budget cimport Budget, demand
from netalliance._kernels.core.heap cimport Heap, pop, push
from netalliance._kernels.core.instance cimport Instance
from netalliance._kernels.core.rng cimport below, uniform
from netalliance._kernels.spread.cascade cimport Cascade

import numpy as np

from netalliance._kernels.core.budget import Spent


cdef class Exchange:
    """The search from ``members``, which make ``goal`` vertices active.

    ``ranking`` lists the vertices that may be added, the most promising first. ``gain`` estimates
    the worth that adding each would activate, and ``extra`` is the worth that each has earned by
    holding out. Both are updated in place, for the next search.
    """

    cdef Cascade cascade
    cdef Budget budget
    cdef const double[::1] price, usual
    cdef double[::1] gain, extra, worth, reached
    cdef const int32_t[::1] ranking
    cdef int32_t[::1] members, best, free_from
    cdef int32_t count, best_count, goal, step, pool, tenure
    cdef double cost, best_cost, total, tiny, hole, bump, noise, trying
    cdef uint64_t state
    cdef Heap heap

    def __init__(self, Instance instance, price, int32_t goal, members, ranking, worth, gain, extra,
                 params, uint64_t seed, Budget budget):
        self.cascade, self.budget = Cascade(instance, budget), budget
        self.price, self.goal, self.ranking, self.state = price, goal, ranking, seed
        self.usual, self.worth, self.gain, self.extra = worth, worth + extra, gain, extra
        self.count = self.best_count = len(members)
        self.members, self.best = np.resize(members, (2, instance.n))
        self.free_from = np.zeros(instance.n, np.int32)  # the step at which a vertex may move again
        self.reached = np.empty(instance.n)
        self.cost = self.best_cost = price[members].sum()
        self.total, self.tiny = worth.sum(), 1e-9 * self.cost
        self.pool, self.tenure, self.noise = params.pool, params.tenure, params.noise
        self.hole, self.bump, self.trying = params.hole, params.bump, params.trying

    def __dealloc__(self):
        free(self.heap.items)

    def run(self, int32_t steps):
        """The cheapest set found that reaches the goal, after so many steps without a cheaper one
        or when the budget ends. It need not be minimal.
        """
        cdef int32_t last = steps, size = self.cascade.size
        cdef int64_t used, allowed = 0
        cdef double room, cost
        try:
            with nogil:
                while self.step < last and self.best_cost > self.tiny:
                    self.step += 1
                    # What is left must have room for a usual member, and still beat the best.
                    room = self.best_cost - 1.5 * self.best_cost / self.best_count
                    while self.count and self.cost > room:
                        used = self.budget.used
                        self.remove()
                        allowed = <int64_t>(self.trying * (self.budget.used - used))
                    self.cascade.start_all(&self.members[0], self.count)
                    if self.cascade.size < self.goal:
                        self.add(allowed)
                    cost = self.best_cost
                    self.judge()
                    if self.best_cost < cost - self.tiny:
                        last = self.step + steps
                    self.cascade.undo(size)
        except Spent:
            pass
        return np.array(self.best[:self.best_count])

    cdef int remove(self) except -1 nogil:
        cdef int32_t i, v, chosen = below(&self.state, self.count), size = self.cascade.size
        cdef double whole, loss, least = INFINITY
        self.cascade.leave_out(&self.members[0], self.count, &self.worth[0], 0, &self.reached[0])
        if self.cascade.c.cost == NULL:  # any common value ranks the losses alike
            whole = self.total
        else:
            self.cascade.start_all(&self.members[0], self.count)
            whole = self.cascade.worth_since(size, &self.worth[0])
            self.cascade.undo(size)
        for i in range(self.count):
            v = self.members[i]
            loss = (whole - self.reached[i]) / (self.price[v] + self.tiny)
            if loss < least and self.free_from[v] <= self.step:
                least, chosen = loss, i
        v = self.members[chosen]
        self.free_from[v] = self.step + 1 + below(&self.state, self.tenure)
        self.cost -= self.price[v]
        self.count -= 1
        self.members[chosen] = self.members[self.count]
        return 0

    cdef int add(self, int64_t allowed) except -1 nogil:
        """Try vertices in about the order of their earlier gains, for so much work."""
        cdef int32_t i = 0, v, chosen = -1, size = self.cascade.size
        cdef double gain, most = -1
        cdef bint complete = False
        self.heap.size = 0
        while i < self.ranking.shape[0] and self.heap.size < self.pool:
            v = self.ranking[i]
            i += 1
            if self.cascade.lack[v] > 0 and self.free_from[v] <= self.step:
                gain = self.gain[v] * (1 + self.noise * uniform(&self.state))
                push(&self.heap, -gain / (self.price[v] + self.tiny), v)
        demand(self.budget, 50 + i + 8 * self.heap.size)
        allowed += self.budget.used
        while self.heap.size and not complete and (chosen < 0 or self.budget.used < allowed):
            v = pop(&self.heap).vertex
            if self.price[v] > self.best_cost:
                continue
            self.cascade.start(v)
            gain = self.cascade.worth_since(size, &self.worth[0])
            complete = self.cascade.size >= self.goal and (
                self.cost + self.price[v] < self.best_cost - self.tiny)
            self.cascade.undo(size)
            # A moving average, in which one lucky avalanche counts little.
            self.gain[v] += 0.3 * (min(gain, 4 * self.gain[v]) - self.gain[v])
            gain /= self.price[v] + self.tiny
            if gain > most or complete:
                most, chosen = gain, v
        if chosen >= 0:
            self.cascade.start(chosen)
            self.members[self.count] = chosen
            self.count += 1
            self.cost += self.price[chosen]
            self.free_from[chosen] = self.step + 2 + below(&self.state, 2)
        return 0

    cdef int judge(self) except -1 nogil:
        """Keep a set that reaches the goal. If only a small hole is left, fill it, and raise the
        worth of those in it, so that the search learns to keep the members that they depend on.
        """
        cdef int32_t i, v, count = self.count
        cdef double left = self.total - self.cascade.worth_since(0, &self.usual[0]), more
        cdef double cost = self.cost
        if self.cascade.size < self.goal:
            if left > self.hole * self.total:
                return 0
            if self.goal == self.cascade.n:
                for v in range(self.cascade.n):
                    if self.cascade.lack[v] > 0:
                        more = self.bump * self.total * self.usual[v] / left
                        self.worth[v] += more
                        self.extra[v] += more
            for i in range(self.ranking.shape[0]):
                v = self.ranking[i]
                if self.cascade.lack[v] > 0 and self.cascade.size < self.goal:
                    self.cascade.start(v)
                    self.members[count] = v
                    count += 1
                    cost += self.price[v]
            demand(self.budget, self.cascade.n)
        if self.cascade.size >= self.goal and cost <= self.best_cost + self.tiny:
            self.best_cost, self.best_count = min(cost, self.best_cost), count
            for i in range(count):
                self.best[i] = self.members[i]
        return 0
