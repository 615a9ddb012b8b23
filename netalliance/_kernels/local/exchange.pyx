"""Tabu search at a fixed cost, in which every vertex is a candidate at every step.

A step adds the outsider, and then drops the members, whose flips raise the energy least, each with
random noise added. It reads every vertex, so it is for small regions.

Only real vertices flip. A row counts while it is *demanded*: a real vertex's by that vertex, and a
witness's by any member who takes from it, or for good if it is a seed. The energy is the sum over
those rows of weight * shortfall(lack) + cohesion * lack. The second term rewards support beyond the
need, which leads to dense sets. The weights of short rows rise, as in ``weighting.pyx``.
"""
from libc.math cimport INFINITY, log
from libc.stdint cimport int32_t, int64_t, uint8_t, uint64_t

from netalliance._kernels.core.budget cimport Budget, spend
from netalliance._kernels.core.indexed cimport IndexedSet, discard, empty_set, insert
from netalliance._kernels.core.instance cimport Instance, cost_at, weight_at
from netalliance._kernels.core.rng cimport below, uniform
from netalliance._kernels.local.weighting cimport shortfall

import numpy as np

cimport cython


cdef struct ExchangeParams:  # search/engines/exchange.py says what each does
    double temperature, cohesion, learning, memory, recency
    int32_t tenure

cdef struct Row:
    int64_t lack
    float unit  # 1 / the row's typical weight
    float weight
    int32_t demand  # how many demand it
    int32_t first, end  # its groups
    bint is_seed

cdef struct Group:  # the vertices of a row whose flips change its energy alike
    float share  # the support that each gives, in typical weights
    int32_t demands  # whether each demands the row: 0 or 1
    int32_t first, end  # its stretch of ``grouped``
    float joining, leaving  # what it has added to each one's ``Rise``

cdef struct Rise:  # of the energy, if the vertex flips
    float joining, leaving

cdef enum:
    # Noise is read from a table, at a random one of so many offsets.
    OFFSETS = 2048
    # The weights fade once in so many steps.
    FADING_STEPS = 256
    # A vertex that is tabu flips only if all are.
    TABU = 1_000_000


@cython.final
cdef class Exchange:
    """``order[:size]`` are the members that are not seeds, and the rest of it the outsiders.

    Where costs differ, a unit of cost is worth about the energy that drops have lately paid for it.
    """

    cdef ExchangeParams params
    cdef Instance instance
    cdef list storage
    cdef Row* rows
    cdef Group* groups
    cdef Rise* rises
    cdef int32_t[::1] grouped, order
    cdef int64_t[::1] tabu_until
    cdef float[::1] noise
    cdef IndexedSet short
    cdef int32_t size
    cdef int64_t steps, work
    cdef double spent, lost, saved
    cdef uint64_t rng

    def __init__(self, Instance instance, uint64_t seed, ExchangeParams params):
        cdef int32_t i, v
        self.instance, self.rng, self.params = instance, seed, params
        self.storage = [np.zeros((2, instance.n), np.int32)]
        self.short = empty_set(self.storage[0])
        self.rows = <Row*>self.zeros(instance.n, sizeof(Row))
        self.rises = <Rise*>self.zeros(instance.n, sizeof(Rise))
        self.tabu_until = np.zeros(instance.n, np.int64)
        self.order = np.delete(np.arange(instance.real, dtype=np.int32),
                               instance.without_witnesses(np.sort(instance.seeds)))
        self.noise = np.empty(OFFSETS + instance.real, np.float32)
        self.saved = 1 if instance.cost is None else instance.cost[:instance.real].mean() or 1
        self.lost, self.work = 1, 30 * (OFFSETS + <int64_t>instance.arcs + instance.n)
        self.form_groups()
        with nogil:
            for i in range(self.noise.shape[0]):  # the Gumbel-max trick, for a heat bath draw
                self.noise[i] = params.temperature * log(1e-9 - log(1e-18 + uniform(&self.rng)))
            for i in range(instance.c.seed_count):
                v = instance.c.seeds[i]
                self.rows[v].is_seed = True
                if v < instance.real:
                    self.flip(v, 1)
                else:
                    self.rows[v].demand += 1
            for v in range(instance.n):
                self.refresh(v)

    cdef void* zeros(self, Py_ssize_t count, Py_ssize_t width) except NULL:
        """Memory that lives as long as the search."""
        cdef int64_t[::1] block = np.zeros(count * width // 8 + 1, np.int64)
        self.storage.append(block)
        return &block[0]

    cdef form_groups(self):
        """Fill in the rows and their groups.

        A real vertex's row takes its witnesses to be in, and has that vertex as a group of its own.
        """
        cdef Instance instance = self.instance
        cdef const int32_t* indptr = instance.c.indptr
        cdef int32_t v, u, e, demands, filled = 0, count = 0
        cdef float share
        cdef Row* row
        self.groups = <Group*>self.zeros(instance.arcs + instance.n, sizeof(Group))
        self.grouped = np.empty(instance.arcs + instance.n, np.int32)
        cdef int64_t[::1] slots = np.arange(instance.arcs) if instance.take is None else np.lexsort(
            (instance.take, np.repeat(np.arange(instance.n), np.diff(instance.indptr))))
        for v in range(instance.n):
            row = self.rows + v
            row[0] = Row(instance.c.need[v], 1, 1, 0, count, count, False)
            if instance.c.take != NULL:
                row.unit = 1 / instance.c.typical[v]
            for e in range(indptr[v], indptr[v + 1]):
                if instance.c.indices[e] >= instance.real > v:
                    row.lack -= weight_at(instance.c.take, e)
            if v < instance.real:
                if row.lack <= 0:  # it is never short
                    continue
                self.groups[count], self.grouped[filled] = Group(0, 1, filled, filled + 1, 0, 0), v
                count, filled = count + 1, filled + 1
            for e in slots[indptr[v]:indptr[v + 1]]:
                u, share = instance.c.indices[e], row.unit * weight_at(instance.c.take, e)
                demands = v >= instance.real and weight_at(instance.c.give, e) > 0
                if u >= instance.real or not (share or demands):
                    continue
                if (count == row.first or self.groups[count - 1].share != share
                        or self.groups[count - 1].demands != demands):
                    self.groups[count] = Group(share, demands, filled, filled, 0, 0)
                    count += 1
                self.grouped[filled] = u
                filled += 1
                self.groups[count - 1].end = filled
            row.end = count

    def run(self, const int32_t[::1] start, double cap, Budget budget):
        """From these members, the cheapest alliance met within the cap, or None.

        Each one found lowers the cap. It ends with the budget, and may be called only once.
        """
        flags = np.zeros((2, self.instance.n), np.uint8)
        flags[0, start] = 1
        cdef uint8_t[::1] starts = flags[0], kept = flags[1]
        cdef double gap = cap - self.instance.below(cap)
        cdef int32_t i, v
        cdef bint found = False
        with nogil:
            for i in range(self.order.shape[0]):
                if starts[self.order[i]]:
                    self.add(i)
            while not spend(budget, self.work):
                self.work = 20
                self.steps += 1
                while self.size and self.spent > cap:
                    self.drop(self.choose(0, self.size, False))
                if self.spent > cap:
                    break
                self.shed()
                if not self.short.size and (self.size or self.instance.c.seed_count):
                    found, cap = True, self.spent - gap
                    for v in range(self.instance.n):
                        kept[v] = self.rows[v].demand > 0
                    self.work += self.instance.n
                    continue
                self.learn()
                if self.size == self.order.shape[0]:
                    break
                self.add(self.choose(self.size, self.order.shape[0], True))
        return np.flatnonzero(flags[1]).astype(np.int32) if found else None

    cdef inline int32_t choose(self, int32_t first, int32_t end, bint joining) noexcept nogil:
        """The place in ``order[first:end]`` of the vertex to flip."""
        cdef const int32_t* order = &self.order[0]
        cdef const float* noise = &self.noise[below(&self.rng, OFFSETS)]
        cdef const double* cost = self.instance.c.cost
        cdef float rise, least = INFINITY
        cdef float price = self.lost / max(self.saved, 1e-30) * (1 if joining else -1)
        cdef int32_t i, v, best = first
        for i in range(first, end):
            v = order[i]
            rise = noise[i] + (self.rises[v].joining if joining else self.rises[v].leaving)
            if cost != NULL:
                rise += price * <float>cost[v]
            if rise < least:
                rise += TABU * (self.tabu_until[v] >= self.steps)
                if rise < least:
                    best, least = i, rise
        self.work += 10 + (end - first) // 2
        return best

    cdef void add(self, int32_t place) noexcept nogil:
        cdef int32_t v = self.order[place]
        self.order[place], self.order[self.size] = self.order[self.size], v
        self.size += 1
        self.tabu_until[v] = self.steps + 1 + below(&self.rng, self.params.tenure // 2 + 1)
        self.flip(v, 1)

    cdef void drop(self, int32_t place) noexcept nogil:
        cdef int32_t v = self.order[place]
        self.size -= 1
        self.order[place], self.order[self.size] = self.order[self.size], v
        self.tabu_until[v] = self.steps + below(&self.rng, self.params.tenure + 1)
        self.lost += self.params.recency * (max(1, self.rises[v].leaving) - self.lost)
        self.saved += self.params.recency * (cost_at(self.instance.c.cost, v) - self.saved)
        self.flip(v, -1)

    cdef void shed(self) noexcept nogil:
        """Drop the short members if nobody else leans on them.

        The rest is then an alliance below the cap, which filling the cap would have hidden.
        """
        cdef const int32_t* indptr = self.instance.c.indptr
        cdef Row* row
        cdef int32_t i, e, v
        if not 0 < self.short.size < self.size + self.instance.c.seed_count:
            return
        for i in range(self.short.size):
            v = self.short.items[i]
            if v >= self.instance.real or self.rows[v].is_seed:
                return
            self.work += 2 + (indptr[v + 1] - indptr[v]) // 2
            for e in range(indptr[v], indptr[v + 1]):
                row = self.rows + self.instance.c.indices[e]
                if row.demand and 0 <= -row.lack < weight_at(self.instance.c.give, e):
                    return
        self.work += self.size
        for i in range(self.size - 1, -1, -1):
            if self.rows[self.order[i]].lack > 0:
                self.drop(i)

    cdef void learn(self) noexcept nogil:
        """Raise the weight of one short row, and now and then let all weights fade."""
        cdef int32_t v
        if self.short.size:
            v = self.short.items[below(&self.rng, self.short.size)]
            self.rows[v].weight += self.params.learning
            self.refresh(v)
        for v in range(0 if self.steps % FADING_STEPS else self.instance.n):
            if self.rows[v].weight > 1:
                self.rows[v].weight = 1 + (self.rows[v].weight - 1) * self.params.memory
                self.refresh(v)

    cdef void flip(self, int32_t v, int32_t step) noexcept nogil:
        """Let a real vertex join, with a step of 1, or leave, with -1."""
        cdef const int64_t* give = self.instance.c.give
        cdef int32_t e, u
        self.spent += step * cost_at(self.instance.c.cost, v)
        self.rows[v].demand += step
        self.refresh(v)
        for e in range(self.instance.c.indptr[v], self.instance.c.indptr[v + 1]):
            u = self.instance.c.indices[e]
            self.rows[u].lack -= step * weight_at(give, e)
            if u >= self.instance.real:
                self.rows[u].demand += step * (weight_at(self.instance.c.take, e) > 0)
            self.refresh(u)

    cdef inline void refresh(self, int32_t v) noexcept nogil:
        """Bring ``short``, and the rises of a row's vertices, up to date with the row."""
        cdef Row* row = self.rows + v
        cdef Group* group
        cdef Rise* rises = self.rises
        cdef const int32_t* grouped = &self.grouped[0]
        cdef float lack = row.lack * row.unit, now = shortfall(lack), weight = row.weight
        cdef float cohesion = self.params.cohesion, share, joining, leaving
        cdef int32_t g, i
        if row.demand and row.lack > 0:
            insert(&self.short, v)
        else:
            discard(&self.short, v)
        self.work += 4 + 2 * (row.end - row.first)
        for g in range(row.first, row.end):
            group = self.groups + g
            share, joining, leaving = group.share, 0, 0
            if row.demand:
                joining = weight * (shortfall(lack - share) - now) - cohesion * share
            elif group.demands:
                joining = weight * shortfall(lack - share) + cohesion * (lack - share)
            if row.demand > group.demands:
                leaving = weight * (shortfall(lack + share) - now) + cohesion * share
            elif row.demand:
                leaving = -weight * now - cohesion * lack
            if joining != group.joining or leaving != group.leaving:
                joining, group.joining = joining - group.joining, joining
                leaving, group.leaving = leaving - group.leaving, leaving
                self.work += 4 + (group.end - group.first) // 2
                for i in range(group.first, group.end):
                    rises[grouped[i]].joining += joining
                    rises[grouped[i]].leaving += leaving
