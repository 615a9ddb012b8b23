"""What every kernel is given: a graph in CSR form, needs, weights, costs and the constraints."""
from libc.stdint cimport int32_t, int64_t

from netalliance._kernels.core.budget cimport Budget, demand

import math

import numpy as np

NOBODY = np.empty(0, np.int32)
# Costs that are not whole count as equal within this share.
COST_TOLERANCE = 1e-9


def look_up(ascending, vertices):
    """Where these vertices stand in a non-empty ascending array, and which are there at all."""
    places = ascending.searchsorted(vertices)
    return places, ascending.take(places, mode="clip") == vertices


cdef const int32_t* _ints(const int32_t[::1] array) noexcept:
    if not array.shape[0]:
        return NULL
    return &array[0]


cdef const int64_t* _longs(const int64_t[::1] array) noexcept:
    if array is None or not array.shape[0]:
        return NULL
    return &array[0]


cdef const double* _reals(const double[::1] array) noexcept:
    if array is None or not array.shape[0]:
        return NULL
    return &array[0]


cdef class Instance:
    """An immutable problem on the vertices ``range(n)``.

    The neighbours of ``v`` are ``indices[indptr[v]:indptr[v + 1]]``, ascending: those who support
    it, and those whom it supports. For the neighbour in slot ``e``, ``take[e]`` is the weight that
    v gets from it and ``give[e]`` the weight that it gets from v. Either may be 0, and both arrays
    are None when all are 1. A row of ``take`` and its ``need`` share a scale of their own, so only
    shares of a need compare across rows. No weight is above its row's need, and a row's total is
    below 2⁶³ - 1. With weights, ``typical[v]`` is v's *typical weight*: the size-biased mean of
    its row, Σw² / Σw.

    ``cost`` is None when all are 1. ``grain`` is 1 if they are whole, with exact sums, and
    otherwise 0. A cost of 1 is ``unit`` to the caller. No alliance that holds v costs less than
    ``least_cost[v]``.

    The vertices from ``real`` on are *witnesses*: they cost nothing, and stand for the conditions
    of other kinds of alliance. If ``connected``, there are witnesses or several seeds, and only
    alliances whose real members induce a connected graph count.

    Kernels read the same arrays through the pointers in ``c``, with NULL for None. An instance cut
    from another keeps the needs, and ``origin`` names its vertices in the first, whole instance.
    """

    def __init__(self, indptr, indices, need, least_cost, take=None, give=None, cost=None,
                 double grain=1, double unit=1, typical=None, int32_t real=-1,
                 bint connected=False, seeds=NOBODY, excluded=NOBODY, origin=None,
                 list scratch=None):
        self.n, self.arcs = len(need), len(indices)
        self.real, self.connected = self.n if real < 0 else real, connected
        self.indptr, self.indices, self.need, self.least_cost = indptr, indices, need, least_cost
        if take is not None and self.arcs:
            self.take, self.give, self.typical = take, give, typical
        self.cost = cost if self.n else None
        self.grain, self.unit = grain, unit
        self.seeds, self.excluded, self.origin = seeds, excluded, origin
        self.scratch = [] if scratch is None else scratch
        self.c = Arrays(_ints(indptr), _ints(indices), _longs(need), _reals(least_cost),
                        _longs(self.take), _longs(self.give), _reals(self.cost),
                        _reals(self.typical), _ints(seeds), len(seeds))

    @property
    def parts(self):
        """The arguments that make this instance again, as a whole one without constraints."""
        return (self.indptr, self.indices, self.need, self.least_cost, self.take, self.give,
                self.cost, self.grain, self.unit, self.typical, self.real)

    @property
    def plain(self):
        """Whether every weight and cost is 1."""
        return self.c.take == NULL and self.c.cost == NULL

    @property
    def total_cost(self):
        return self.n if self.c.cost == NULL else float(self.cost.sum())

    cdef object borrow(self, Py_ssize_t width=1):
        """A row of ``width * n`` zeros. Reuse keeps a small query from paying for the whole graph.

        The loop runs no Python code, so no other thread can change the list under it.
        """
        cdef Py_ssize_t i
        for i in range(len(self.scratch) - 1, -1, -1):
            if len(self.scratch[i]) == width * self.n:
                return self.scratch.pop(i)
        return np.zeros(width * self.n, np.int32)

    cdef give_back(self, scratch):
        """Return a borrowed row, all zeros again. After an exception it is simply dropped."""
        self.scratch.append(scratch)

    def lift(self, vertices):
        """The names of these vertices in the whole instance."""
        return vertices if self.origin is None else self.origin[vertices]

    def locate(self, vertices):
        """The inverse of ``lift``, leaving out the vertices that this instance lacks."""
        if self.origin is None:
            return vertices
        places, present = look_up(self.origin, vertices)
        return places[present].astype(np.int32)

    def supporters(self, int32_t v):
        """Those who give v any weight, ascending, and the weight of each."""
        row = slice(self.indptr[v], self.indptr[v + 1])
        if self.c.take == NULL:
            return self.indices[row], np.ones(row.stop - row.start, np.int64)
        giving = self.take[row] > 0
        return self.indices[row][giving], self.take[row][giving]

    def with_seeds(self, seeds, excluded=None, connected=None):
        """The same instance around other seeds and, if given, under other constraints."""
        seeds = np.asarray(seeds, np.int32)
        connected = self.connected if connected is None else connected
        connected = connected and (len(seeds) > 1 or self.real < self.n)
        return Instance(*self.parts, connected, seeds,
                        self.excluded if excluded is None else excluded, self.origin, self.scratch)

    def without_witnesses(self, ascending):
        return ascending if self.real == self.n else ascending[:ascending.searchsorted(self.real)]

    def cost_of(self, vertices):
        return len(vertices) if self.c.cost == NULL else float(self.cost[vertices].sum())

    def volume(self, vertices):
        """The work of one pass over these vertices: their number and their degrees."""
        return int(np.sum(self.indptr[vertices + 1] - self.indptr[vertices])) + len(vertices)

    def below(self, double cost):
        """The highest cost that counts as an improvement on this one."""
        return cost - 1 if self.grain or not cost else cost * (1 - COST_TOLERANCE)

    def above(self, double cap):
        """The bound that follows when no alliance costs ``cap`` or less."""
        return math.floor(cap) + 1 if self.grain else max(0.0, math.nextafter(cap, math.inf))

    def round_up(self, double bound):
        """A true bound, raised to a cost that a set can have."""
        return math.ceil(bound) if self.grain else bound

    def totals(self):
        """The weight that each vertex has from all its supporters."""
        if self.c.take == NULL:
            return np.subtract(self.indptr[1:], self.indptr[:self.n], dtype=np.int64)
        totals = np.zeros(self.n, np.int64)
        cdef int64_t[::1] total = totals
        cdef int32_t v, e
        with nogil:
            for v in range(self.n):
                for e in range(self.c.indptr[v], self.c.indptr[v + 1]):
                    total[v] += self.c.take[e]
        return totals

    def shares(self):
        """For each slot, what it gives and takes in typical weights. None if all are 1."""
        if self.c.take == NULL or self.known_shares is not None:
            return self.known_shares
        shares = np.empty((self.arcs, 2), np.float32)
        cdef float[:, ::1] share = shares
        cdef int32_t v, e
        with nogil:
            for v in range(self.n):
                for e in range(self.c.indptr[v], self.c.indptr[v + 1]):
                    share[e, 0] = self.c.give[e] / self.c.typical[self.c.indices[e]]
                    share[e, 1] = self.c.take[e] / self.c.typical[v]
        self.known_shares = shares
        return shares

    def induced(self, vertices, Budget budget=None):
        """The instance on these ascending vertices, which hold every seed and nothing excluded.

        Edges that carry nothing are left out, unless they may be needed to connect. So are the
        weights, if only ones remain.
        """
        cdef const int32_t[::1] kept = vertices
        cdef int32_t count = kept.shape[0], i, e, v, u, renamed, filled = 0
        if count == self.n:
            return self
        if budget is None:
            budget = Budget()
        scratch = self.borrow()
        cdef int32_t[::1] names = scratch
        cdef int32_t* name = &names[0]
        cdef const int32_t* neighbour = self.c.indices
        cdef Py_ssize_t room = 1
        cdef bint ones = True
        with nogil:
            for i in range(count):
                name[kept[i]] = i + 1
                room += self.c.indptr[kept[i] + 1] - self.c.indptr[kept[i]]
        indptr, indices = np.zeros(count + 1, np.int32), np.empty(room, np.int32)
        weights = np.empty((2, 0 if self.c.take == NULL else room), np.int64)
        seeds = scratch[self.seeds] - 1
        cdef int32_t[::1] start = indptr, adjacent = indices
        cdef int64_t[:, ::1] weight = weights
        with nogil:
            for i in range(count):
                v = kept[i]
                demand(budget, 4 + (self.c.indptr[v + 1] - self.c.indptr[v]) // 2)
                if self.c.take == NULL:
                    for e in range(self.c.indptr[v], self.c.indptr[v + 1]):
                        renamed = name[neighbour[e]]
                        adjacent[filled] = renamed - 1
                        filled += renamed != 0
                else:
                    for e in range(self.c.indptr[v], self.c.indptr[v + 1]):
                        u = neighbour[e]
                        if name[u] and self.c.take[e] | self.c.give[e] | self.connected:
                            adjacent[filled] = name[u] - 1
                            weight[0, filled], weight[1, filled] = self.c.take[e], self.c.give[e]
                            ones &= self.c.take[e] == 1 or not self.c.need[v]
                            filled += 1
                start[i + 1] = filled
            for i in range(count):
                name[kept[i]] = 0
        self.give_back(scratch)
        take, give = (None, None) if ones else weights[:, :filled]
        return Instance(indptr, indices[:filled], self.need[vertices], self.least_cost[vertices],
                        take, give, None if self.cost is None else self.cost[vertices], self.grain,
                        self.unit, None if ones else self.typical[vertices],
                        len(self.without_witnesses(vertices)), self.connected, seeds,
                        origin=self.lift(vertices))

    def components(self, bint linked=False):
        """Each vertex's connected component, numbered from 0 by lowest vertex.

        If ``linked``, they are those of the real vertices alone.
        """
        cdef int32_t n = self.real if linked else self.n
        labels = np.zeros(self.n, np.int32)
        labels[:n] = -1
        cdef int32_t[::1] label = labels, queue = np.empty(n, np.int32)
        cdef int32_t root, v, e, head = 0, tail = 0, count = 0
        with nogil:
            for root in range(n):
                if label[root] >= 0:
                    continue
                label[root] = count
                queue[tail] = root
                tail += 1
                while head < tail:
                    v = queue[head]
                    head += 1
                    for e in range(self.c.indptr[v], self.c.indptr[v + 1]):
                        if label[self.c.indices[e]] < 0:
                            label[self.c.indices[e]] = count
                            queue[tail] = self.c.indices[e]
                            tail += 1
                count += 1
        return labels[:n]
