"""Connected alliances: cheap trees that join the seeds, and peeling that keeps them joined."""
from libc.math cimport INFINITY, exp, pow
from libc.stdint cimport int32_t, int64_t, uint8_t, uint64_t
from libc.stdlib cimport free

from netalliance._kernels.core.budget cimport Budget, demand, spend
from netalliance._kernels.core.heap cimport Heap, Keyed, pop, push
from netalliance._kernels.core.instance cimport Instance, cost_at, weight_at
from netalliance._kernels.core.peel cimport Peeler
from netalliance._kernels.core.rng cimport below, shuffle, uniform

import numpy as np

cimport cython

cdef enum:
    STRANGER, SEED, JOINED


def steiner_tree(Instance instance, Budget budget, uint64_t seed, double power=1, double noise=0,
                 const int32_t[::1] members=None, double discount=1, double cap=INFINITY,
                 const double[::1] support_costs=None):
    """The vertices of a cheap tree that joins the seeds, or None. It avoids the excluded.

    From a random seed, it adds the shortest path to the nearest other, until all are joined: the
    shortest-path heuristic for Steiner trees. A vertex's length is its cost with that of the
    support that neither its path nor ``members`` give it, to the ``power``, times a random factor
    of up to e ** ``noise``. That of a member is also multiplied by ``discount``. All its support
    costs ``support_costs``, or else the least that it can. Those whose least cost is above the cap
    are left out. Witnesses join nobody, and those that are seeds are returned with the tree.
    """
    cdef int32_t n = instance.n, apart = len(instance.without_witnesses(instance.seeds)) - 1
    cdef int32_t i, e, v, u
    if apart < 0:
        return instance.seeds
    cdef int64_t[::1] have = np.zeros(n, np.int64)
    cdef double[::1] length = np.full(n, -1.0), distance = np.full(n, INFINITY)
    cdef int32_t[::1] parent = np.empty(n, np.int32)
    roles, distances = np.zeros(n, np.uint8), np.asarray(distance)
    roles[instance.seeds], distances[instance.excluded] = SEED, -1
    cdef uint8_t[::1] role = roles, inside = np.zeros(n, np.uint8)
    cdef Heap heap = Heap(NULL, 0, 0)
    cdef Keyed next
    cdef double own, support
    try:
        with nogil:
            demand(budget, n)
            for i in range(0 if members is None else members.shape[0]):
                v = members[i]
                inside[v] = 1
                for e in range(instance.c.indptr[v], instance.c.indptr[v + 1]):
                    have[instance.c.indices[e]] += weight_at(instance.c.give, e)
            v = instance.c.seeds[below(&seed, apart + 1)]
            role[v], distance[v] = JOINED, 0
            push(&heap, 0, v)
            while apart and heap.size:
                next = pop(&heap)
                v = next.vertex
                if next.key > distance[v]:
                    continue
                if role[v] == SEED:  # its path joins the tree, and the search goes on from there
                    while role[v] != JOINED:
                        apart -= role[v] == SEED
                        role[v], distance[v] = JOINED, 0
                        push(&heap, 0, v)
                        v = parent[v]
                    continue
                demand(budget, 30 + instance.c.indptr[v + 1] - instance.c.indptr[v])
                for e in range(instance.c.indptr[v], instance.c.indptr[v + 1]):
                    u = instance.c.indices[e]
                    if u >= instance.real:
                        break
                    if length[u] < 0:
                        own = cost_at(instance.c.cost, u)
                        support = (max(0.0, instance.c.least_cost[u] - own)
                                   if support_costs is None else support_costs[u])
                        support *= _lacking(instance, u, have[u], inside[u])
                        length[u] = pow(own + support, power) * exp(
                            noise * uniform(&seed)) * (discount if inside[u] else 1)
                        if role[u] == SEED or instance.c.least_cost[u] > cap:
                            length[u] = 0 if role[u] == SEED else INFINITY
                    if next.key + length[u] < distance[u]:
                        distance[u], parent[u] = next.key + length[u], v
                        push(&heap, distance[u], u)
    finally:
        free(heap.items)
    return None if apart else np.flatnonzero(roles).astype(np.int32)


cdef inline double _lacking(Instance instance, int32_t v, int64_t have, bint member) noexcept nogil:
    """The share of its need that v lacks on a path, with this much support from members.

    The path gives it two supporters. Beside the members, one of those is probably a member.
    """
    cdef double one = 1 if instance.c.take == NULL else instance.c.typical[v]
    cdef double support = max(2 * one, have + one * (not member))
    return 1 - support / instance.c.need[v] if support < instance.c.need[v] else 0


def refine_connected(Instance alliance, uint64_t seed, Budget budget):
    """Shrink a connected alliance to one that is minimal among the connected.

    A removal that the locks do not stop takes a pass over the set. So it is for a set that is
    minimal already around some tree, and has a real seed. If the budget ends first, the result may
    not be minimal.
    """
    cdef _Joined peeler = _Joined(alliance)
    cdef int32_t[::1] queue = np.arange(alliance.n, dtype=np.int32)
    cdef int32_t i, v
    with nogil:
        shuffle(&seed, &queue[0], alliance.n)
        for i in range(alliance.c.seed_count):
            peeler.lock(alliance.c.seeds[i])
        peeler.settle()
        for i in range(alliance.n):
            v = queue[i]
            if peeler.inside[v] and not peeler.locked[v]:
                peeler.fallen = 0
                if not (peeler.remove(v) and (
                        (v >= alliance.real and peeler.fallen == 1) or peeler.settle())):
                    peeler.undo(0)
                    peeler.lock(v)
                if spend(budget, peeler.take_work()):
                    break
    return peeler.members()


def cut_vertices(Instance alliance):
    """A connected alliance's seeds, the cut vertices between them, and whom these cannot spare."""
    cdef _Joined peeler = _Joined(alliance)
    cdef int32_t i
    with nogil:
        for i in range(alliance.c.seed_count):
            peeler.lock(alliance.c.seeds[i])
        peeler.settle()
    return np.flatnonzero(peeler.locked).astype(np.int32)


def articulations(Instance instance):
    """The cut vertices of the links among real vertices, within the component of the first."""
    cdef _Joined peeler = _Joined(instance)
    peeler.is_seed[:] = 1
    with nogil:
        peeler.search(0)
    # The root has a second child if its first has not reached everyone.
    entered, sizes = np.asarray(peeler.entered), np.asarray(peeler.seeds_below)
    peeler.cuts[0] = np.any(sizes[entered == 2] + 1 < sizes[0])
    return np.flatnonzero(peeler.cuts).astype(np.int32)


@cython.final
cdef class _Joined(Peeler):
    """A peeler that can tell whether the seeds are still joined, and who alone joins them."""

    cdef int32_t[::1] entered, low, cursor, path, seeds_below
    cdef uint8_t[::1] is_seed, cuts
    cdef int32_t real_seeds

    def __init__(self, Instance instance):
        Peeler.__init__(self, instance)
        self.entered, self.low, self.cursor, self.path, self.seeds_below = np.empty(
            (5, instance.n), np.int32)
        self.is_seed, self.cuts = flags = np.zeros((2, instance.n), np.uint8)
        flags[0, instance.seeds] = 1
        self.real_seeds = len(instance.without_witnesses(instance.seeds))

    cdef bint settle(self) noexcept nogil:
        """If the seeds share a component, keep only that, and lock the cut vertices among them."""
        cdef int32_t v, before = -1
        # Without witnesses a component is an alliance, so one search is enough.
        while before < 0 or (self.size < before and self.instance.real < self.instance.n):
            before = self.size
            if self.search(self.instance.c.seeds[0]) < self.real_seeds:
                return False
            for v in range(self.instance.real):
                if self.inside[v] and not self.entered[v] and not self.remove(v):
                    return False
        self.fallen = 0
        for v in range(self.instance.n):
            if self.cuts[v] and not self.locked[v]:
                self.lock(v)
        return True

    cdef int32_t search(self, int32_t root) noexcept nogil:
        """Tarjan's depth-first search for cut vertices. It returns how many seeds it has met."""
        cdef const int32_t* indptr = self.instance.c.indptr
        cdef int32_t v = root, u, depth = 0, clock = 0
        self.entered[:] = 0
        self.cuts[:] = 0
        self.work += 3 * <int64_t>self.instance.n
        while True:
            if not self.entered[v]:
                clock += 1
                self.entered[v] = self.low[v] = clock
                self.cursor[v], self.seeds_below[v] = indptr[v], self.is_seed[v]
                self.work += 2 * <int64_t>(indptr[v + 1] - indptr[v])
            if self.cursor[v] < indptr[v + 1]:
                u = self.instance.c.indices[self.cursor[v]]
                self.cursor[v] += 1
                if self.entered[u]:
                    self.low[v] = min(self.low[v], self.entered[u])
                elif self.inside[u] and u < self.instance.real:
                    self.path[depth], v = v, u
                    depth += 1
            elif depth:
                depth -= 1
                u, v = v, self.path[depth]
                self.cuts[v] |= self.seeds_below[u] > 0 and self.low[u] >= self.entered[v]
                self.low[v] = min(self.low[v], self.low[u])
                self.seeds_below[v] += self.seeds_below[u]
            else:
                return self.seeds_below[root]
