"""Make a connected cover minimal in near linear time, by offline dynamic connectivity."""
from libc.stdint cimport int32_t, uint8_t

from netalliance._kernels.core.budget cimport Budget, demand
from netalliance._kernels.core.instance cimport Instance
from netalliance._kernels.core.peel cimport Peeler

import numpy as np

cimport cython


def prune_connected(Instance cover, const int32_t[::1] order, Budget budget):
    """Drop columns of a covering program in this order, while the rest is a connected answer.

    More members never harm a cover. So it is minimal once no single member can go.
    """
    cdef _Pruner pruner = _Pruner(cover, budget)
    cdef int32_t i, count, before = -1
    with nogil:
        while pruner.size != before:
            for i in range(order.shape[0]):
                pruner.strip(order[i])
            before, count = pruner.size, 0
            for i in range(order.shape[0]):
                if pruner.is_spare(order[i]):
                    pruner.spare[count] = order[i]
                    count += 1
                elif pruner.inside[order[i]] and not pruner.present[order[i]]:
                    pruner.insert(order[i])  # for good
            if count:
                pruner.decide(0, count)
    return pruner.members()


@cython.final
cdef class _Pruner(Peeler):
    """A peeler with a union-find, whose unions can be undone, over the columns ``present``."""

    cdef Budget budget
    cdef int32_t[::1] parent, merged, spare, degree
    cdef uint8_t[::1] present
    cdef int32_t components, merges

    def __init__(self, Instance cover, Budget budget):
        cdef int32_t i, e
        Peeler.__init__(self, cover)
        self.budget, self.present = budget, np.zeros(cover.n, np.uint8)
        self.parent = np.full(cover.real, -1, np.int32)  # of a root, minus its size
        self.merged = np.empty(2 * cover.real, np.int32)
        self.spare, self.degree = np.zeros((2, cover.real), np.int32)
        with nogil:
            for i in range(cover.c.seed_count):
                self.lock(cover.c.seeds[i])
            for i in range(cover.real):
                for e in range(cover.c.indptr[i], cover.c.indptr[i + 1]):
                    self.degree[i] += cover.c.indices[e] < cover.real

    cdef bint is_spare(self, int32_t v) noexcept nogil:
        """Whether the rows can do without v. If not, they never will."""
        self.fallen = 0
        if self.inside[v] and not self.locked[v]:
            self.locked[v] = not self.remove(v)
            self.undo(0)
        return self.inside[v] and not self.locked[v]

    cdef int32_t drop(self, int32_t v) noexcept nogil:
        """Remove v, and return one of its neighbours inside, or else v."""
        cdef int32_t e, u, other = v
        self.remove(v)
        for e in range(self.instance.c.indptr[v], self.instance.c.indptr[v + 1]):
            u = self.instance.c.indices[e]
            if u < self.instance.real and self.inside[u]:
                self.degree[u], other = self.degree[u] - 1, u
        return other

    cdef int strip(self, int32_t v) except -1 nogil:
        """Drop a spare leaf, and those who become such."""
        while self.degree[v] <= 1 and self.is_spare(v):
            v = self.drop(v)
        return demand(self.budget, 1 + self.take_work())

    cdef int32_t root(self, int32_t v) noexcept nogil:
        while self.parent[v] >= 0:
            v = self.parent[v]
        return v

    cdef int insert(self, int32_t v) except -1 nogil:
        cdef int32_t e, a, b
        self.present[v] = 1
        self.components += 1
        for e in range(self.instance.c.indptr[v], self.instance.c.indptr[v + 1]):
            if not self.present[self.instance.c.indices[e]]:
                continue
            a, b = self.root(v), self.root(self.instance.c.indices[e])
            if a != b:
                if self.parent[a] < self.parent[b]:
                    a, b = b, a
                self.merged[2 * self.merges], self.merged[2 * self.merges + 1] = a, self.parent[a]
                self.parent[b] += self.parent[a]
                self.parent[a] = b
                self.merges, self.components = self.merges + 1, self.components - 1
        return demand(self.budget, 4 + self.instance.c.indptr[v + 1] - self.instance.c.indptr[v])

    cdef int decide(self, int32_t first, int32_t end) except -1 nogil:
        """Drop those of ``spare[first:end]`` who can go, in order. All the others are present."""
        cdef int32_t middle = (first + end) // 2
        if end - first > 1:
            self.decide_beside(first, middle, middle, end)
            self.decide_beside(middle, end, first, middle)
        elif self.components == 1 and self.is_spare(self.spare[first]):
            self.drop(self.spare[first])
        return 0

    cdef int decide_beside(self, int32_t first, int32_t end, int32_t other,
                           int32_t other_end) except -1 nogil:
        cdef int32_t i, a, merges = self.merges, components = self.components
        for i in range(other, other_end):
            if self.inside[self.spare[i]]:
                self.insert(self.spare[i])
        self.decide(first, end)
        while self.merges > merges:
            self.merges -= 1
            a = self.merged[2 * self.merges]
            self.parent[self.parent[a]] -= self.merged[2 * self.merges + 1]
            self.parent[a] = self.merged[2 * self.merges + 1]
        for i in range(other, other_end):
            self.present[self.spare[i]] = 0
        self.components = components
        return 0
