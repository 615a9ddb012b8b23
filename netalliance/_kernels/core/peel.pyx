"""The one peel with undo, and what follows from it: the largest alliance and minimal ones."""
from libc.math cimport log
from libc.stdint cimport int32_t, int64_t, uint8_t, uint64_t

from netalliance._kernels.core.budget cimport Budget, demand, spend
from netalliance._kernels.core.instance cimport Instance, weight_at
from netalliance._kernels.core.rng cimport shuffle, uniform

import numpy as np

from netalliance._kernels.core.instance import NOBODY
from netalliance._kernels.core.ordering import ascending


cdef enum:
    REACHED = 2

# A given order of removals can make every cascade long, and so can a uniformly random one if a few
# hubs fall in each. So after this many passes over the graph, the rest is redrawn, favouring hubs.
cdef int64_t ORDERLY_PASSES = 8


cdef class Peeler:
    """A vertex set, at first full or empty, from which those short of support fall in cascades.

    ``slack[v]`` is the weight of the supporters inside less the need, for outsiders too.
    ``trail[:fallen]`` lists the removals that can be undone. No cascade takes a ``locked`` vertex.
    """

    def __init__(self, Instance instance, bint full=True):
        self.instance = instance
        self.inside = np.full(instance.n, full, np.uint8)
        self.locked = np.zeros(instance.n, np.uint8)
        self.slack = (instance.totals() if full else 0) - instance.need
        self.trail = np.empty(instance.n + 1, np.int32)
        self.size = instance.n * full

    def members(self):
        return np.flatnonzero(self.inside).astype(np.int32)

    cdef bint remove(self, int32_t v) noexcept nogil:
        """Remove a member and all who fall with it. False, and no change, if one is locked."""
        cdef int32_t mark = self.fallen, head = mark, tail = mark + 1, u, w, e
        cdef uint8_t blocked = self.locked[v], falls
        cdef const int32_t* indptr = self.instance.c.indptr
        cdef const int32_t* indices = self.instance.c.indices
        cdef const int64_t* give = self.instance.c.give
        cdef const uint8_t* locked = &self.locked[0]
        cdef int64_t* slack = &self.slack[0]
        cdef uint8_t* inside = &self.inside[0]
        cdef int32_t* trail = &self.trail[0]
        inside[v], trail[mark] = 0, v
        while head < tail and not blocked:
            if head + 2 * SOON < tail:
                PREFETCH(indptr + trail[head + 2 * SOON])
                PREFETCH(indices + indptr[trail[head + SOON]])
            u = trail[head]
            head += 1
            self.work += 2 + indptr[u + 1] - indptr[u]
            for e in range(indptr[u], indptr[u + 1]):  # no branches: who falls cannot be predicted
                w = indices[e]
                slack[w] -= weight_at(give, e)
                falls = inside[w] & (slack[w] < 0)
                inside[w] ^= falls
                trail[tail] = w
                tail += falls
                blocked |= falls & locked[w]
        self.size -= head - mark
        self.fallen = head
        if blocked:
            for e in range(head, tail):
                inside[trail[e]] = 1
            self.undo(mark)
        return not blocked

    cdef void undo(self, int32_t mark) noexcept nogil:
        """Bring back everyone removed since ``fallen`` was ``mark``."""
        cdef const int32_t* indptr = self.instance.c.indptr
        while self.fallen > mark:
            self.fallen -= 1
            if self.fallen >= mark + 2 * SOON and self.instance.arcs:
                PREFETCH(indptr + self.trail[self.fallen - 2 * SOON])
                PREFETCH(self.instance.c.indices + indptr[self.trail[self.fallen - SOON]])
            self.add(self.trail[self.fallen])

    cdef void add(self, int32_t v) noexcept nogil:
        cdef int32_t e, first = self.instance.c.indptr[v], end = self.instance.c.indptr[v + 1]
        cdef const int32_t* indices = self.instance.c.indices
        cdef const int64_t* give = self.instance.c.give
        cdef int64_t* slack = &self.slack[0]
        self.inside[v] = 1
        self.size += 1
        self.work += 2 + end - first
        for e in range(first, end):
            slack[indices[e]] += weight_at(give, e)

    cdef bint try_remove(self, int32_t v) noexcept nogil:
        """Remove v for good if an alliance remains. If not, every alliance within needs v."""
        self.fallen = 0
        if self.remove(v):
            if self.size:
                self.fallen = 0
                return True
            self.undo(0)
        self.lock(v)
        return False

    cdef void lock(self, int32_t v) noexcept nogil:
        """Lock v, and the members whose weight is more than a locked vertex's slack."""
        cdef int32_t head = self.fallen, tail = head + 1, u, w, e
        cdef const int64_t* take = self.instance.c.take
        cdef int64_t slack
        self.locked[v] = 1
        self.trail[head] = v
        while head < tail:
            u = self.trail[head]
            head += 1
            slack = self.slack[u]
            if slack > 0 and take == NULL:
                continue
            self.work += self.instance.c.indptr[u + 1] - self.instance.c.indptr[u]
            for e in range(self.instance.c.indptr[u], self.instance.c.indptr[u + 1]):
                w = self.instance.c.indices[e]
                if self.inside[w] > self.locked[w] and weight_at(take, e) > slack:
                    self.locked[w] = 1
                    self.trail[tail] = w
                    tail += 1

    cdef int64_t take_work(self) noexcept nogil:
        """The edges visited since the last call."""
        cdef int64_t work = self.work
        self.work = 0
        return work


def largest(Instance instance, const int32_t[::1] without, Budget budget):
    """The largest alliance that avoids ``without``, less those whose support reaches no seed.

    If it must be connected, it is the seeds' component instead. It is empty if there is no such
    alliance that holds the seeds.
    """
    cdef Peeler peeler = Peeler(instance)
    cdef int32_t i, e, v, head = 0, tail = instance.c.seed_count
    with nogil:
        for i in range(without.shape[0]):
            if peeler.inside[without[i]]:
                peeler.remove(without[i])
                demand(budget, peeler.take_work())
        for v in range(instance.n):
            if peeler.inside[v] and peeler.slack[v] < 0:
                peeler.remove(v)
                demand(budget, peeler.take_work())
    if not tail:
        return peeler.members()
    for i in range(tail):
        v = peeler.trail[i] = instance.c.seeds[i]
        if not peeler.inside[v]:
            return NOBODY
    tail = 1 if instance.connected else tail
    for i in range(tail):
        peeler.inside[peeler.trail[i]] = REACHED
    with nogil:
        while head < tail < peeler.size:
            v = peeler.trail[head]
            head += 1
            demand(budget, 2 + instance.c.indptr[v + 1] - instance.c.indptr[v])
            for e in range(instance.c.indptr[v], instance.c.indptr[v + 1]):
                if peeler.inside[instance.c.indices[e]] == 1 and (
                        instance.connected or weight_at(instance.c.take, e)):
                    peeler.inside[instance.c.indices[e]] = REACHED
                    peeler.trail[tail] = instance.c.indices[e]
                    tail += 1
    reached = np.asarray(peeler.inside) == REACHED
    return np.flatnonzero(reached).astype(np.int32) if reached[instance.seeds].all() else NOBODY


def refine(Instance alliance, uint64_t seed, Budget budget, order=None, int32_t likely=0):
    """Shrink an instance that is one alliance to an inclusion-minimal one around its seeds.

    This is the paper's last refinement, in the given order or a random one. Locking each member
    that proves essential stops later cascades early, which keeps the whole near linear. If the
    budget ends first, the result is an alliance but may not be minimal. It ignores connection.

    If the last ``likely`` of the order probably hold an alliance, saying so saves removing the rest
    one by one. An ended budget may then raise ``Spent``.
    """
    cdef bint at_random = order is None, redrawn = False
    cdef int32_t[::1] queue = np.arange(alliance.n, dtype=np.int32) if at_random else order
    cdef Peeler peeler = Peeler(alliance, not likely)
    cdef int32_t i, v
    cdef int64_t work, orderly = ORDERLY_PASSES * <int64_t>alliance.arcs
    with nogil:
        if at_random:
            shuffle(&seed, &queue[0], alliance.n)
        if likely:
            _fill_from_end(peeler, queue, likely, budget)
        for i in range(alliance.c.seed_count):
            peeler.lock(alliance.c.seeds[i])
        for i in range(queue.shape[0]):
            v = queue[i]
            if peeler.inside[v] and not peeler.locked[v]:
                peeler.try_remove(v)
                work = peeler.take_work()
                if spend(budget, work):
                    break
                orderly -= work
                if orderly < 0 and not redrawn:
                    redrawn = True
                    with gil:
                        _shuffle_by_degree(alliance, queue[i + 1:], seed)
    return peeler.members()


def essential(Instance alliance, Budget budget):
    """The vertices of an instance that is one alliance, which every alliance within it holds.

    They are the seeds, and those whose removal would peel a seed or everyone. If the budget ends
    first, some are missing. It ignores connection.
    """
    cdef Peeler peeler = Peeler(alliance)
    cdef int32_t[::1] queue = np.arange(alliance.n, dtype=np.int32)
    cdef uint8_t[::1] spared = np.zeros(alliance.n, np.uint8)
    cdef int32_t i, j, v
    cdef bint dispensable
    _shuffle_by_degree(alliance, queue, 0)
    with nogil:
        for i in range(alliance.c.seed_count):
            peeler.lock(alliance.c.seeds[i])
        for i in range(alliance.n):
            v = queue[i]
            if peeler.locked[v] or spared[v]:
                continue
            dispensable = peeler.remove(v) and peeler.size > 0
            for j in range(peeler.fallen if dispensable else 0):  # and so are all who fell with it
                spared[peeler.trail[j]] = 1
            peeler.undo(0)
            if not dispensable:
                peeler.lock(v)
            if spend(budget, peeler.take_work()):
                break
    return np.flatnonzero(peeler.locked).astype(np.int32)


cdef _shuffle_by_degree(Instance instance, int32_t[::1] vertices, uint64_t seed):
    """Draw an order in which each next vertex is chosen in proportion to 2 + its degree."""
    cdef float[::1] keys = np.empty(vertices.shape[0], np.float32)
    cdef const int32_t* indptr = instance.c.indptr
    cdef int32_t i, v
    with nogil:
        for i in range(vertices.shape[0]):
            v = vertices[i]
            keys[i] = -log(1 - uniform(&seed)) / (2 + indptr[v + 1] - indptr[v])
    items = np.asarray(vertices)
    items[:] = items[ascending(keys)]


cdef int _fill_from_end(Peeler peeler, const int32_t[::1] order, int64_t count,
                        Budget budget) except -1 nogil:
    """Fill an empty peeler with the largest alliance among ever more of the last of an order."""
    cdef int32_t i, v, first
    cdef bint holds = False
    while not holds:
        first = max(0, peeler.instance.n - count)
        for i in range(first, peeler.instance.n):
            if not peeler.inside[order[i]]:
                peeler.add(order[i])
                demand(budget, peeler.take_work())
        for i in range(peeler.instance.c.seed_count):
            if not peeler.inside[peeler.instance.c.seeds[i]]:
                peeler.add(peeler.instance.c.seeds[i])
        for i in range(first, peeler.instance.n):
            v, peeler.fallen = order[i], 0
            if peeler.inside[v] and peeler.slack[v] < 0:
                peeler.remove(v)
                demand(budget, peeler.take_work())
        holds = peeler.size > 0
        for i in range(peeler.instance.c.seed_count):
            v = peeler.instance.c.seeds[i]
            holds = holds and peeler.inside[v] != 0 and peeler.slack[v] >= 0
        holds, count, peeler.fallen = holds or not first, 3 * count, 0
    return 0
