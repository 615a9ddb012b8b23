"""A threshold cascade that can be undone, and the questions that share their work through it."""
from libc.stdint cimport int32_t, int64_t, uint8_t
from libc.string cimport memmove

from netalliance._kernels.core.budget cimport Budget, demand
from netalliance._kernels.core.instance cimport Arrays, Instance

import numpy as np


cdef extern from "core/vectors.h" nogil:
    void PREFETCH(const void* address)

# From this many vertices on, the arrays outgrow the cache, and the queue's rows are fetched ahead.
cdef int32_t FETCH_FROM = 100_000, AHEAD = 4
# Taking a vertex from the queue costs as much as visiting this many edges.
cdef int64_t VERTEX_WORK = 12


cdef inline void fetch(const Arrays* c, const int64_t* lack, const int32_t* queue) noexcept nogil:
    """Prefetch ahead in the queue: a far row's start, a nearer row, and the nearest one's lacks."""
    cdef int32_t e, first = c.indptr[queue[AHEAD]]
    PREFETCH(c.indptr + queue[3 * AHEAD])
    PREFETCH(c.indices + c.indptr[queue[2 * AHEAD]])
    for e in range(first, min(first + 8, c.indptr[queue[AHEAD] + 1])):
        PREFETCH(lack + c.indices[e])


cdef class Cascade:
    """Who is active, as vertices are started and the last starts are taken back.

    Whoever needs nothing is active from the beginning. Every method raises ``Spent`` when the
    budget ends, and the cascade is then of no more use.
    """

    def __init__(self, Instance instance, Budget budget):
        self.instance, self.budget, self.c, self.n = instance, budget, instance.c, instance.n
        # One entry more, since the queue is written before it is known whether a vertex joins.
        cdef int64_t[::1] lack = np.append(instance.need, 0)
        cdef int32_t[::1] queue = np.empty(self.n + 1, np.int32)
        cdef uint8_t[::1] started = np.zeros(self.n + 1, np.uint8)
        cdef int32_t v
        self.arrays, self.enough = (lack, queue, started), self.n
        self.lack, self.queue, self.started = &lack[0], &queue[0], &started[0]
        with nogil:
            for v in range(self.n):
                self.queue[self.size] = v
                self.size += self.lack[v] <= 0
            self.flow(0)

    @property
    def lacks(self):
        """What each vertex still needs, which is 0 or less for the active ones."""
        return np.array(self.arrays[0][:self.n])

    @property
    def order(self):
        """The active vertices, each after those that activated it."""
        return np.array(self.arrays[1][:self.size])

    def extend(self, const int32_t[::1] candidates, int32_t goal):
        """Start each candidate that is not yet active, until ``goal`` are. Returns the started."""
        chosen = np.empty(candidates.shape[0], np.int32)
        cdef int32_t[::1] member = chosen
        cdef int32_t i, count = 0
        with nogil:
            for i in range(candidates.shape[0]):
                if self.size >= goal:
                    break
                if self.lack[candidates[i]] > 0:
                    member[count] = candidates[i]
                    count += 1
                    self.start(candidates[i])
        return chosen[:count]

    def prune(self, members, int32_t goal, double work):
        """Drop in turn each member without whom the rest still make ``goal`` vertices active.

        It breaks off after so much work, once it has settled a member. Returns those that it has
        kept, and those that it has not come to.
        """
        kept = np.array(members, np.int32)
        cdef int32_t[::1] member = kept
        cdef int32_t count = member.shape[0]
        self.last, self.has_settled, self.untested = self.budget.used + work, False, 0
        if count:
            self.enough = goal
            with nogil:
                count = self.drop(&member[0], count, goal)
            self.enough = self.n
        return kept[:count - self.untested], kept[count - self.untested:count]

    def without_each(self, const int32_t[::1] members, const double[::1] worth):
        """For each member, the total worth of the vertices that the other members activate."""
        totals = np.empty(members.shape[0])
        cdef double[::1] total = totals
        if members.shape[0]:
            with nogil:
                self.leave_out(&members[0], members.shape[0], &worth[0], 0, &total[0])
        return totals

    cdef int flow(self, int32_t head) except -1 nogil:
        """Pass on the support of ``queue[head:]``, and of all who then join.

        It breaks off once ``enough`` are active, and must then be undone before it can go on.
        """
        cdef const int32_t* indices = self.c.indices
        cdef const int64_t* give = self.c.give
        cdef int64_t* lack = self.lack
        cdef int32_t* queue = self.queue
        cdef int32_t e, u, first, last, size = self.size, enough = self.enough
        cdef int64_t lacked, work = 0
        while head < size and head < enough:
            if self.n >= FETCH_FROM and head + 3 * AHEAD < size:
                fetch(&self.c, lack, queue + head)
            first, last = self.c.indptr[queue[head]], self.c.indptr[queue[head] + 1]
            head += 1
            work += VERTEX_WORK + last - first
            if give == NULL:
                for e in range(first, last):
                    u = indices[e]
                    lacked = lack[u]
                    lack[u], queue[size] = lacked - 1, u
                    size += lacked == 1
            else:
                for e in range(first, last):
                    u = indices[e]
                    lacked = lack[u]
                    lack[u], queue[size] = lacked - give[e], u
                    size += (lacked > 0) & (lacked <= give[e])
        self.size = head
        return demand(self.budget, work)

    cdef int start(self, int32_t v) except -1 nogil:
        if self.lack[v] <= 0 or self.size >= self.enough:
            return 0
        self.lack[v] -= self.c.need[v]
        self.queue[self.size], self.started[self.size] = v, True
        self.size += 1
        return self.flow(self.size - 1)

    cdef int start_all(self, const int32_t* vertices, int32_t count) except -1 nogil:
        cdef int32_t i
        for i in range(count):
            self.start(vertices[i])
        return 0

    cdef void undo(self, int32_t size) noexcept nogil:
        """Go back to when ``size`` vertices were active, which must be just before a start."""
        cdef const int32_t* indices = self.c.indices
        cdef const int64_t* give = self.c.give
        cdef int64_t* lack = self.lack
        cdef int32_t i, e, v
        for i in range(size, self.size):
            if self.n >= FETCH_FROM and i + 3 * AHEAD < self.size:
                fetch(&self.c, lack, self.queue + i)
            v = self.queue[i]
            if self.started[i]:
                self.started[i] = False
                lack[v] += self.c.need[v]
            if give == NULL:
                for e in range(self.c.indptr[v], self.c.indptr[v + 1]):
                    lack[indices[e]] += 1
            else:
                for e in range(self.c.indptr[v], self.c.indptr[v + 1]):
                    lack[indices[e]] += give[e]
        self.size = size

    cdef double worth_since(self, int32_t size, const double* worth) noexcept nogil:
        cdef double total = 0
        cdef int32_t i
        for i in range(size, self.size):
            total += worth[self.queue[i]]
        return total

    cdef int leave_out(self, const int32_t* members, int32_t count, const double* worth,
                       double before, double* reached) except -1 nogil:
        """Set ``reached[i]`` to ``before`` plus the worth that all members but the i-th activate.

        It divides and conquers: one half is started once, and serves every test in the other half.
        """
        cdef int32_t half = count // 2, size = self.size
        if count == 1:
            reached[0] = before
            return 0
        self.start_all(members + half, count - half)
        self.leave_out(members, half, worth, before + self.worth_since(size, worth), reached)
        self.undo(size)
        self.start_all(members, half)
        before += self.worth_since(size, worth)
        self.leave_out(members + half, count - half, worth, before, reached + half)
        self.undo(size)
        return 0

    cdef int32_t drop(self, int32_t* members, int32_t count, int32_t goal) except -1 nogil:
        """``prune``, by halves. It moves the members that stay to the front, and counts them."""
        cdef int32_t i, early, late, half, idle = 0, size = self.size
        if size < goal:
            for i in range(count):
                members[idle] = members[i]
                idle += self.lack[members[i]] > 0
        if idle <= 1:
            self.has_settled = True
            return idle
        if self.has_settled and self.budget.used > self.last:
            self.untested = idle
            return idle
        half = idle // 2
        self.start_all(members + half, idle - half)
        early, late = self.drop(members, half, goal), idle - half
        self.undo(size)
        if self.untested:
            self.untested += late
        else:
            self.start_all(members, early)
            late = self.drop(members + half, late, goal)
            self.undo(size)
        memmove(members + early, members + half, late * sizeof(int32_t))
        return early + late
