"""Branch and bound for target sets, on each of many parts that no edge joins.

A *blocker* is a set of vertices without which even all the others together fall short of the goal.
Every answer holds one of each blocker, so the search branches on a small one.
"""
from libc.math cimport INFINITY, ceil
from libc.stdint cimport int32_t, int64_t, uint8_t
from libc.stdlib cimport free

from netalliance._kernels.core.budget cimport Budget, demand
from netalliance._kernels.core.growth cimport reserve
from netalliance._kernels.core.heap cimport Heap, Keyed, pop, push
from netalliance._kernels.core.instance cimport Arrays, Instance, weight_at
from netalliance._kernels.spread.cascade cimport Cascade

import numpy as np

from netalliance._kernels.core.budget import Spent
from netalliance._kernels.core.instance import COST_TOLERANCE

# A sum of doubles is off by less than this share of its terms.
cdef double ROUNDING = 1e-7
cdef double TOLERANCE = COST_TOLERANCE


cdef class Branching:
    """``price`` is infinite for those who may not be members."""

    cdef Cascade cascade
    cdef Budget budget
    cdef Arrays c
    cdef bint whole  # whether the prices are whole numbers
    cdef const double[::1] price
    cdef double[::1] unpaid
    cdef int32_t[::1] path, tally
    cdef uint8_t[::1] is_member, barred
    cdef Heap heap
    cdef int32_t* stack  # the blockers of the nodes on the path
    cdef int64_t room
    # Of the part that is being solved:
    cdef const int32_t* vertices
    cdef int32_t count, goal
    cdef double best, cap
    cdef double beyond  # the least bound of the nodes that were cut off
    cdef int64_t last  # the work at which to give up
    cdef bint gave_up

    def __init__(self, Instance instance, price, Budget budget):
        self.cascade, self.budget, self.c = Cascade(instance, budget), budget, instance.c
        self.whole = instance.grain != 0
        self.price, self.unpaid = price, np.empty(instance.n)
        self.barred = np.isinf(price).view(np.uint8)
        self.path, self.tally = np.empty((2, instance.n + 1), np.int32)

    def __dealloc__(self):
        free(self.heap.items)
        free(self.stack)

    def solve(self, const int32_t[::1] vertices, const int64_t[::1] starts, int32_t spare,
              uint8_t[::1] is_member, double[::1] bounds, double work):
        """Raise the bound of each part, and improve its members, for so much work on each.

        Part i is ``vertices[starts[i]:starts[i + 1]]``, the most promising first. Its members must
        leave at most ``spare`` of it inactive. Once its bound is their cost, they are optimal.
        """
        cdef Py_ssize_t part
        self.is_member = is_member
        try:
            with nogil:
                for part in range(bounds.shape[0]):
                    self.vertices = &vertices[starts[part]]
                    self.count = starts[part + 1] - starts[part]
                    self.last = self.budget.used + <int64_t>min(work, 1e18)
                    self.deepen(spare, &bounds[part])
        except Spent:
            pass

    cdef int deepen(self, int32_t spare, double* bound) except -1 nogil:
        """Search under ever higher caps on the cost. Each that holds no answer raises the bound."""
        cdef int32_t i, v
        self.best, self.goal, self.gave_up = 0, self.cascade.size - spare, False
        for i in range(self.count):
            v = self.vertices[i]
            self.goal += self.cascade.lack[v] > 0
            if self.cascade.lack[v] <= 0:
                self.is_member[v] = False
            elif self.is_member[v]:
                self.best += self.price[v]
        if self.best and bound[0] < self.best and self.cascade.size < self.goal:
            bound[0] = max(bound[0], self.counted())
        while self.best and bound[0] <= self.improving() and not self.gave_up:
            self.cap = min(self.improving(), bound[0] + (self.best - bound[0]) / 8)
            self.beyond = INFINITY
            self.branch(0, 0, 0, bound)
            if not self.gave_up:
                bound[0] = max(bound[0], min(self.beyond, self.best))
        if not self.best or bound[0] > self.improving():
            bound[0] = self.best
        return 0

    cdef inline double improving(self) noexcept nogil:
        """The highest cost that is better than the best."""
        return self.best - 1 if self.whole else self.best * (1 - TOLERANCE)

    cdef int branch(self, double cost, int32_t depth, int64_t top, double* bound) except -1 nogil:
        cdef int32_t i, v, width = 0, size = self.cascade.size
        cdef double least = cost
        if size >= self.goal and cost <= self.cap:
            for i in range(self.count):
                self.is_member[self.vertices[i]] = False
            for i in range(depth):
                self.is_member[self.path[i]] = True
            self.best = cost
            self.cap = -1 if cost <= bound[0] else self.improving()
            return 0
        if least <= self.cap:
            least = cost + self.counted()
        if least <= self.cap:
            least = cost + self.packed(top, &width, self.cap - cost if depth else INFINITY)
        if not depth:
            bound[0] = max(bound[0], min(least, self.best))
        if least > self.cap or self.gave_up:
            self.beyond = min(self.beyond, least)
            return 0
        for i in range(width):
            v = self.path[depth] = self.stack[top + i]
            if least <= self.cap and not self.gave_up:
                self.cascade.start(v)
                self.branch(cost + self.price[v], depth + 1, top + width, bound)
                self.cascade.undo(size)
            self.barred[v] = True
        for i in range(width):
            self.barred[self.stack[top + i]] = False
        return 0

    cdef inline bint is_open(self, int32_t v) noexcept nogil:
        return self.cascade.lack[v] > 0 and not self.barred[v]

    cdef double packed(self, int64_t top, int32_t* width, double enough) except -1 nogil:
        """A bound by dual ascent over blockers, the smallest of which is left at ``stack[top]``.

        Starting every vertex that does not complete the cascade leaves a minimal blocker.
        """
        cdef int32_t i, v, found, before, paid, size = self.cascade.size
        cdef int32_t* blocker
        cdef double total = 0, least
        reserve(&self.stack, &self.room, top + 2 * <int64_t>self.count, sizeof(int32_t))
        for i in range(self.count):
            self.unpaid[self.vertices[i]] = self.price[self.vertices[i]]
        while self.cascade.size < self.goal and total <= enough:
            blocker, found = self.stack + top + width[0], 0
            paid, least = self.cascade.size, INFINITY
            demand(self.budget, 2 * <int64_t>self.count)
            for i in range(self.count):
                v, before = self.vertices[i], self.cascade.size
                self.gave_up = self.budget.used > self.last
                if self.gave_up:
                    self.cascade.undo(size)
                    return total
                if self.is_open(v):
                    self.cascade.start(v)
                    if self.cascade.size >= self.goal:
                        self.cascade.undo(before)
                        blocker[found], least = v, min(least, self.unpaid[v])
                        found += 1
            self.cascade.undo(paid)
            total += least
            if not found:
                break
            for i in range(found):
                self.unpaid[blocker[i]] -= least
                if self.unpaid[blocker[i]] <= 0:
                    self.cascade.start(blocker[i])
            if not width[0] or found < width[0]:
                width[0] = found
                for i in range(found):
                    self.stack[top + i] = blocker[i]
        self.cascade.undo(size)
        return total

    cdef double counted(self) except -1 nogil:
        """The higher of two bounds on what is still to pay, which count vertices and edges.

        Vertices: with k more members, at most k + (those who lack at most a supporters) are active
        once a are. That must be above a, or the cascade stalls there.

        Edges: each helps only its later end. So the members must make up for what all vertices
        lack beyond half of their edges, and for the edges that the last vertex does not need.
        """
        cdef const int64_t* lack = self.cascade.lack
        cdef int32_t wanted = self.goal - self.cascade.size, inactive = 0, i, e, v, u, members = 0
        cdef int64_t heaviest, supporters
        cdef double cheapest = INFINITY, shortfall = 0, terms = 0, most = 0, waste = INFINITY
        cdef double own, edges, offered, taken, by_edges = 0
        cdef Keyed item
        self.heap.size = 0
        for i in range(wanted):
            self.tally[i] = 0
        for i in range(self.count):
            v = self.vertices[i]
            if lack[v] <= 0:
                continue
            inactive += 1
            own, edges, offered, heaviest = self.scaled(v, lack[v]), 0, 0, 1
            demand(self.budget, 10 + 2 * <int64_t>(self.c.indptr[v + 1] - self.c.indptr[v]))
            for e in range(self.c.indptr[v], self.c.indptr[v + 1]):
                u = self.c.indices[e]
                if lack[u] > 0:
                    heaviest = max(heaviest, weight_at(self.c.take, e))
                    taken = self.scaled(v, min(lack[v], weight_at(self.c.take, e)))
                    offered += taken
                    edges += max(taken, self.scaled(u, min(lack[u], weight_at(self.c.give, e))))
            supporters = (lack[v] - 1) // heaviest + 1
            if supporters < wanted:
                self.tally[supporters] += 1
            shortfall, terms = shortfall + own - edges / 2, terms + own + edges
            most, waste = max(most, own - edges / 2), min(waste, max(0, offered - own))
            if self.is_open(v):
                cheapest = min(cheapest, self.price[v])
                push(&self.heap, self.price[v] / own, v)
        if not self.heap.size:
            return INFINITY
        u = 0
        for i in range(wanted):
            u += self.tally[i]
            members = max(members, i + 1 - u)
        shortfall += waste if wanted == inactive else -most * (inactive - wanted)
        shortfall -= ROUNDING * terms
        while shortfall > 0 and self.heap.size:  # a fractional knapsack
            item = pop(&self.heap)
            own = min(shortfall, self.scaled(item.vertex, lack[item.vertex]))
            by_edges, shortfall = by_edges + item.key * own, shortfall - own
        return max(members * cheapest, ceil(by_edges) if self.whole else by_edges)

    cdef inline double scaled(self, int32_t v, int64_t weight) noexcept nogil:
        return weight if self.c.typical == NULL else weight / self.c.typical[v]
