"""What every kernel is given: a graph in CSR form, the needs, and the constraints."""
from libc.stdint cimport int32_t

import numpy as np

NOBODY = np.empty(0, np.int32)


cdef class Instance:
    """An immutable problem on the vertices ``range(n)``.

    The neighbours of ``v`` are ``adjacent[start[v]:start[v + 1]]``, ascending. Python sees the same
    arrays as ``indptr``, ``indices``, ``need`` and ``seeds``. An instance cut from another keeps
    the needs, and ``origin`` names its vertices in the first, whole instance.
    """

    def __init__(self, indptr, indices, need, seeds=NOBODY, excluded=NOBODY, origin=None,
                 list pool=None):
        self.start = self.indptr = indptr
        self.adjacent = self.indices = indices
        self.needs = self.need = need
        self.seed_list = self.seeds = seeds
        self.excluded = excluded
        self.origin = origin
        self.n = len(need)
        self.pool = [] if pool is None else pool

    cdef object borrow(self):
        """A row of n zeros. Reusing rows keeps a small query from paying for the whole graph."""
        try:
            return self.pool.pop()
        except IndexError:
            return np.zeros(self.n, np.int32)

    cdef give_back(self, scratch):
        """Return a borrowed row, all zeros again. After an exception it is simply dropped."""
        self.pool.append(scratch)

    def lift(self, vertices):
        """The names of these vertices in the whole instance."""
        return vertices if self.origin is None else self.origin[vertices]

    def locate(self, vertices):
        """The inverse of ``lift``, leaving out the vertices that this instance lacks."""
        if self.origin is None:
            return vertices
        places = np.searchsorted(self.origin, vertices).astype(np.int32)
        return places[self.origin.take(places, mode="clip") == vertices]

    def with_seeds(self, seeds):
        """The same instance around other seed vertices."""
        return Instance(self.indptr, self.indices, self.need, np.asarray(seeds, np.int32),
                        self.excluded, self.origin, self.pool)

    def induced(self, vertices):
        """The instance on these ascending vertices, which hold every seed and nothing excluded."""
        cdef const int32_t[::1] kept = vertices
        cdef int32_t count = kept.shape[0], i, e, renamed, filled = 0
        if count == self.n:
            return self
        scratch = self.borrow()
        cdef int32_t[::1] name = scratch
        cdef Py_ssize_t room = 1
        with nogil:
            for i in range(count):
                name[kept[i]] = i + 1
                room += self.start[kept[i] + 1] - self.start[kept[i]]
        indptr, indices = np.zeros(count + 1, np.int32), np.empty(room, np.int32)
        seeds = scratch[self.seeds] - 1
        cdef int32_t[::1] start = indptr, adjacent = indices
        with nogil:
            for i in range(count):
                for e in range(self.start[kept[i]], self.start[kept[i] + 1]):
                    renamed = name[self.adjacent[e]]
                    adjacent[filled] = renamed - 1
                    filled += renamed != 0
                start[i + 1] = filled
            for i in range(count):
                name[kept[i]] = 0
        self.give_back(scratch)
        return Instance(indptr, indices[:filled], self.need[vertices], seeds,
                        origin=self.lift(vertices))

    def components(self):
        """Each vertex's connected component, numbered from 0 by lowest vertex."""
        labels = np.full(self.n, -1, np.int32)
        cdef int32_t[::1] label = labels, queue = np.empty(self.n, np.int32)
        cdef int32_t root, v, e, head = 0, tail = 0, count = 0
        with nogil:
            for root in range(self.n):
                if label[root] >= 0:
                    continue
                label[root] = count
                queue[tail] = root
                tail += 1
                while head < tail:
                    v = queue[head]
                    head += 1
                    for e in range(self.start[v], self.start[v + 1]):
                        if label[self.adjacent[e]] < 0:
                            label[self.adjacent[e]] = count
                            queue[tail] = self.adjacent[e]
                            tail += 1
                count += 1
        return labels
