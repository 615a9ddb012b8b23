"""The mean-field search: a soft set of fixed expected cost that hardens into an alliance."""
from libc.math cimport fabs, pow
from libc.stdint cimport int32_t, int64_t, uint64_t

from netalliance._kernels.core.budget cimport Budget, demand
from netalliance._kernels.core.instance cimport Instance, cost_at
from netalliance._kernels.core.rng cimport uniform

import numpy as np

cimport cython


cdef extern from "local/mean_field.h" nogil:
    enum:
        RUN

    ctypedef struct Signal:
        float mean, variance, pull, unused

    ctypedef struct Sites:
        Signal* heard
        float* need
        float* cost
        float* leeway
        float* bias
        float* urgency
        float* price
        float* merit
        float* chance
        float* told_chance
        float* told_pull
        float* news

    ctypedef struct FieldParams:
        float gain, learning, forgetting, margin, softness, min_variance, tail, habit
        float damping, price_damping, staleness, loneliness

    ctypedef struct Loops:
        void (*weigh)(const Sites*, int32_t, const FieldParams*) noexcept nogil
        void (*expect)(const Sites*, int32_t, float, double*, double*) noexcept nogil
        void (*follow)(const Sites*, int32_t, float, const FieldParams*) noexcept nogil

    Loops choose_loops(bint portable)
    void spread(Signal* heard, const int32_t* indices, const float* shares, int32_t count,
                Signal change)

# A bias that no field outweighs, and a cost that is as good as infinite.
cdef float CERTAIN = 1e20, DEAREST = 1e6


@cython.final
cdef class MeanField:
    """Each vertex has a chance of being in, and a price that it puts on support.

    A vertex tells its neighbours only when these have changed, so a sweep visits few of the edges.
    Support is counted in each vertex's typical weight, and cost in ``typical_cost``. The seeds
    start with this ``urgency``, the factor on a vertex's penalty, and the others with 1.
    """

    cdef Instance instance
    cdef Loops loops
    cdef Sites sites
    cdef float[:, ::1] columns, heard, shares
    cdef int32_t[::1] tellers
    cdef int32_t padded
    cdef double typical_cost, beta

    def __init__(self, Instance instance, chances, double typical_cost, uint64_t seed, double noise,
                 double urgency, double min_leeway=1, bint portable=False):
        cdef int32_t i, v
        cdef const int64_t[::1] total = instance.totals()
        cdef double spare
        cdef Sites* sites = &self.sites
        self.instance, self.typical_cost = instance, typical_cost
        self.loops = choose_loops(portable)
        self.padded = (instance.n + RUN - 1) // RUN * RUN
        self.heard = np.zeros((self.padded, 4), np.float32)
        self.columns = np.zeros((11, self.padded + RUN), np.float32)
        self.shares, self.tellers = instance.shares(), np.empty(instance.n + 1, np.int32)
        sites.heard = <Signal*>&self.heard[0, 0]
        sites.need, sites.cost = &self.columns[0, 0], &self.columns[1, 0]
        sites.bias, sites.urgency = &self.columns[2, 0], &self.columns[3, 0]
        sites.price, sites.merit = &self.columns[4, 0], &self.columns[5, 0]
        sites.chance, sites.told_chance = &self.columns[6, 0], &self.columns[7, 0]
        sites.told_pull, sites.news = &self.columns[8, 0], &self.columns[9, 0]
        sites.leeway = &self.columns[10, 0]
        with nogil:
            for v in range(instance.n):
                spare = 1 - instance.c.need[v] / max(1.0, total[v])
                sites.leeway[v] = min(1.0, min_leeway + 4 * max(0.0, spare))
                sites.need[v] = instance.c.need[v]
                if instance.c.take != NULL:
                    sites.need[v] = instance.c.need[v] / instance.c.typical[v]
                sites.cost[v] = min(<double>DEAREST, cost_at(instance.c.cost, v) / typical_cost)
                sites.bias[v], sites.urgency[v] = noise * (uniform(&seed) - 0.5), 1
            for v in range(instance.n, self.padded):
                sites.bias[v], sites.leeway[v] = -CERTAIN, 1
            for i in range(instance.c.seed_count):
                v = instance.c.seeds[i]
                sites.bias[v], sites.urgency[v] = CERTAIN, urgency
        self.blend(chances, 1)

    def blend(self, const float[::1] chances, float share):
        """Move every vertex's chance by this share of the way to the given one."""
        cdef int32_t v
        cdef float* chance = self.sites.chance
        with nogil:
            for v in range(self.instance.n):
                chance[v] += share * (chances[v] - chance[v])
                if self.sites.bias[v] == CERTAIN:
                    chance[v] = 1
                self.sites.news[v] = fabs(chance[v] - self.sites.told_chance[v]) - 0.01

    def run(self, int sweeps, double start, double end, FieldParams params, Budget budget):
        """Sweep while the expected cost moves from ``start`` to ``end``."""
        cdef int sweep
        with nogil:
            for sweep in range(sweeps):
                self.tell(budget)
                self.loops.weigh(&self.sites, self.padded, &params)
                self.clamp(start * pow(end / start, (sweep + 1.0) / sweeps) / self.typical_cost)
                self.loops.follow(&self.sites, self.padded, self.beta, &params)
                demand(budget, 50 + self.padded)

    def odds(self):
        """The logarithm of each vertex's odds of being in."""
        table = np.asarray(self.columns)[:, :self.instance.n]
        return table[5] - np.float32(self.beta) * table[1]

    cdef int tell(self, Budget budget) except -1 nogil:
        cdef Sites sites = self.sites
        cdef int32_t* tellers = &self.tellers[0]
        cdef int32_t i, v, first, count, listed = 0
        cdef float p, was, pull
        # Who has news cannot be predicted, so they are listed first, without a branch.
        for v in range(self.instance.n if self.instance.arcs else 0):
            tellers[listed] = v
            listed += sites.news[v] > 0
        for i in range(listed):
            v = tellers[i]
            first = self.instance.c.indptr[v]
            count = self.instance.c.indptr[v + 1] - first
            p, was, pull = sites.chance[v], sites.told_chance[v], sites.chance[v] * sites.price[v]
            spread(sites.heard, self.instance.c.indices + first,
                   NULL if self.shares is None else &self.shares[0, 0] + 2 * <int64_t>first, count,
                   Signal(p - was, p * (1 - p) - was * (1 - was), pull - sites.told_pull[v], 0))
            sites.told_chance[v], sites.told_pull[v] = p, pull
            demand(budget, 6 + count // 2)
        return 0

    cdef void clamp(self, double target) noexcept nogil:
        """Move β until the expected cost is near the target, by Newton steps of limited size."""
        cdef double mean, slope, step, last = 0, reach = 1 + 0.1 * fabs(self.beta)
        for _ in range(12):
            self.loops.expect(&self.sites, self.padded, self.beta, &mean, &slope)
            step = (mean - target) / (slope + 1e-6)
            reach *= 0.4 if step * last < 0 else 1.5
            last = step = max(-reach, min(reach, step))
            self.beta += step
            if fabs(mean - target) < 0.1 * target and fabs(step) < 0.5:
                break
