"""The messages of Clamp-Alliance: their layout in vector lanes, and sweeps at fixed density."""
from libc.math cimport exp, fabs, floor, log
from libc.stdint cimport int32_t, int64_t, uint8_t, uint64_t

from netalliance._kernels.budget cimport Budget, spend
from netalliance._kernels.instance cimport Instance
from netalliance._kernels.rng cimport uniform

import numpy as np

cdef Path[4] paths
PATHS = tuple([paths[i].name.decode() for i in range(usable_paths(paths))])

# The budget is asked once for this many groups or slots: milliseconds at most.
cdef int32_t GROUPS_AT_ONCE = 256, SLOTS_AT_ONCE = 1 << 20
# A group is this much work beside its slots. Work counts once more for so many slots, up to this
# much more, as they leave the cache.
cdef int32_t GROUP_WORK = 32
cdef double CACHED_SLOTS = 5e5, MOST_MISSES = 0.8
# Within these, a message times the fugacity and the largest tilt fits in a float32.
cdef double LEAST_FUGACITY = 1e-8, MOST_FUGACITY = 1e4
# A cost of this many units is as good as infinite.
cdef double DEAREST = 1e3


cdef class Messages:
    """Belief propagation on the active vertices of an instance; the others count as out.

    ``lane[v]`` is a vertex's place in ``field`` and ``weight``, or -1, and ``vertex`` is the
    inverse. ``slot[e]`` is where the message along arc ``e`` is kept; slot 0 is the zero pair.
    β is for each ``unit`` of cost, which is by default the mean.
    """

    def __init__(self, Instance instance, uint64_t seed, double damping=0, path=None,
                 Budget budget=None, double unit=0):
        if budget is None:
            budget = Budget()
        cdef int32_t v, e, u
        cdef int32_t[::1] seen = instance.indptr.copy()
        self.unit = 1 if instance.cost is None else unit or instance.cost.mean() or 1
        self.instance = instance
        self.path = paths[PATHS.index(path or PATHS[len(PATHS) - 1])]
        self.rng = seed
        self.lanes.fugacity = 1
        self.lanes.damping = damping
        self.reverse = np.empty(len(instance.indices), np.int32)
        self.slot = np.zeros(len(instance.indices), np.int32)
        with nogil:
            for v in range(instance.n):
                if spend(budget, 1):
                    break
                for e in range(instance.start[v], instance.start[v + 1]):
                    u = instance.adjacent[e]
                    self.reverse[e] = seen[u]
                    seen[u] += 1
        self.lay_out(np.ones(instance.n, np.uint8), budget)

    def iterate(self, int sweeps, double target, Budget budget):
        """Sweep with the expected cost clamped at ``target``."""
        with nogil:
            self.relax(sweeps, target, budget)

    def odds(self):
        return np.asarray(self.merit)[self.lane] * self.lanes.fugacity

    @property
    def fugacity(self):
        return self.lanes.fugacity

    cdef int lay_out(self, const uint8_t[::1] wanted, Budget budget) except -1:
        """Make the wanted vertices the active ones. Messages carry over; new ones are random.

        True if the budget ended first, after which the messages must not be used.
        """
        if budget.over:
            return 1
        cdef Instance g = self.instance
        cdef int32_t v, e, i, at, stride, old, singles = 0
        cdef float a, c
        cdef int32_t[::1] degree = np.zeros(g.n, np.int32), first_slot = np.empty(g.n, np.int32)
        cdef uint8_t[::1] kind = np.empty(g.n, np.uint8)
        keys = np.empty(g.n, np.uint16)
        cdef unsigned short[::1] key = keys
        with nogil:
            self.active = 0
            for v in range(g.n):
                key[v] = 0xFFFF
                if not wanted[v]:
                    continue
                if spend(budget, 2 + (g.start[v + 1] - g.start[v]) // 2):
                    return 1
                self.active += 1
                for e in range(g.start[v], g.start[v + 1]):
                    degree[v] += wanted[g.adjacent[e]] != 0
                if g.takes == NULL or g.typicals[v] == 1:
                    degree[v] = max(degree[v], g.needs[v])
                    kind[v] = COUNTED if degree[v] <= LANE_DEGREE else COUNTING_HUB
                else:
                    kind[v] = TABULATED if degree[v] <= LANE_DEGREE else WEIGHING_HUB
                if kind[v] == COUNTING_HUB and g.takes != NULL:
                    kind[v] = WEIGHING_HUB  # some of its neighbours may give nothing
                singles += kind[v] != COUNTED
                key[v] = g.needs[v] << 8 | degree[v] if kind[v] == COUNTED else 0xFF00 + kind[v]
        cdef int32_t[::1] order = np.argsort(keys, kind="stable")[:self.active].astype(np.int32)
        cdef int32_t most_blocks = (self.active - singles) // BLOCK + LANE_DEGREE + 1
        self.groups = np.zeros((most_blocks + singles, sizeof(Group) // 4), np.int32)
        self.lanes.groups = <Group*>&self.groups[0, 0]
        self.lane = np.full(g.n, -1, np.int32)
        self.vertex = np.full((most_blocks + 1) * BLOCK + singles, -1, np.int32)
        with nogil:
            self.assign_lanes(order, degree, kind, first_slot)
        self.field = self.favour = np.zeros(self.vertex.shape[0], np.float32)
        self.weight = self.merit = np.zeros(self.vertex.shape[0], np.float32)
        if g.costs != NULL:
            self.favour, self.merit, self.cost = np.zeros((3, self.vertex.shape[0]), np.float32)
            self.lanes.cost = &self.cost[0]
        if g.takes != NULL:
            self.share = np.zeros(self.slots, np.float32)
            self.lanes.share = &self.share[0]
        self.source = np.zeros(self.slots, np.int32)
        cdef float[::1] fresh = _aligned(2 * <int64_t>self.slots)
        with nogil:
            for v in range(g.n):
                if spend(budget, 2 + g.start[v + 1] - g.start[v]):
                    return 1
                if not wanted[v]:
                    for e in range(g.start[v], g.start[v + 1]):
                        self.slot[e] = 0
                    continue
                if g.costs != NULL:
                    self.cost[self.lane[v]] = min(g.costs[v] / self.unit, DEAREST)
                self.set_field(v, 1)
                at, stride = first_slot[v], BLOCK if kind[v] == COUNTED else 1
                for e in range(g.start[v], g.start[v + 1]):
                    old, self.slot[e] = self.slot[e], 0
                    if not wanted[g.adjacent[e]]:
                        continue
                    if old:
                        a = self.incoming[_place(old)]
                        c = self.incoming[_place(old) + BLOCK]
                    else:
                        a = 0.01 + uniform(&self.rng)
                        c = a * uniform(&self.rng)
                    fresh[_place(at)] = a
                    fresh[_place(at) + BLOCK] = c
                    self.slot[e] = at
                    at += stride
                if g.takes != NULL:
                    self.set_shares(v, NULL if kind[v] == COUNTED else self.lanes.groups
                                    + self.lane[v] - (BLOCK - 1) * self.lanes.blocks)
            for i in range(self.active):
                if spend(budget, 1):
                    return 1
                for e in range(g.start[order[i]], g.start[order[i] + 1]):
                    if self.slot[e]:
                        self.source[self.slot[e]] = self.slot[self.reverse[e]]
            for i in range(g.seed_list.shape[0]):
                self.set_field(g.seed_list[i], WEIGHT_CAP)
        self.incoming = fresh
        self.outgoing = _aligned(2 * <int64_t>self.slots)
        self.lanes.source = &self.source[0]
        self.lanes.field, self.lanes.weight = &self.field[0], &self.weight[0]
        self.lanes.favour, self.lanes.merit = &self.favour[0], &self.merit[0]
        self.lanes.incoming, self.lanes.outgoing = &self.incoming[0], &self.outgoing[0]
        return 0

    cdef void assign_lanes(self, const int32_t[::1] order, const int32_t[::1] degree,
                           const uint8_t[::1] kind, int32_t[::1] first_slot) noexcept nogil:
        """Group vertices that are sorted by kind, need and degree."""
        cdef int32_t i = 0, j, v, count, lanes = 0
        cdef int64_t need
        cdef Group* group
        self.slots = BLOCK
        self.group_count = self.lanes.blocks = 0
        while i < order.shape[0]:
            group = self.lanes.groups + self.group_count
            self.group_count += 1
            v, count = order[i], 1
            need = self.instance.needs[v]
            group.first_slot, group.kind, group.need = self.slots, kind[v], min(need, BINS)
            if kind[v] == COUNTED:
                while (count < BLOCK and i + count < order.shape[0]
                       and kind[order[i + count]] == COUNTED
                       and self.instance.needs[order[i + count]] == need):
                    count += 1
                group.degree = degree[order[i + count - 1]]
                self.lanes.blocks += 1
            elif kind[v] == TABULATED:
                group.degree = degree[v]
            else:
                group.degree, group.edge = _whole_rows(degree[v]), need - 0.5
            self.slots += group.degree * (BLOCK if kind[v] == COUNTED else 1)
            for j in range(count):
                self.lane[order[i + j]] = lanes + j
                self.vertex[lanes + j] = order[i + j]
                first_slot[order[i + j]] = group.first_slot + j
            lanes += BLOCK if kind[v] == COUNTED else 1
            i += count
        self.slots, self.lane_count = _whole_rows(self.slots), _whole_rows(lanes)

    cdef void set_shares(self, int32_t v, Group* group) noexcept nogil:
        """Give a vertex's slots their weights, as the update of its group counts them."""
        cdef double typical = self.instance.typicals[v], need = self.instance.needs[v]
        cdef double scale = 1 / typical, share, owed = 0.5
        cdef bint rounded = group != NULL and group.kind == TABULATED
        cdef int32_t e
        if rounded:  # a sum that is only just enough must stay so, hence the half
            scale = 1 if need <= BINS else (BINS + 0.5) / need
        elif group != NULL and typical != 1:
            group.edge = need / typical - 0.25
        for e in range(self.instance.start[v], self.instance.start[v + 1]):
            if self.slot[e] and self.instance.takes[e]:
                share = self.instance.takes[e] * scale
                if rounded:  # each rounding is passed on, so that many light weights still count
                    owed += share
                    share = min(floor(owed), <double>BINS)
                    owed -= floor(owed)
                self.share[self.slot[e]] = share

    cdef void set_field(self, int32_t v, float field) noexcept nogil:
        cdef int32_t lane = self.lane[v]
        self.field[lane] = self.favour[lane] = field
        if self.lanes.cost != NULL and field == 1:
            self.favour[lane] = exp(min(30.0, (self.cost[lane] - 1) * log(self.lanes.fugacity)))

    cdef int relax(self, int sweeps, double target, Budget budget) except -1 nogil:
        """Sweep several times. True if the budget ended."""
        for _ in range(sweeps):
            if self.sweep(target, budget):
                return 1
        return 0

    cdef int sweep(self, double target, Budget budget) except -1 nogil:
        """Update every message once, then β. True if the budget ended."""
        cdef int32_t first = 0, last, end, work
        cdef double misses = 1 + min(MOST_MISSES, self.slots / CACHED_SLOTS)
        while first < self.group_count:
            last = min(first + GROUPS_AT_ONCE, self.group_count)
            self.path.update(&self.lanes, first, last)
            end = self.lanes.groups[last].first_slot if last < self.group_count else self.slots
            work = end - self.lanes.groups[first].first_slot + GROUP_WORK * (last - first)
            if spend(budget, <int64_t>(work * misses)):
                return 1
            first = last
        self.clamp(target)
        first = 0
        while first < self.slots:
            last = min(first + SLOTS_AT_ONCE, self.slots)
            self.path.deliver(&self.lanes, first, last)
            if spend(budget, BLOCK):
                return 1
            first = last
        return 0

    cdef void clamp(self, double target) noexcept nogil:
        """Solve the paper's equation for β by Newton's method, starting from the last value."""
        cdef double mean, variance, step
        for _ in range(12):
            self.path.occupancy(&self.lanes, self.lane_count, &mean, &variance)
            step = max(-1.0, min(1.0, (target / self.unit - mean) / max(variance, 1e-9)))
            self.lanes.fugacity = max(LEAST_FUGACITY,
                                      min(MOST_FUGACITY, self.lanes.fugacity * exp(step)))
            if fabs(step) < 0.03:
                break


cdef inline int32_t _whole_rows(int32_t count) noexcept nogil:
    return (count + BLOCK - 1) // BLOCK * BLOCK


cdef inline int64_t _place(int64_t slot) noexcept nogil:
    return slot + slot // BLOCK * BLOCK


cdef object _aligned(int64_t count):
    """Zeroed floats that start on a cache line."""
    room = np.zeros(count + 16, np.float32)
    skip = -room.ctypes.data % 64 // 4
    return room[skip:skip + count]
