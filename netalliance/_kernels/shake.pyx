"""Sweeps in which every vertex joins or leaves as it pays, while the short gain weight."""
from libc.math cimport pow, sqrt
from libc.stdint cimport int32_t, uint64_t

from netalliance._kernels.budget cimport Budget, demand
from netalliance._kernels.instance cimport Instance, cost_at
from netalliance._kernels.pressure cimport Pressure, penalty
from netalliance._kernels.rng cimport uniform

import numpy as np

cimport cython


cdef struct Manner:
    float noise  # the largest that is added to a merit
    float stiffness, drift  # how far an excess of cost moves β at once, and the share that lasts
    float learning, forgetting  # what a short member's weight gains, and the share that fades
    float recency  # how much of a vertex's rank the latest sweep decides

# The weights fade once in this many sweeps.
cdef int FADE_EVERY = 4


@cython.final
cdef class Shake(Pressure):
    """A set that swells and shrinks around a target cost. It is seldom an alliance itself.

    A vertex is in if the penalty that it saves is above β times its cost, which is counted in
    ``unit``. β follows the set's excess over the target, loosely, so that whole groups come and go.
    """

    cdef float[::1] merit
    cdef double unit, beta
    cdef int sweeps

    def __init__(self, Instance instance, const int32_t[::1] members, double unit, uint64_t seed,
                 float urgency, double beta, Budget budget):
        cdef int32_t i
        Pressure.__init__(self, instance, seed, 1)
        self.unit, self.beta, self.merit = unit, beta, np.zeros(instance.n, np.float32)
        with nogil:
            self.admit(members, budget)
            for i in range(instance.seed_list.shape[0]):
                self.reweigh(instance.seed_list[i], urgency)

    def flow(self, int sweeps, double start, double end, Manner manner, Budget budget):
        """Sweep while the target moves from ``start`` to ``end``."""
        cdef int sweep
        with nogil:
            for sweep in range(sweeps):
                self.sweep(start * pow(end / start, (sweep + 1.0) / sweeps), &manner, budget)
                self.learn(&manner)
                demand(budget, self.work + self.instance.n)
                self.work = 0

    def odds(self):
        """A key that puts the members above the rest, and each by how it has lately paid."""
        keys = np.array(self.merit)
        cdef float[::1] key = keys
        cdef float above = keys.max() - keys.min() + 1
        cdef int32_t v
        for v in range(self.instance.n):
            key[v] += above * self.inside[v]
        return keys

    cdef int sweep(self, double target, const Manner* manner, Budget budget) except -1 nogil:
        cdef double stiffness = manner.stiffness / sqrt(target * self.unit)
        cdef float beta = self.beta + stiffness * (self.spent - target), merit, noise = manner.noise
        cdef float scale = 1 / self.unit
        cdef int32_t v
        for v in range(self.instance.n):
            merit = self.stake[v].loss if self.inside[v] else self.stake[v].gain
            merit -= penalty(self, v) + beta * scale * <float>cost_at(self.instance.costs, v)
            self.merit[v] += manner.recency * (merit - self.merit[v])
            if -noise < merit < noise:
                merit += noise * (uniform(&self.rng) - uniform(&self.rng))
            if (merit > 0) == self.inside[v]:
                continue
            if merit > 0:
                self.add(v)
            elif self.free.place[v]:
                self.remove(v)
            beta = self.beta + stiffness * (self.spent - target)
            demand(budget, self.work + 10)
            self.work = 0
        self.beta += manner.drift * (beta - self.beta)
        return 0

    cdef void learn(self, const Manner* manner) noexcept nogil:
        cdef int32_t i, v
        for i in range(self.short.size):
            v = self.short.items[i]
            self.reweigh(v, self.weight[v] + manner.learning)
        self.sweeps += 1
        for v in range(self.instance.n if self.sweeps % FADE_EVERY == 0 else 0):
            if self.weight[v] > 1.05 and (self.free.place[v] or not self.inside[v]):
                self.reweigh(v, self.weight[v] - manner.forgetting * (self.weight[v] - 1))
