"""Walks outward from given vertices: their surroundings, a diffusion, and shortest cycles."""
from libc.stdint cimport int32_t, int64_t, uint8_t

from netalliance._kernels.budget cimport Budget, spend
from netalliance._kernels.instance cimport Instance
from netalliance._kernels.peel cimport Peeler

import numpy as np

# A float32 diffusion has nothing left to tell below this.
cdef float FAINTEST = 1e-30


cdef class Visit:
    """The vertices met so far, in ``order[:count]``. It costs only what it meets."""

    cdef Instance instance
    cdef object rows
    cdef int32_t[::1] seen, order
    cdef int32_t count, first

    def __init__(self, Instance instance, const int32_t[::1] sources):
        cdef const int32_t[::1] excluded = instance.excluded
        cdef int32_t i
        self.instance = instance
        self.seen, self.order = self.rows = instance.borrow(), instance.borrow()
        for i in range(excluded.shape[0]):
            meet(self, excluded[i])
        self.first = self.count
        for i in range(sources.shape[0]):
            meet(self, sources[i])

    cdef object close(self):
        """Those met, without the excluded."""
        everyone = np.array(self.order[:self.count])
        self.rows[0][everyone] = self.rows[1][:self.count] = 0
        for row in self.rows:
            self.instance.give_back(row)
        return everyone[self.first:]


cdef inline void meet(Visit visit, int32_t v) noexcept nogil:
    if not visit.seen[v]:
        visit.order[visit.count] = v
        visit.count += 1
        visit.seen[v] = visit.count


def surround(Instance instance, const int32_t[::1] members, int32_t cap, int hops, Budget budget):
    """The members and all within some hops who could be in an alliance of ``cap``, ascending."""
    cdef Visit visit = Visit(instance, members)
    cdef int32_t i, e, v, first = visit.first, last
    with nogil:
        for _ in range(hops):
            last = visit.count
            for i in range(first, last):
                v = visit.order[i]
                if spend(budget, instance.start[v + 1] - instance.start[v]):
                    break
                for e in range(instance.start[v], instance.start[v + 1]):
                    if instance.needs[instance.adjacent[e]] < cap:
                        meet(visit, instance.adjacent[e])
            first = last
    return np.sort(visit.close())


def diffuse(Instance instance, const int32_t[::1] sources, int32_t cap, int32_t count,
            float retention, Budget budget):
    """Vertices by closeness to the sources, nearest first: at least ``count``, if so many are near.

    Closeness is personalised PageRank divided by degree, found by pushing residuals as in
    Andersen, Chung and Lang (2006). Vertices too needy for the cap absorb what reaches them.
    """
    cdef Visit visit = Visit(instance, sources)
    rows = instance.borrow(), instance.borrow()
    cdef float[::1] score = rows[0].view(np.float32), residual = rows[1].view(np.float32)
    cdef int32_t i, e, v, u, degree, pushed = 0
    cdef float threshold = 0.5, share
    cdef int64_t work = 0
    with nogil:
        # Both arrays are by order of meeting. A residual is mass, and a score mass over degree.
        for i in range(visit.first, visit.count):
            v = visit.order[i]
            residual[i] = max(1, instance.start[v + 1] - instance.start[v])
        while pushed < min(count, visit.count - visit.first) and threshold > FAINTEST:
            i = visit.first
            while i < visit.count and not spend(budget, work):
                work = 1
                v = visit.order[i]
                degree = max(1, instance.start[v + 1] - instance.start[v])
                if residual[i] > threshold * degree:
                    share, residual[i] = residual[i] / degree, 0
                    pushed += score[i] == 0
                    score[i] += share
                    share *= retention
                    work += degree
                    for e in range(instance.start[v], instance.start[v + 1]):
                        u = instance.adjacent[e]
                        if instance.needs[u] < cap:
                            meet(visit, u)
                            residual[visit.seen[u] - 1] += share
                i += 1
            threshold *= 0.5
            if i < visit.count:
                break
        for i in range(visit.first, visit.count):
            v = visit.order[i]
            score[i] += residual[i] / max(1, instance.start[v + 1] - instance.start[v])
    rank = np.argsort(-np.asarray(score[visit.first:visit.count]), kind="stable")
    for row in rows:
        row[:visit.count] = 0
        instance.give_back(row)
    return visit.close()[rank]


def shortest_cycle(Instance instance, Budget budget):
    """A shortest cycle of an instance where every need is 2, and whether the search was finished.

    After the search from each root, the root is peeled away: every cycle through it is known.
    """
    cdef Peeler peeler = Peeler(instance)
    cdef int32_t[::1] depth = np.full(instance.n, -1, np.int32)
    cdef int32_t[::1] parent = np.empty(instance.n, np.int32), queue = np.empty_like(parent)
    cdef int32_t[::1] cycle = np.empty(instance.n + 1, np.int32)
    cdef int32_t root, head, tail, v, u, e, i, length = instance.n + 1
    cdef uint8_t finished = True
    with nogil:
        for root in range(instance.n):
            if not peeler.inside[root]:
                continue
            queue[0], depth[root], parent[root], head, tail = root, 0, root, 0, 1
            while head < tail and 2 * depth[queue[head]] + 1 < length:
                v = queue[head]
                head += 1
                peeler.work += instance.start[v + 1] - instance.start[v]
                for e in range(instance.start[v], instance.start[v + 1]):
                    u = instance.adjacent[e]
                    if not peeler.inside[u] or u == parent[v]:
                        continue
                    if depth[u] < 0:
                        queue[tail], depth[u], parent[u] = u, depth[v] + 1, v
                        tail += 1
                    elif depth[u] + depth[v] + 1 < length:
                        length = _join(v, u, depth, parent, cycle)
            for i in range(tail):
                depth[queue[i]] = -1
            if length == 3:
                break
            peeler.remove(root)
            if spend(budget, peeler.take_work()):
                finished = not peeler.size
                break
    return np.sort(cycle[:length]), bool(finished)


cdef int32_t _join(int32_t v, int32_t u, int32_t[::1] depth, int32_t[::1] parent,
                   int32_t[::1] cycle) noexcept nogil:
    """Write the cycle that the edge v-u closes in the search tree, and return its length."""
    cdef int32_t length = 0
    while v != u:
        if depth[v] < depth[u]:
            v, u = u, v
        cycle[length] = v
        length += 1
        v = parent[v]
    cycle[length] = v
    return length + 1
