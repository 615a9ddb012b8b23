"""Constraint weighting: a set whose members may be short of support, and pay a penalty for it.

A member's weight multiplies its penalty, and rises while it stays short (Morris, "The breakout
method for escaping from local minima", 1993).
"""
from libc.stdint cimport int32_t, int64_t, uint8_t, uint64_t

from netalliance._kernels.core.budget cimport Budget, demand
from netalliance._kernels.core.indexed cimport discard, empty_set, insert
from netalliance._kernels.core.instance cimport Instance, cost_at

import numpy as np


cdef class ConstraintWeighting:
    """The state that the local searches share. It is empty until ``admit`` gives it a start.

    ``lack`` is a vertex's need less its support, exactly. ``free`` holds the members who are not
    seeds, ``short`` those who lack support, and ``spent`` is the cost of all. The stakes only guide
    a search, so they are floats.
    """

    def __init__(self, Instance instance, uint64_t seed, float weight):
        cdef int32_t v, e, n = instance.n
        cdef float[:, ::1] shares = instance.shares()
        self.instance, self.rng = instance, seed
        self.storage = [np.zeros((2, n), np.int32), np.zeros((2, n), np.int32), shares]
        self.free, self.short = empty_set(self.storage[0]), empty_set(self.storage[1])
        self.indptr = instance.c.indptr
        self.indices = instance.c.indices
        self.stake = <Stake*>self.zeros(n, sizeof(Stake))
        self.lack = <int64_t*>self.zeros(n, sizeof(int64_t))
        self.weight = <float*>self.zeros(n, sizeof(float))
        self.inside = <uint8_t*>self.zeros(n, sizeof(uint8_t))
        if shares is not None:
            self.shares, self.heaviest = &shares[0, 0], <float*>self.zeros(n, sizeof(float))
        with nogil:
            for v in range(n):
                self.lack[v], self.weight[v] = instance.c.need[v], weight
                for e in range(self.indptr[v], self.indptr[v + 1] if self.shares != NULL else 0):
                    self.heaviest[v] = max(self.heaviest[v], self.shares[2 * <int64_t>e + 1])

    cdef void* zeros(self, Py_ssize_t count, Py_ssize_t width) except NULL:
        """Memory that lives as long as the state."""
        cdef int64_t[::1] block = np.zeros(count * width // 8 + 1, np.int64)
        self.storage.append(block)
        return &block[0]

    cdef int admit(self, const int32_t[::1] members, Budget budget) except -1 nogil:
        """Add the seeds and these members at once, and compute the stakes only at the end."""
        cdef int32_t i, v, e, seeds = self.instance.c.seed_count
        for i in range(seeds + members.shape[0]):
            v = self.instance.c.seeds[i] if i < seeds else members[i - seeds]
            if not self.inside[v]:
                demand(budget, 4 + self.indptr[v + 1] - self.indptr[v])
                self.inside[v] = 1
                self.spent += cost_at(self.instance.c.cost, v)
                if i >= seeds:
                    insert(&self.free, v)
                for e in range(self.indptr[v], self.indptr[v + 1]):
                    self.lack[self.indices[e]] -= (
                        1 if self.shares == NULL else self.instance.c.give[e])
        for v in range(self.instance.n):
            self.stake[v] = Stake(0, 0)
        for v in range(self.instance.n):
            if self.inside[v]:
                _declare(self, v, self.weight[v])
                _file(self, v)
                demand(budget, self.work)
                self.work = 0
        return 0

    cdef void add(self, int32_t v) noexcept nogil:
        self.inside[v] = 1
        self.spent += cost_at(self.instance.c.cost, v)
        insert(&self.free, v)
        _file(self, v)
        _declare(self, v, self.weight[v])
        _pass_on(self, v, -1)

    cdef void remove(self, int32_t v) noexcept nogil:
        self.inside[v] = 0
        self.spent -= cost_at(self.instance.c.cost, v)
        discard(&self.free, v)
        discard(&self.short, v)
        _declare(self, v, -self.weight[v])
        _pass_on(self, v, 1)

    cdef void reweigh(self, int32_t v, float weight) noexcept nogil:
        if self.inside[v]:
            _declare(self, v, weight - self.weight[v])
        self.weight[v] = weight


cdef inline void _file(ConstraintWeighting self, int32_t member) noexcept nogil:
    if self.lack[member] > 0:
        insert(&self.short, member)
    else:
        discard(&self.short, member)


cdef inline void _declare(ConstraintWeighting self, int32_t v, float weight) noexcept nogil:
    """Add a member's part of its supporters' stakes, at this weight."""
    if self.shares != NULL:
        _restake(self, v, -self.heaviest[v], typical_lack(self, v), weight)
    elif self.lack[v] >= 0:
        _spread(self, v, weight if self.lack[v] else 0, weight)


cdef inline void _pass_on(ConstraintWeighting self, int32_t v, int64_t step) noexcept nogil:
    """Change the lacks of those whom v supports, and what follows for the members among them."""
    cdef const int32_t* indices = self.indices
    cdef const uint8_t* inside = self.inside
    cdef int64_t* lack = self.lack
    cdef int32_t e, u
    cdef int64_t higher
    cdef float before
    self.work += 4 + self.indptr[v + 1] - self.indptr[v]
    if self.shares == NULL:
        for e in range(self.indptr[v], self.indptr[v + 1]):
            u = indices[e]
            lack[u] += step
            higher = lack[u] + (step < 0)
            if (<uint64_t>higher < 2) & inside[u]:
                if higher:
                    _file(self, u)
                    _spread(self, u, step * self.weight[u], 0)
                else:
                    _spread(self, u, 0, step * self.weight[u])
        return
    for e in range(self.indptr[v], self.indptr[v + 1]):
        u = indices[e]
        if inside[u] and self.instance.c.give[e]:
            before = typical_lack(self, u)
            lack[u] += step * self.instance.c.give[e]
            _file(self, u)
            _restake(self, u, before, typical_lack(self, u), self.weight[u])
        else:
            lack[u] += step * self.instance.c.give[e]


cdef inline void _spread(ConstraintWeighting self, int32_t v, float gain,
                         float loss) noexcept nogil:
    cdef Stake* stake = self.stake
    cdef const int32_t* indices = self.indices
    cdef int32_t e
    self.work += 4 + (self.indptr[v + 1] - self.indptr[v]) // 2
    for e in range(self.indptr[v], self.indptr[v + 1]):
        stake[indices[e]].gain += gain
        stake[indices[e]].loss += loss


cdef inline void _restake(ConstraintWeighting self, int32_t v, float old, float new,
                          float weight) noexcept nogil:
    """With weights: move the stakes of v's supporters from one lack of v to another."""
    cdef float heaviest = self.heaviest[v], share, change = shortfall(new) - shortfall(old)
    cdef Stake* stake
    cdef int32_t e
    # Far from the need on either side, no supporter's stake depends on the lack.
    if max(old, new) <= -heaviest or min(old, new) >= heaviest + (heaviest != 1):
        return
    self.work += 4 + 2 * (self.indptr[v + 1] - self.indptr[v])
    for e in range(self.indptr[v], self.indptr[v + 1]):
        share, stake = self.shares[2 * <int64_t>e + 1], self.stake + self.indices[e]
        stake.gain += weight * (change - shortfall(new - share) + shortfall(old - share))
        stake.loss += weight * (shortfall(new + share) - shortfall(old + share) - change)
