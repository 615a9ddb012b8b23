"""The paper's Markov chain over alliances: which flips it accepts, and the best that it visits."""
cimport cython
from libc.stdint cimport int32_t, int64_t, uint8_t, uint64_t

from netalliance._kernels.core.budget cimport Budget, spend
from netalliance._kernels.core.indexed cimport IndexedSet
from netalliance._kernels.core.instance cimport Instance
from netalliance._kernels.core.rng cimport below, random_bits, uniform
from netalliance._kernels.physics.flips cimport (
    ADD_ONE,
    ADD_TREE,
    DROP_ONE,
    DROP_TREE,
    MEMBER,
    SEED,
    SETS,
    Site,
)
from netalliance._kernels.physics.tree_moves cimport REFUSED, TreeMoves, boltzmann, discount

import numpy as np


cdef enum:
    # The fixed cost of a trial, in the budget's units.
    TRIAL_WORK = 16
    # With more neighbours than this, a vertex is a hub: see flips.pyx.
    HUB_DEGREE = 256

# Costs that are not whole are counted in units of this share of their sum, so that none drifts.
cdef double FINEST_PRICE = 2.0**-61


cdef struct Component:
    int32_t first, count  # its stretch of every move set's items
    int32_t size, records  # its alliance's members, and how often it has been the cheapest yet
    int64_t price, record  # of its alliance: now, and the least so far
    int32_t filled[SETS]
    double credit  # work that it may still do


@cython.final
cdef class Chain(TreeMoves):
    """One chain on each component of an instance that is an alliance, started with everyone in.

    ``balanced=False`` drops the weight W. That breaks detailed balance, which lets a test show
    that it would notice. If ``budget`` is over once the chain is made, the chain must not be used.
    """

    cdef readonly int64_t trials
    cdef int64_t least_price  # of ``smallest()``
    cdef const int64_t* prices  # the costs as integers; NULL if all are 1
    cdef double price_unit, least_cost, most_cost
    cdef const int32_t[::1] label
    cdef Component* components
    cdef Component* current  # the one that the move sets hold
    cdef int32_t component_count
    cdef int32_t* items

    def __init__(self, Instance alliance, str moves, uint64_t seed, bint balanced=True,
                 Budget budget=None, int32_t hub_degree=HUB_DEGREE):
        if budget is None:
            budget = Budget()
        super().__init__(alliance, moves, seed, balanced, hub_degree)
        self.label = labels = alliance.components()
        if budget.over:
            return
        self.component_count = labels.max() + 1
        self.allocate()
        self.set_prices()
        self.components = <Component*>self.zeros(self.component_count, sizeof(Component))
        self.items = <int32_t*>self.zeros(alliance.n, SETS * sizeof(int32_t))
        with nogil:
            self.occupy(budget)

    cdef set_prices(self):
        cost = self.instance.cost
        self.price_unit = self.least_cost = self.most_cost = 1
        if cost is None:
            return
        self.least_cost, self.most_cost = cost.min(), cost.max()
        if not self.instance.grain:
            self.price_unit = max(cost.sum() * FINEST_PRICE, np.finfo(float).tiny)
        cdef const int64_t[::1] prices = np.ceil(cost / self.price_unit).astype(np.int64)
        self.owned.append(prices)
        self.prices = &prices[0]

    cdef int occupy(self, Budget budget) except -1 nogil:
        cdef int32_t n = self.instance.n, v, i, first = 0
        cdef int64_t total = 0
        cdef Component* part
        for v in range(n):
            if spend(budget, 1 + self.indptr[v + 1] - self.indptr[v]):
                return 0
            self.seat(v)
            self.components[self.label[v]].count += 1
            self.components[self.label[v]].price += self.price(v)
        for i in range(self.instance.c.seed_count):
            self.sites[self.instance.c.seeds[i]].state = SEED
        self.least_price = self.components[0].price
        for i in range(self.component_count):
            part = &self.components[i]
            part.first, part.size, part.record, part.records = first, part.count, part.price, 1
            first += part.count
            total += part.price
            self.least_price = min(self.least_price, part.price)
        if self.instance.c.seed_count:
            self.least_price = total
        for v in range(n):
            if spend(budget, 1):
                break
            self.enter(&self.components[self.label[v]])
            self.enrol(v)
            self.leave()
        return 0

    cdef inline int64_t price(self, int32_t v) noexcept nogil:
        return 1 if self.prices == NULL else self.prices[v]

    def run(self, const double[::1] betas, Budget budget, int64_t sweeps=0,
            const double[::1] works=None, double enough=-1):
        """Stay at each β in turn, and return the mean size at each one that was finished.

        A stay lasts ``sweeps`` trials for each vertex or, if that is 0, for its entry in
        ``works``. The run ends early with the budget, or once ``record`` is at most ``enough``.
        """
        if not sweeps and (works is None or works.shape[0] != betas.shape[0]):
            raise ValueError("without sweeps, works must have an entry for each beta")
        means = np.zeros(betas.shape[0])
        cdef double[::1] mean = means
        cdef double share
        cdef Py_ssize_t stage = 0
        cdef int32_t i
        cdef int64_t goal = -1 if enough < 0 else <int64_t>min(enough / self.price_unit, 2.0**62)
        cdef bint stopped = self.least_price <= goal
        with nogil:
            while stage < betas.shape[0] and not stopped:
                self.beta = betas[stage]
                self.fugacity = max(boltzmann(self.beta * self.least_cost),
                                    boltzmann(self.beta * self.most_cost))
                share = 0 if sweeps else works[stage] / self.instance.n
                for i in range(self.component_count):
                    stopped = self.stay(&self.components[i], sweeps, share, goal, budget,
                                        &mean[stage])
                    if stopped:
                        break
                stage += not stopped
        return means[:stage]

    @property
    def record(self):
        """The cost of ``smallest()``."""
        return self.least_price * self.price_unit

    def members(self):
        """The present alliance of every component."""
        inside = np.empty(self.instance.n, np.uint8)
        cdef uint8_t[::1] flag = inside
        cdef int32_t v
        for v in range(self.instance.n):
            flag[v] = self.sites[v].state
        return np.flatnonzero(inside).astype(np.int32)

    def smallest(self):
        """The cheapest alliance visited: in one component, or with seeds the union over all."""
        inside = np.zeros(self.instance.n, np.uint8)
        cdef uint8_t[::1] flag = inside
        cdef bint seeded = self.instance.c.seed_count
        cdef int32_t v, winner = 0
        cdef Site* site
        while not seeded and self.components[winner].record > self.least_price:
            winner += 1
        for v in range(self.instance.n):
            if seeded or self.label[v] == winner:
                site = &self.sites[v]
                if site.stamp == self.components[self.label[v]].records:
                    flag[v] = site.saved
                else:
                    flag[v] = site.state
        return np.flatnonzero(inside).astype(np.int32)

    cdef inline void enter(self, Component* part) noexcept nogil:
        cdef Py_ssize_t i
        self.current = part
        for i in range(SETS):
            self.sets[i].items = self.items + i * self.instance.n + part.first
            self.sets[i].size = part.filled[i]

    cdef inline void leave(self) noexcept nogil:
        cdef int32_t i
        for i in range(SETS):
            self.current.filled[i] = self.sets[i].size

    cdef int stay(self, Component* part, int64_t sweeps, double share, int64_t goal,
                  Budget budget, double* mean) except -1 nogil:
        """Add one component's mean size at the present β to ``mean``. True if the run must end."""
        cdef int64_t trials = 0, wanted = sweeps * part.count
        cdef double total = 0
        cdef bint stopped = False
        # A trial beside a hub can cost more than a whole stay. The debt is carried to the next.
        part.credit = part.credit + share * part.count if not sweeps else 0
        if not sweeps and part.credit <= 0:
            mean[0] += part.size
            return spend(budget, 1)
        self.enter(part)
        while not stopped and (trials < wanted or part.credit > 0):
            self.work = TRIAL_WORK
            if self.widest and random_bits(&self.random) & 1:
                self.try_tree()
            else:
                self.try_single()
            trials += 1
            total += part.size
            part.credit -= self.work
            stopped = spend(budget, self.work) or self.least_price <= goal
        self.leave()
        self.trials += trials
        mean[0] += total / trials
        return stopped

    cdef inline double single_rate(self) noexcept nogil:
        return self.sets[DROP_ONE].size + self.fugacity * self.sets[ADD_ONE].size

    cdef inline int32_t tree_rate(self) noexcept nogil:
        return self.sets[DROP_TREE].size + self.sets[ADD_TREE].size

    cdef void try_single(self) noexcept nogil:
        """The importance-sampled flip of one vertex, accepted with the paper's A_s."""
        cdef double before = self.single_rate()
        cdef bint drop = uniform(&self.random) * before < self.sets[DROP_ONE].size
        cdef IndexedSet* source = &self.sets[DROP_ONE if drop else ADD_ONE]
        if not source.size or (drop and self.current.size == 1):
            return
        cdef int32_t v = source.items[below(&self.random, source.size)]
        cdef double chance = uniform(&self.random), least
        if self.prices != NULL:
            chance = chance * discount(self, v) if drop else chance / discount(self, v)
            # A newcomer can stop only its neighbours from leaving, and may itself leave.
            least = max(1.0, before - self.fugacity - (self.indptr[v + 1] - self.indptr[v]))
            if not drop and chance * least >= before:
                return
        self.tree[0] = v
        self.length = 1
        if not self.toggle():  # a hub leans on it
            self.toggle()
            return
        self.settle()
        self.conclude(chance * self.single_rate() < before)

    cdef void try_tree(self) noexcept nogil:
        """The flip of a bridge or a tree, accepted with the paper's A_m.

        Adding a tree from one of its leaves is balanced against dropping it from the same leaf.
        """
        cdef int32_t before = self.tree_rate(), adders = self.sets[ADD_TREE].size, pick
        cdef double odds, chance
        if not before:
            return
        pick = below(&self.random, before)
        chance = uniform(&self.random)
        if pick < adders:
            self.tree[0] = self.sets[ADD_TREE].items[pick]
            odds = self.trace(True, chance * self.least_leaves() / before)
            if not chance * self.least_rate(before) < odds * before:
                return
            self.toggle()
        else:
            self.tree[0] = self.sets[DROP_TREE].items[pick - adders]
            if not self.gather() or self.length == self.current.size:
                return
            odds = self.trace(False, 0) if self.toggle() else REFUSED
            odds = 0 if odds == REFUSED else 1 / max(odds, 1e-300)
            if not chance * self.least_rate(before) < odds * before:
                self.toggle()
                return
        self.settle()
        self.conclude(chance * self.tree_rate() < odds * before)

    cdef inline double least_leaves(self) noexcept nogil:
        """How many of the tree's leaves can be drawn. One that only a hub leans on cannot."""
        return 2 - self.sites[self.tree[0]].hub

    cdef inline double least_rate(self, int32_t before) noexcept nogil:
        """A floor under ``tree_rate`` after the flip, which refuses most trials before settling.

        Only vertices within two steps of the tree change sets, and its leaves stay counted.
        """
        return max(self.least_leaves(), before - self.length * (1 + self.degree * self.degree))

    cdef void conclude(self, bint accepted) noexcept nogil:
        """Keep the settled flip, or take it back."""
        cdef Component* part = self.current
        cdef Site* site
        cdef int32_t i, step = 1 if self.sites[self.tree[0]].state else -1
        if not accepted:
            self.toggle()
            self.settle()
            return
        # Each vertex remembers its own part of the record, so a new one needs no O(N) copy.
        for i in range(self.length):
            site = &self.sites[self.tree[i]]
            if site.stamp != part.records:
                site.stamp, site.saved = part.records, site.state ^ MEMBER
            part.price += step * self.price(self.tree[i])
        part.size += step * self.length
        if part.price < part.record:
            if self.instance.c.seed_count:
                self.least_price -= part.record - part.price
            else:
                self.least_price = min(self.least_price, part.price)
            part.record = part.price
            part.records += 1
