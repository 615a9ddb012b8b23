"""Swap search: hold the cost under a cap, swap members, and weigh those who stay short."""
from libc.math cimport INFINITY, floor
from libc.stdint cimport int32_t, int64_t, uint64_t

from netalliance._kernels.budget cimport Budget, spend
from netalliance._kernels.instance cimport Instance, cost_at, weight_at
from netalliance._kernels.pressure cimport Pressure, penalty
from netalliance._kernels.rng cimport below

import numpy as np

cimport cython

# A vertex that moved stays put for up to this many steps.
cdef int32_t TENURE = 3
# A removal takes the best of this many members.
cdef int32_t SAMPLE = 128
# How much of the price of a unit of cost the latest removal decides.
cdef double RECENCY = 0.05
# Floats add whole numbers exactly while the weights' total is below this.
cdef int64_t MOST_WEIGHT = 1 << 22


@cython.final
cdef class Swaps(Pressure):
    """The search, on an instance with seeds in which every vertex could be satisfied.

    It lowers the members' penalties. Weights start at ``base``; each step raises one, and after
    ``memory`` steps for each member the rises are halved. Where costs differ, a unit of cost is
    worth ``price`` of penalty: about what removals have lately paid for it.
    """

    cdef int64_t* moved
    cdef int32_t[::1] found
    cdef int64_t steps, rises
    cdef int32_t base, memory
    cdef double cap, lost, saved, price

    def __init__(self, Instance instance, double cap, uint64_t seed, int32_t base, int32_t memory):
        Pressure.__init__(self, instance, seed, base)
        self.cap, self.base, self.memory, self.steps = cap, base, memory, TENURE + 2
        self.moved = <int64_t*>self.zeros(instance.n, sizeof(int64_t))
        self.found = np.empty(instance.n, np.int32)
        self.saved = 1 if instance.cost is None else instance.cost.mean() or 1
        self.lost = base

    def run(self, const int32_t[::1] members, int64_t patience, Budget budget):
        """From these members, the best alliance met within the cap, or None.

        Each one found lowers the cap. It gives up after ``patience`` steps without a find.
        """
        cdef int32_t i, count = -1
        cdef int64_t last_find = self.steps
        cdef double gap = self.cap - self.instance.below(self.cap)
        with nogil:
            self.admit(members, budget)
            while self.steps - last_find < patience and not spend(budget, self.work):
                self.work = 20
                self.steps += 1
                if not self.short.size and self.spent <= self.cap:
                    count, last_find, self.cap = self.free.size, self.steps, self.spent - gap
                    for i in range(count):
                        self.found[i] = self.free.items[i]
                    self.work += count // 4
                if self.full():
                    if not self.free.size and self.spent >= self.cap:
                        break
                    self.drop()
                    if self.spent > self.cap:
                        continue
                if self.short.size:
                    self.recruit(self.short.items[below(&self.rng, self.short.size)])
                    if self.full() and self.short.size:
                        self.press(self.short.items[below(&self.rng, self.short.size)])
        if count < 0:
            return None
        return np.sort(np.concatenate([self.instance.seeds, self.found[:count]]))

    cdef inline bint full(self) noexcept nogil:
        return self.spent + 0.5 * self.saved > self.cap

    cdef void drop(self) noexcept nogil:
        """Remove the member who is missed least."""
        if not self.free.size:
            return
        cdef int32_t v, at = below(&self.rng, self.free.size), best = self.free.items[at]
        cdef int32_t count = min(SAMPLE, self.free.size)
        cdef int64_t fresh = self.steps - 1 - below(&self.rng, TENURE)
        cdef float harm, least = INFINITY, price = self.price
        self.work += count
        for _ in range(count):
            at = at + 1 if at + 1 < self.free.size else 0
            v = self.free.items[at]
            harm = self.stake[v].loss - penalty(self, v)
            if self.instance.costs != NULL:
                harm -= price * <float>self.instance.costs[v]
            if harm <= least and self.moved[v] < fresh and (
                    harm < least or self.moved[v] < self.moved[best]):
                best, least = v, harm
        if self.instance.costs != NULL:
            self.lost += RECENCY * (max(self.base, self.stake[best].loss) - self.lost)
            self.saved += RECENCY * (cost_at(self.instance.costs, best) - self.saved)
            self.price = self.lost / max(self.saved, 1e-30)
        self.moved[best] = self.steps
        self.remove(best)

    cdef void recruit(self, int32_t member) noexcept nogil:
        """Add the supporter of a short member who helps most."""
        cdef int32_t e, v, best = -1
        cdef int64_t fresh = self.steps - below(&self.rng, TENURE)
        cdef float harm, least = INFINITY, price = self.price
        self.work += self.start[member + 1] - self.start[member]
        for e in range(self.start[member], self.start[member + 1]):
            v = self.adjacent[e]
            if self.inside[v] or not weight_at(self.instance.takes, e):
                continue
            harm = penalty(self, v) - self.stake[v].gain
            if self.instance.costs != NULL:
                harm += price * <float>self.instance.costs[v]
            if self.moved[v] >= fresh:
                harm = INFINITY
            if best < 0 or harm < least or (harm == least and self.moved[v] < self.moved[best]):
                best, least = v, harm
        self.moved[best] = self.steps
        self.add(best)

    cdef void press(self, int32_t member) noexcept nogil:
        """Raise the weight of a member who is short."""
        cdef int32_t v
        self.reweigh(member, self.weight[member] + 1)
        self.rises += 1
        if self.rises > min(<int64_t>self.memory * (self.free.size + 1), MOST_WEIGHT):
            self.rises = 0
            self.work += self.instance.n
            for v in range(self.instance.n):
                if self.weight[v] > self.base:
                    self.reweigh(v, floor((self.weight[v] + self.base) / 2))
