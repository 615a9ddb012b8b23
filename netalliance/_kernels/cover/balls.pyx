"""The vertices within a radius of each of many centres, by breadth-first or Dijkstra's search."""
from libc.stdint cimport int32_t, int64_t
from libc.stdlib cimport free

from netalliance._kernels.core.budget cimport Budget, demand
from netalliance._kernels.core.heap cimport Heap, Keyed, pop, push

import numpy as np

cimport cython


@cython.final
cdef class Balls:
    """Along arcs in CSR form, whose ``lengths`` are 1 if None. A ball leaves out its centre."""

    cdef const int32_t[::1] indptr, indices
    cdef const double[::1] lengths
    cdef double[::1] distance
    cdef int32_t[::1] found
    cdef double radius
    cdef Heap heap

    def __init__(self, indptr, indices, lengths, double radius):
        self.indptr, self.indices, self.lengths, self.radius = indptr, indices, lengths, radius
        self.distance, self.found = np.full(len(indptr), -1.0), np.empty(len(indptr), np.int32)

    def __dealloc__(self):
        free(self.heap.items)

    def sizes(self, const int32_t[::1] centres, int64_t most, Budget budget):
        """The size of each ball. Once they add up to more than ``most``, the rest are 0."""
        sizes = np.zeros(centres.shape[0], np.int64)
        cdef int64_t[::1] size = sizes
        cdef int32_t i
        with nogil:
            for i in range(centres.shape[0]):
                size[i] = self.grow(centres[i], budget) - 1
                most -= size[i]
                if most < 0:
                    break
        return sizes

    def members(self, const int32_t[::1] centres, int64_t total, Budget budget):
        """The balls one after another, given the total of their sizes."""
        members = np.empty(total, np.int32)
        cdef int32_t[::1] member = members
        cdef int64_t filled = 0
        cdef int32_t i, j
        with nogil:
            for i in range(centres.shape[0]):
                for j in range(1, self.grow(centres[i], budget)):
                    member[filled] = self.found[j]
                    filled += 1
        return members

    def counts(self, const int32_t[::1] centres, Budget budget):
        """For each vertex, how many of the balls hold it."""
        counts = np.zeros(self.indptr.shape[0] - 1, np.int64)
        cdef int64_t[::1] count = counts
        cdef int32_t i, j
        with nogil:
            for i in range(centres.shape[0]):
                for j in range(1, self.grow(centres[i], budget)):
                    count[self.found[j]] += 1
        return counts

    cdef int32_t grow(self, int32_t centre, Budget budget) except -1 nogil:
        """List the centre and its ball in ``found``, and say how many they are."""
        cdef bint hops = self.lengths is None
        cdef int32_t e, u, v, head = 0, count = 1, n = self.indptr.shape[0] - 1
        cdef double through
        cdef Keyed next
        self.found[0], self.distance[centre], self.heap.size = centre, 0, 0
        push(&self.heap, 0, centre)
        while count < n and (head < count if hops else self.heap.size > 0):
            if hops:
                v, head = self.found[head], head + 1
                if self.distance[v] + 1 > self.radius:
                    break
            else:
                next = pop(&self.heap)
                v = next.vertex
                if next.key > self.distance[v]:
                    continue
            demand(budget, 4 + self.indptr[v + 1] - self.indptr[v])
            for e in range(self.indptr[v], self.indptr[v + 1]):
                u, through = self.indices[e], self.distance[v] + (1 if hops else self.lengths[e])
                if through > self.radius or 0 <= self.distance[u] <= through:
                    continue
                if self.distance[u] < 0:
                    self.found[count] = u
                    count += 1
                self.distance[u] = through
                if not hops:
                    push(&self.heap, through, u)
        for e in range(count):
            self.distance[self.found[e]] = -1
        return count
