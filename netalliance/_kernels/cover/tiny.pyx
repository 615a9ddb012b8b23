"""Solve many tiny components at once, where a ``Branching`` for each would take longer to make."""
from libc.math cimport INFINITY
from libc.stdint cimport int32_t, int64_t, uint8_t

from netalliance._kernels.core.budget cimport Budget, spend
from netalliance._kernels.core.instance cimport Instance, cost_at, weight_at

import numpy as np

cimport cython

cdef enum:
    FREE, IN, OUT

# A bound is lowered by this share, which is more than its sums can be off.
cdef double ROUNDING = 1e-9


def solve_tiny(Instance instance, const int32_t[::1] order, const int32_t[::1] starts,
               int32_t most, int64_t nodes, Budget budget):
    """A mask of members, which components they are a cheapest alliance of, and each one's bound.

    Component c is ``order[starts[c]:starts[c + 1]]``. If it has at most ``most`` vertices, it is
    searched for up to so many nodes. The others get only the bound of the first node.
    """
    cdef _Tiny tiny = _Tiny(instance)
    solved = np.zeros(starts.shape[0] - 1, bool)
    cdef uint8_t[::1] is_solved = solved.view(np.uint8)
    cdef double[::1] bound = np.zeros(len(solved))
    cdef int32_t c
    with nogil:
        for c in range(is_solved.shape[0]):
            tiny.vertices, tiny.count = &order[starts[c]], starts[c + 1] - starts[c]
            tiny.least, tiny.nodes_left, tiny.work = INFINITY, nodes * (tiny.count <= most), 0
            bound[c] = tiny.search(0) * (1 - ROUNDING)
            is_solved[c] = tiny.nodes_left >= 0
            if spend(budget, tiny.work):
                break
    return np.asarray(tiny.best).view(bool), solved, np.asarray(bound)


@cython.final
cdef class _Tiny:
    """Depth-first search, on the short member with the fewest free supporters."""

    cdef Instance instance
    cdef int64_t[::1] lack
    cdef double[::1] reduced
    cdef uint8_t[::1] state, best
    cdef int32_t[::1] barred
    cdef const int32_t* vertices
    cdef int32_t count, barred_count
    cdef int64_t nodes_left, work
    cdef double least

    def __init__(self, Instance instance):
        cdef int32_t i
        self.instance, self.lack = instance, np.array(instance.need)
        self.reduced, self.barred = np.empty(instance.n), np.empty(instance.n, np.int32)
        self.state, self.best = np.zeros((2, instance.n), np.uint8)
        with nogil:
            for i in range(instance.c.seed_count):
                self.flip(instance.c.seeds[i], IN)

    cdef void flip(self, int32_t v, uint8_t state) noexcept nogil:
        cdef int32_t e
        cdef int64_t sign = -1 if state == IN else 1
        self.state[v] = state
        for e in range(self.instance.c.indptr[v], self.instance.c.indptr[v + 1]):
            self.lack[self.instance.c.indices[e]] += sign * weight_at(self.instance.c.give, e)

    cdef inline bint offers(self, int32_t e) noexcept nogil:
        return self.state[self.instance.c.indices[e]] == FREE and weight_at(self.instance.c.take, e)

    cdef double search(self, double spent) noexcept nogil:
        """It returns a bound by dual ascent: each short member pays its least reduced cost."""
        cdef const int32_t* indptr = self.instance.c.indptr
        cdef const int32_t* indices = self.instance.c.indices
        cdef int32_t i, e, v, choices, tightest = -1, fewest = 0, mark = self.barred_count
        cdef double price, bound = spent
        self.nodes_left -= 1
        self.work += 2 * self.count
        for i in range(self.count):
            self.reduced[self.vertices[i]] = cost_at(self.instance.c.cost, self.vertices[i])
        for i in range(self.count):
            v, price, choices = self.vertices[i], INFINITY, 0
            if self.state[v] != IN or self.lack[v] <= 0:
                continue
            self.work += 2 * (indptr[v + 1] - indptr[v])
            for e in range(indptr[v], indptr[v + 1]):
                if self.offers(e):
                    price, choices = min(price, self.reduced[indices[e]]), choices + 1
            bound += price
            if bound >= self.least:
                return bound
            for e in range(indptr[v], indptr[v + 1]):
                if self.offers(e):
                    self.reduced[indices[e]] -= price
            if tightest < 0 or choices < fewest:
                tightest, fewest = v, choices
        if tightest < 0:
            if spent < self.least:
                self.least = spent
                for i in range(self.count):
                    self.best[self.vertices[i]] = self.state[self.vertices[i]] == IN
            return bound
        for e in range(indptr[tightest], indptr[tightest + 1]):
            if self.offers(e) and self.nodes_left >= 0 and bound < self.least:
                self.flip(indices[e], IN)
                self.search(spent + cost_at(self.instance.c.cost, indices[e]))
                self.flip(indices[e], OUT)
                self.barred[self.barred_count] = indices[e]
                self.barred_count += 1
        while self.barred_count > mark:
            self.barred_count -= 1
            self.state[self.barred[self.barred_count]] = FREE
        return bound
