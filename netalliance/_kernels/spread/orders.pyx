"""Simulated annealing of the order in which the vertices become active.

A vertex gets support from the neighbours that come before it, and is charged if that is short of
its need. The short vertices of any order are a target set.
"""
from libc.math cimport exp
from libc.stdint cimport int32_t, int64_t, uint32_t, uint64_t
from libc.string cimport memset

from netalliance._kernels.core.budget cimport Budget, demand
from netalliance._kernels.core.instance cimport Arrays, Instance, weight_at
from netalliance._kernels.core.rng cimport below, uniform

import numpy as np


cdef extern from "core/vectors.h" nogil:
    void PREFETCH(const void* address)

# The times of an order are spread over SPAN, with half as much room again on either side.
cdef int32_t SPAN = 1 << 29, END = 1 << 30
# The time of a vertex that is left out. Of two vertices with one time, neither supports the other.
cdef int32_t NEVER = END + 1
# Up to this degree an insertion sort is faster than a radix sort.
cdef int32_t FEW = 40
# A choice whose energy is this many temperatures above another's is never drawn.
cdef double NEGLIGIBLE = 16


cdef struct Vertex:
    int64_t lack  # its need, less the support from earlier neighbours
    int32_t time
    float price  # the highest charge
    float rate  # the charge for each unit of lack
    float base  # the charge for any lack at all


cdef inline float charge(const Vertex* vertex, int64_t lack) noexcept nogil:
    return (lack > 0) * min(vertex.price, vertex.base + vertex.rate * lack)


cdef uint64_t* sort_by_time(uint64_t* items, uint64_t* spare, int32_t count) noexcept nogil:
    """Sort by the upper 32 bits. Returns the one of the two arrays that holds the result."""
    cdef int32_t i, j, shift, total
    cdef int32_t tally[256]
    cdef uint64_t item
    if count <= FEW:
        for i in range(1, count):
            item, j = items[i], i
            while j and items[j - 1] > item:
                items[j] = items[j - 1]
                j -= 1
            items[j] = item
        return items
    for shift in range(32, 64, 8):
        memset(tally, 0, sizeof(tally))
        for i in range(count):
            tally[items[i] >> shift & 255] += 1
        total = 0
        for j in range(256):
            tally[j], total = total, total + tally[j]
        for i in range(count):
            j = items[i] >> shift & 255
            spare[tally[j]] = items[i]
            tally[j] += 1
        items, spare = spare, items
    return items


cdef class Order:
    """An order of activation, in which ``spare`` vertices may be left out.

    Each vertex that is left out is charged a *fine*, which is steered so that about ``spare`` are.
    """

    cdef Instance instance
    cdef Arrays c
    cdef object arrays
    cdef Vertex* vertex
    cdef uint64_t* items
    cdef double* odds
    cdef int32_t n, widest, spare, left_out
    cdef double fine
    cdef uint64_t state

    def __init__(self, Instance instance, const int32_t[::1] order, int32_t spare, uint64_t seed):
        self.instance, self.c, self.n = instance, instance.c, instance.n
        self.spare, self.state = spare, seed
        self.widest = np.diff(instance.indptr).max() + 2
        cdef uint64_t[::1] vertices = np.empty(self.n * sizeof(Vertex) // 8, np.uint64)
        cdef uint64_t[::1] items = np.empty(2 * self.widest, np.uint64)
        cdef double[::1] odds = np.empty(self.widest)
        cdef int32_t v
        self.arrays = vertices, items, odds
        self.vertex, self.items, self.odds = <Vertex*>&vertices[0], &items[0], &odds[0]
        with nogil:
            for v in range(self.n):
                self.vertex[v] = Vertex(0, NEVER, 1, 0, 1)
        self.fine = 0.1
        self.arrange(order)

    def set_charges(self, const double[::1] price, const double[::1] base, const double[::1] rate):
        """From now on, a short vertex is charged ``min(price, base + rate * its lack)``."""
        cdef int32_t v
        with nogil:
            for v in range(self.n):
                self.vertex[v].price, self.vertex[v].base = price[v], base[v]
                self.vertex[v].rate = rate[v]

    cdef arrange(self, const int32_t[::1] order):
        """Give these vertices evenly spaced times."""
        cdef int32_t count = order.shape[0], i, v, e
        cdef int64_t lack
        self.left_out = self.n - count
        with nogil:
            for i in range(count):
                self.vertex[order[i]].time = SPAN // 2 + <int64_t>SPAN * i // count
            for v in range(self.n):
                lack = self.c.need[v]
                for e in range(self.c.indptr[v], self.c.indptr[v + 1]):
                    lack -= weight_at(self.c.take, e) * (
                        self.vertex[self.c.indices[e]].time < self.vertex[v].time)
                self.vertex[v].lack = lack

    def ranked(self):
        """The vertices that are not left out, in order. Their times are spaced evenly again."""
        cdef uint64_t[:, ::1] items = np.empty((2, self.n), np.uint64)
        order = np.empty(self.n - self.left_out, np.int32)
        cdef int32_t[::1] place = order
        cdef uint64_t* by_time
        cdef int32_t v
        with nogil:
            for v in range(self.n):
                items[0, v] = <uint64_t>self.vertex[v].time << 32 | <uint32_t>v
            by_time = sort_by_time(&items[0, 0], &items[1, 0], self.n)
            for v in range(place.shape[0]):
                place[v] = <uint32_t>by_time[v]
        self.arrange(order)
        return order

    def sweep(self, double beta, int32_t sweeps, Budget budget):
        """Move each vertex so many times, at the inverse temperature ``beta``."""
        cdef int32_t _sweep, v, e
        cdef double excess
        with nogil:
            for _sweep in range(sweeps):
                for v in range(self.n):
                    if v + 2 < self.n:
                        for e in range(self.c.indptr[v + 1], self.c.indptr[v + 2]):
                            PREFETCH(self.vertex + self.c.indices[e])
                    self.move(v, beta)
                    demand(budget, 20 + 6 * <int64_t>(self.c.indptr[v + 1] - self.c.indptr[v]))
                excess = (self.left_out - self.spare) / (1.0 + min(self.spare, self.n - self.spare))
                self.fine = min(max(self.fine * exp(min(max(excess, -0.1), 0.1)), 1e-6), 30)

    cdef void move(self, int32_t v, double beta) noexcept nogil:
        """A heat bath over the places of v among its neighbours. At place i, i are before it."""
        cdef int32_t first = self.c.indptr[v], degree = self.c.indptr[v + 1] - first
        cdef int32_t i, e, place, places = 0, count = 0, low = -1, high, gap
        cdef Vertex* own = self.vertex + v
        cdef Vertex* other
        cdef uint64_t* items = self.items
        cdef double* odds = self.odds
        cdef double harm = 0, energy, lowest = 1e30, total = 0, last = -1, factor = 0, drawn
        cdef int64_t lack = self.c.need[v]
        for e in range(first, first + degree):  # take v out of the order
            other = self.vertex + self.c.indices[e]
            other.lack += weight_at(self.c.give, e) * (own.time < other.time)
            items[count] = <uint64_t>other.time << 32 | <uint32_t>e
            count += other.time != NEVER
        items = sort_by_time(items, items + self.widest, count)

        # ``harm`` is what the neighbours before a place are charged for doing without v.
        for i in range(count + 1):
            high = <int32_t>(items[i] >> 32) if i < count else END
            energy = charge(own, lack)
            # There is no time between equal ones, and whoever pays in full may as well be first.
            odds[i] = 1e30 if high - low < 2 or (i and energy >= own.price) else harm + energy
            lowest, places, low = min(lowest, odds[i]), i + 1, high
            if i < count:
                e = <uint32_t>items[i]
                other = self.vertex + self.c.indices[e]
                harm += charge(other, other.lack)
                harm -= charge(other, other.lack - weight_at(self.c.give, e))
                lack -= weight_at(self.c.take, e)
                if beta * (harm - lowest) > NEGLIGIBLE:
                    break
        if self.spare and places > count:  # one more choice: to be left out
            odds[places] = harm + self.fine
            lowest = min(lowest, odds[places])
            places += 1
        for i in range(places):
            if odds[i] != last:
                last, energy = odds[i], beta * (odds[i] - lowest)
                factor = 1 if energy == 0 else 0 if energy > NEGLIGIBLE else exp(-energy)
            total += factor
            odds[i] = total
        drawn, place = uniform(&self.state) * total, 0
        while place + 1 < places and odds[place] <= drawn:
            place += 1

        self.left_out += (place > count) - (own.time == NEVER)
        if place > count:
            own.time = NEVER
        elif not count:
            own.time = SPAN
        elif lowest < 1e30:
            gap = SPAN // (count + 1) + 2
            low = <int32_t>(items[place - 1] >> 32) if place else max(
                -1, <int32_t>(items[0] >> 32) - gap)
            high = <int32_t>(items[place] >> 32) if place < count else min(END, low + gap)
            own.time = low + 1 + below(&self.state, high - low - 1)
        lack = self.c.need[v]
        for e in range(first, first + degree):
            other = self.vertex + self.c.indices[e]
            other.lack -= weight_at(self.c.give, e) * (own.time < other.time)
            lack -= weight_at(self.c.take, e) * (other.time < own.time)
        own.lack = lack
