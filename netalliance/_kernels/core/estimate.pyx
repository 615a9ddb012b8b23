"""What each vertex's support is likely to cost, with the support that its supporters need.

A vertex's *price* is the cost of the cheapest offers that make up what it lacks beside the one who
recruits it, and its *offer* is its own cost with that price. This is min-sum belief propagation
around the empty set. Prices that rest on leaves settle, and those of a dense part diverge.
"""
from libc.math cimport INFINITY
from libc.stdint cimport int32_t, int64_t, uint8_t
from libc.string cimport memcpy

from netalliance._kernels.core.bids cimport Bid, Deal, buy
from netalliance._kernels.core.budget cimport Budget, demand
from netalliance._kernels.core.instance cimport Instance

import numpy as np

cimport cython


cdef extern from "core/vectors.h" nogil:
    void PREFETCH(const void* address)

cdef enum:
    AHEAD = 24  # the data of the neighbour so many slots on is fetched early


cdef struct Price:
    float usual, without_first  # the second is for the recruiter who is its cheapest supporter
    int32_t first
    float cost


cdef struct Row:
    int32_t start, degree
    int32_t next_slot  # where ``share`` finds the next neighbour who is still to come
    float need, lack  # without a recruiter, and beside a usual one
    float shared  # the support that it gets for each neighbour in common with its recruiter

# Common neighbours are counted among at most so many neighbours.
cdef int32_t SAMPLE = 12
# Offers are in units of the mean cost, and stay between these.
cdef float CHEAPEST = 1e-12, DEAREST = 1e12
# ``lacking`` holds a share in bytes, with this for 1.
cdef float WHOLE = 128


@cython.final
cdef class Estimate:
    """A guess, which bounds nothing.

    ``support[v]`` is the cost of all of v's support, and ``recruits[v]`` the number of supporters
    that it lacks beside its recruiter. A *level* is 4 * log2 of a cost for a unit of weight, plus a
    constant. ``levels[e]`` is that of the offer in slot e. ``cuts[v]`` are those of the dearest
    offers that v takes, with a recruiter and without. ``mirror[e]`` is the slot of the same edge at
    its other end, with the bits inverted if that is a leaf.

    A recruit gets ``sharing`` supporters for each neighbour that it has in common with its
    recruiter, which keeps clusters cheap.
    """

    cdef readonly object support, recruits, levels, cuts, mirror
    cdef readonly int32_t longest  # 1 + the highest degree
    cdef readonly double unit  # the mean cost
    cdef Instance instance
    cdef Price* prices
    cdef Row* rows
    cdef uint8_t* lacking  # by slot: the neighbour's lack with this recruiter / its usual lack
    cdef Bid* bids
    cdef int32_t* opposite
    cdef Deal deal  # of the latest vertex

    def __init__(self, Instance instance, int sweeps, double sharing, Budget budget):
        cdef int32_t v, sweep, n = instance.n
        cdef double unit = instance.total_cost / instance.real or 1
        self.unit = unit
        self.instance, self.longest = instance, np.diff(instance.indptr).max() + 1
        self.support, self.recruits = np.zeros(n), np.zeros(n, np.float32)
        self.levels, self.cuts = np.zeros(instance.arcs + 1, np.uint8), np.zeros((n, 2), np.uint8)
        self.mirror = np.empty(instance.arcs + 1, np.int32)
        cdef int32_t[::1] mirror = self.mirror
        cdef double[::1] support = self.support
        cdef float[::1] recruits = self.recruits
        cdef uint8_t[::1] levels = self.levels, near = np.zeros(n, np.uint8)
        cdef uint8_t[:, ::1] cuts = self.cuts
        cdef float[:, ::1] prices = np.zeros((n, sizeof(Price) // 4), np.float32)
        cdef float[:, ::1] rows = np.zeros((n, sizeof(Row) // 4), np.float32)
        cdef float[:, ::1] bids = np.zeros((2 * self.longest, 2), np.float32)
        self.prices, self.rows = <Price*>&prices[0, 0], <Row*>&rows[0, 0]
        self.bids, self.lacking, self.opposite = <Bid*>&bids[0, 0], &levels[0], &mirror[0]
        with nogil:
            for v in range(n):
                recruits[v] = self.describe(v, sharing, unit)
            demand(budget, 3 * <int64_t>n)
            for v in range(n):
                demand(budget, self.share(v, &near[0]))
            for sweep in range(sweeps - 1):
                for v in range(n):  # a price that is above the whole graph's has diverged
                    if self.prices[v].usual < instance.real and (recruits[v] > 0 or (
                            not sweep and instance.c.take != NULL)):
                        demand(budget, self.choose(v))
                demand(budget, n // 2)
            for v in range(n):
                demand(budget, self.choose(v))
                support[v] = unit * (self.prices[v].usual
                                     + self.deal.next * (self.rows[v].need - self.rows[v].lack))
                cuts[v, 0] = _level(self.deal.cut)
                cuts[v, 1] = _level(self.deal.next if self.rows[v].need > self.rows[v].lack
                                    else self.deal.cut)
                self.grade(v)
        self.instance = None

    cdef inline float weight(self, const int64_t* weights, int32_t e, int32_t v) noexcept nogil:
        """A weight that v takes, in its typical ones."""
        return 1 if weights == NULL else weights[e] / self.instance.c.typical[v]

    cdef float describe(self, int32_t v, double sharing, double unit) noexcept nogil:
        """Fill in v's row and its first price, and return its ``recruits``."""
        cdef int32_t e, first = self.instance.c.indptr[v], end = self.instance.c.indptr[v + 1]
        cdef int32_t leaning = 0
        cdef double need = self.instance.c.need[v], mean = 1, cost = 1
        cdef double returned = 1  # the mean weight that it gets from those who might recruit it
        if self.instance.c.take != NULL:
            need, returned, mean = need / self.instance.c.typical[v], 0, 0
            for e in range(first, end):
                mean += self.weight(self.instance.c.take, e, v) / (end - first)
                if self.instance.c.give[e]:
                    returned += self.weight(self.instance.c.take, e, v)
                    leaning += 1
            returned /= max(1, leaning)
        if self.instance.c.cost != NULL:
            cost = max(<double>CHEAPEST, min(<double>DEAREST, self.instance.c.cost[v] / unit))
        if mean * (end - first) < 0.999 * need:  # it cannot be a member
            cost = DEAREST
        self.rows[v] = Row(first, end - first, first, need, max(need - returned, min(need, 1.0)),
                           sharing * mean)
        self.prices[v] = Price(self.rows[v].lack, 0, -1, cost)
        return max(0.0, need - returned)

    cdef int64_t share(self, int32_t v, uint8_t* near) noexcept nogil:
        """Fill in ``lacking`` at both ends of v's edges to those of lower degree.

        It must be called for every vertex, in order. It returns the work done.
        """
        cdef const int32_t* indptr = self.instance.c.indptr
        cdef const int32_t* indices = self.instance.c.indices
        cdef Row* row = self.rows + v
        cdef Row* other
        cdef int32_t u, e, i, seen, found, last = self.instance.arcs - 1
        cdef int64_t step, work = 4 + 2 * row.degree
        cdef float common
        for e in range(indptr[v], indptr[v + 1]):
            near[indices[e]] = 1
        for e in range(indptr[v], indptr[v + 1]):
            PREFETCH(self.rows + indices[min(e + AHEAD, last)])
            other = self.rows + indices[min(e + AHEAD // 2, last)]
            PREFETCH(indices + other.start)
            PREFETCH(self.lacking + other.next_slot)
            u, found = indices[e], 0
            other = self.rows + u
            self.opposite[e] = other.next_slot if other.degree > 1 else ~other.next_slot
            other.next_slot += 1
            if other.degree > row.degree or (other.degree == row.degree and u > v):
                continue
            seen = min(other.degree, SAMPLE)
            step = (<int64_t>other.degree << 16) // SAMPLE if seen == SAMPLE else 1 << 16
            for i in range(seen if seen > 1 else 0):
                found += near[indices[other.start + (i * step >> 16)]]
            common, work = found * <float>step / 65536, work + 2 + seen // 3
            self.lacking[e] = _lacking(other, self.weight(self.instance.c.give, e, u), common)
            self.lacking[other.next_slot - 1] = _lacking(
                row, self.weight(self.instance.c.take, e, v), common)
        for e in range(indptr[v], indptr[v + 1]):
            near[indices[e]] = 0
        return work

    cdef int64_t choose(self, int32_t v) noexcept nogil:
        """Price v by its present offers, which stay in ``bids``. It returns the work done."""
        cdef int32_t i, first = self.instance.c.indptr[v], degree = self.rows[v].degree, best = 0
        cdef const int32_t* indices = self.instance.c.indices + first
        cdef const uint8_t* lacking = self.lacking + first
        cdef const int64_t* take = self.instance.c.take
        cdef const Price* price
        cdef int32_t last = self.instance.arcs - 1 - first
        cdef Bid* bids = self.bids
        cdef float share, rate, weight, least = INFINITY
        for i in range(degree):
            PREFETCH(self.prices + indices[min(i + AHEAD, last)])
            price, share = self.prices + indices[i], lacking[i] * (1 / WHOLE)
            # The dearest supporters are the first to be spared, hence the square.
            rate = price.cost + share * share * (&price.usual)[price.first == v]
            weight = self.weight(take, first + i, v)
            if take != NULL:
                rate = rate / weight if weight > CHEAPEST else DEAREST
            bids[i] = Bid(min(rate, DEAREST), weight)
            best, least = i if rate < least else best, min(least, rate)
        if degree:
            self.deal = buy(bids, degree, self.rows[v].lack, bids + self.longest)
            weight = min(bids[best].weight, self.rows[v].lack)
            self.prices[v].usual, self.prices[v].first = self.deal.total, indices[best]
            self.prices[v].without_first = (
                self.deal.total + weight * max(<float>0, self.deal.next - least))
        return 12 + 2 * <int64_t>degree

    cdef inline void grade(self, int32_t v) noexcept nogil:
        """Overwrite v's row of ``lacking``, which it needs no more, with the levels of its bids."""
        cdef uint8_t* levels = self.lacking + self.instance.c.indptr[v]
        cdef int32_t i
        for i in range(self.rows[v].degree):
            levels[i] = _level(self.bids[i].rate)


cdef inline uint8_t _lacking(const Row* row, float given, float common) noexcept nogil:
    """What a vertex lacks beside a recruiter who gives so much, as a share of its usual lack."""
    cdef float lack = (row.need - given - row.shared * common) / max(row.lack, CHEAPEST)
    return <uint8_t>max(<float>0, min(<float>255, WHOLE * lack))


cdef inline uint8_t _level(float rate) noexcept nogil:
    """The leading bits of a float are about its logarithm. A rate of 1 has the level 92."""
    cdef int32_t bits
    memcpy(&bits, &rate, sizeof(bits))
    return max(0, min(255, (bits >> 21) - 416))
