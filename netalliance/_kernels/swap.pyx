"""Swap search: hold the size under a cap, swap members, and weigh those who stay short."""
from libc.stdint cimport int32_t, int64_t, uint8_t, uint64_t

from netalliance._kernels.budget cimport Budget, spend
from netalliance._kernels.indexed cimport IndexedSet, discard, empty_set, insert
from netalliance._kernels.instance cimport Instance
from netalliance._kernels.rng cimport below

import numpy as np

cimport cython

cdef struct Vertex:
    int32_t lack  # need minus neighbours inside; negative for slack
    int32_t weight
    int32_t gain  # the weight of the neighbouring members who are short
    int32_t loss  # the weight of the neighbouring members who have no slack

cdef int64_t WORST = 1LL << 62
# A vertex that moved stays put for up to this many steps.
cdef int32_t TENURE = 3
# A sum of weights over any neighbourhood stays within 32 bits while their total is below this.
cdef int64_t MOST_WEIGHT = 1 << 28


@cython.final
cdef class Swaps:
    """The search, on an instance with seeds in which every vertex could be satisfied.

    It lowers the sum of weight times lack over the members. Weights start at ``base``; each step
    raises one, and after ``memory`` steps for each member the rises are halved. A removal takes the
    best of ``sample`` members.
    """

    cdef Instance instance
    cdef const int32_t* start
    cdef const int32_t* adjacent
    cdef Vertex* vertex
    cdef uint8_t* inside
    cdef int64_t[::1] moved
    cdef int32_t[::1] found
    cdef const int32_t[::1] starters
    cdef list storage
    cdef IndexedSet free, short  # the members who are not seeds; the members who lack support
    cdef uint64_t rng
    cdef int64_t steps, rises, work
    cdef int32_t cap, base, memory, sample

    def __init__(self, Instance instance, const int32_t[::1] members, int32_t cap, uint64_t seed,
                 int32_t base, int32_t memory, int32_t sample):
        cdef int32_t i, v
        self.base, self.memory, self.sample, self.starters = base, memory, sample, members
        self.storage = [np.zeros(shape, np.int32) for shape in
                        ((instance.n, 4), (2, instance.n), (2, instance.n))]
        self.storage.append(np.zeros(instance.n, np.uint8))
        cdef int32_t[:, ::1] table = self.storage[0]
        cdef uint8_t[::1] inside = self.storage[3]
        self.vertex, self.inside = <Vertex*>&table[0, 0], &inside[0]
        self.free, self.short = empty_set(self.storage[1]), empty_set(self.storage[2])
        self.instance, self.cap, self.rng = instance, cap, seed
        self.start = &instance.start[0]
        self.adjacent = &instance.adjacent[0] if instance.adjacent.shape[0] else NULL
        self.moved = np.full(instance.n, -1000, np.int64)
        self.found = np.empty(instance.n, np.int32)
        with nogil:
            for v in range(instance.n):
                self.vertex[v].lack, self.vertex[v].weight = instance.needs[v], self.base
            for i in range(instance.seed_list.shape[0]):
                self.add(instance.seed_list[i])
                discard(&self.free, instance.seed_list[i])

    def run(self, int64_t patience, Budget budget):
        """The smallest alliance met within the cap, or None. Each one found lowers the cap.

        It gives up after ``patience`` steps without a find.
        """
        cdef int32_t i, size = 0, seeds = self.instance.seed_list.shape[0]
        cdef int64_t last_find = self.steps
        with nogil:
            for i in range(0 if self.steps else self.starters.shape[0]):
                if spend(budget, self.work):
                    break
                self.work = 0
                if not self.inside[self.starters[i]]:
                    self.add(self.starters[i])
            while self.steps - last_find < patience and not spend(budget, self.work):
                self.work = 20
                self.steps += 1
                if not self.short.size and self.free.size + seeds <= self.cap:
                    size, last_find = self.free.size + seeds, self.steps
                    self.cap = size - 1
                    for i in range(self.free.size):
                        self.found[i] = self.free.items[i]
                    self.work += size // 4
                if self.cap < seeds or (self.cap == seeds and not self.free.size):
                    break
                if self.free.size + seeds >= self.cap:
                    self.remove(self.cheapest_member())
                if self.free.size + seeds < self.cap and self.short.size:
                    self.add(self.best_recruit(self.short.items[below(&self.rng, self.short.size)]))
                    if self.free.size + seeds == self.cap and self.short.size:
                        self.press(self.short.items[below(&self.rng, self.short.size)])
        if not size:
            return None
        return np.sort(np.concatenate([self.instance.seeds, self.found[:size - seeds]]))

    cdef inline int64_t penalty(self, int32_t v) noexcept nogil:
        return <int64_t>self.vertex[v].weight * max(self.vertex[v].lack, 0)

    cdef inline void spread(self, int32_t v, int32_t gain, int32_t loss) noexcept nogil:
        cdef int32_t e
        cdef Vertex* vertex = self.vertex
        cdef const int32_t* adjacent = self.adjacent
        self.work += (self.start[v + 1] - self.start[v]) // 2 + 4
        for e in range(self.start[v], self.start[v + 1]):
            vertex[adjacent[e]].gain += gain
            vertex[adjacent[e]].loss += loss

    cdef void add(self, int32_t v) noexcept nogil:
        cdef int32_t e, u, lack = self.vertex[v].lack, weight = self.vertex[v].weight
        self.inside[v] = 1
        self.moved[v] = self.steps
        insert(&self.free, v)
        if lack > 0:
            insert(&self.short, v)
        if lack >= 0:
            self.spread(v, weight if lack else 0, weight)
        self.work += self.start[v + 1] - self.start[v]
        for e in range(self.start[v], self.start[v + 1]):
            u = self.adjacent[e]
            self.vertex[u].lack -= 1
            if (<unsigned int>(self.vertex[u].lack + 1) < 2) & self.inside[u]:
                if self.vertex[u].lack == 0:
                    discard(&self.short, u)
                    self.spread(u, -self.vertex[u].weight, 0)
                else:
                    self.spread(u, 0, -self.vertex[u].weight)

    cdef void remove(self, int32_t v) noexcept nogil:
        cdef int32_t e, u, lack = self.vertex[v].lack, weight = self.vertex[v].weight
        self.inside[v] = 0
        self.moved[v] = self.steps
        discard(&self.free, v)
        discard(&self.short, v)
        if lack >= 0:
            self.spread(v, -weight if lack else 0, -weight)
        self.work += self.start[v + 1] - self.start[v]
        for e in range(self.start[v], self.start[v + 1]):
            u = self.adjacent[e]
            self.vertex[u].lack += 1
            if (<unsigned int>self.vertex[u].lack < 2) & self.inside[u]:
                if self.vertex[u].lack == 1:
                    insert(&self.short, u)
                    self.spread(u, self.vertex[u].weight, 0)
                else:
                    self.spread(u, 0, self.vertex[u].weight)

    cdef int32_t cheapest_member(self) noexcept nogil:
        cdef int32_t v, at = below(&self.rng, self.free.size), best = self.free.items[at]
        cdef int32_t count = min(self.sample, self.free.size)
        cdef int64_t cost, least = WORST, fresh = self.steps - 1 - below(&self.rng, TENURE)
        self.work += count
        for _ in range(count):
            at = at + 1 if at + 1 < self.free.size else 0
            v = self.free.items[at]
            cost = self.vertex[v].loss - self.penalty(v)
            if cost <= least and self.moved[v] < fresh and (
                    cost < least or self.moved[v] < self.moved[best]):
                best, least = v, cost
        return best

    cdef int32_t best_recruit(self, int32_t member) noexcept nogil:
        cdef int32_t e, v, best = -1
        cdef int64_t cost, least = WORST + 1, fresh = self.steps - below(&self.rng, TENURE)
        self.work += self.start[member + 1] - self.start[member]
        for e in range(self.start[member], self.start[member + 1]):
            v = self.adjacent[e]
            if self.inside[v]:
                continue
            cost = self.penalty(v) - self.vertex[v].gain
            if cost <= least:
                if self.moved[v] >= fresh:
                    cost = WORST
                if cost < least or (cost == least and self.moved[v] < self.moved[best]):
                    best, least = v, cost
        return best

    cdef void press(self, int32_t member) noexcept nogil:
        """Raise the weight of a member who is short."""
        cdef int32_t v, cut
        self.vertex[member].weight += 1
        self.spread(member, 1, 1)
        self.rises += 1
        if self.rises > min(<int64_t>self.memory * self.cap, MOST_WEIGHT):
            self.rises = 0
            self.work += self.instance.n
            for v in range(self.instance.n):
                cut = (self.vertex[v].weight - self.base + 1) // 2
                self.vertex[v].weight -= cut
                if cut and self.inside[v] and self.vertex[v].lack >= 0:
                    self.spread(v, -cut if self.vertex[v].lack else 0, -cut)
