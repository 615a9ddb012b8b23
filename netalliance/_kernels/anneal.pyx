"""The paper's Markov chain over alliances: single, bridge and tree flips for any problem.

A vertex's *slack* is its support less its need. A member *leans on* a neighbour whose weight is
more than that slack, and is *critical* if its heaviest neighbour's is. A *piece* is an induced tree
that flips as one: occupied, its neighbours in the tree lean on each other and nobody else leans on
it. A bridge is a piece that is a path. Without weights, a critical member is one with no slack.
"""
cimport cython
from libc.math cimport exp
from libc.stdint cimport int32_t, int64_t, uint8_t, uint64_t

from netalliance._kernels.budget cimport Budget, spend
from netalliance._kernels.indexed cimport IndexedSet, discard, insert
from netalliance._kernels.instance cimport Instance
from netalliance._kernels.rng cimport below, random_bits, uniform

import numpy as np


cdef enum:
    # Larger pieces are refused in both directions, so that a trial's cost does not grow with N.
    # The paper saw bridges longer than 20 only very rarely.
    LARGEST_PIECE = 64
    # The fixed cost of a trial, in the budget's units.
    TRIAL_WORK = 16

cdef enum:  # a vertex's state; a seed never flips
    EMPTY, MEMBER, SEED

cdef enum:  # the move set that holds a vertex: the paper's V(0→1), V(1→0), B(0→1) and B(1→0)
    IDLE, ADD_ONE, DROP_ONE, ADD_PIECE, DROP_PIECE, SETS

# Past this, β times a cost already decides every trial. Holding it here keeps 0 * inf out of W.
cdef double EXTREME_ENERGY = 200
# Costs that are not whole are counted in units of this share of their sum, so that none drifts.
cdef double FINEST_PRICE = 2.0**-61
# What ``trace`` returns for a piece that cannot grow.
cdef double REFUSED = -1

# The move set by state, slack (-2 or less, -1, 0, 1 or more) and those who lean (0, 1, more).
cdef uint8_t MOVE_SET[3][4][4]
for _tight in range(3):
    MOVE_SET[EMPTY][1][_tight] = ADD_PIECE
    MOVE_SET[EMPTY][2][_tight] = MOVE_SET[EMPTY][3][_tight] = ADD_ONE
MOVE_SET[MEMBER][2][0] = MOVE_SET[MEMBER][3][0] = DROP_ONE
MOVE_SET[MEMBER][2][1] = DROP_PIECE


cdef struct Site:
    int32_t slack  # with weights, in units of the heaviest: rounded down, and held within -2..1
    int32_t tight  # members who lean on it, or would if it were one
    int32_t touch  # neighbours in the piece being traced, plus 2 if it is in it; otherwise 0
    int32_t stamp  # its component's count of records when it last flipped
    uint8_t state, critical
    uint8_t saved  # its state when that record was set
    uint8_t filed, due, listed  # the move set it is in, the one it belongs in, and if it is queued


cdef struct Load:
    # What a vertex needs beside its site if there are weights.
    int64_t slack, heaviest
    int64_t spare  # the most that it can lose, up to ``heaviest``
    int64_t settled  # that, as its neighbours' ``tight`` have it


cdef struct Component:
    int32_t first, count  # its stretch of every move set's items
    int32_t size, records  # its alliance's members, and how often it has been the cheapest yet
    int64_t price, record  # of its alliance: now, and the least so far
    int32_t filled[SETS]
    double credit  # work that it may still do


cdef inline int32_t review(Site* sites, int32_t v, int32_t* queue, int32_t count) noexcept nogil:
    """Queue v if it is in the wrong move set. No branch, since none here could be predicted."""
    cdef Site* site = &sites[v]
    cdef size_t slack = min(max(site.slack, -2), 1) + 2, tight = min(site.tight, 2)
    cdef uint8_t due = MOVE_SET[site.state][slack][tight]
    cdef uint8_t fresh = (due != site.filed) & (site.listed ^ 1)
    site.due = due
    site.listed |= fresh
    queue[count] = v
    return count + fresh


cdef inline int32_t turn(Site* sites, int32_t v, int32_t* queue, int32_t count) noexcept nogil:
    """Queue v if it has become critical or ceased to be."""
    cdef Site* site = &sites[v]
    cdef uint8_t critical = (site.state != EMPTY) & (site.slack == 0)
    queue[count] = v
    count += critical != site.critical
    site.critical = critical
    return count


cdef inline int32_t shift(Site* sites, Load* loads, int32_t v, int32_t* queue,
                          int32_t count) noexcept nogil:
    """With weights: queue v if what it can spare has changed."""
    cdef Load* load = &loads[v]
    cdef int64_t outside = -<int64_t>(sites[v].state == EMPTY)  # a mask, in place of a branch
    cdef int64_t spare = min(load.slack, load.heaviest) & ~outside | load.heaviest & outside
    queue[count] = v
    count += spare != load.spare
    load.spare = spare
    return count


cdef inline int32_t coarse_slack(const Load* load) noexcept nogil:
    return (load.slack >= -load.heaviest) + (load.slack >= 0) + (load.slack >= load.heaviest) - 2


cdef inline double boltzmann(double energy) noexcept nogil:
    return exp(-min(max(energy, -EXTREME_ENERGY), EXTREME_ENERGY))


@cython.final
cdef class Chain:
    """One chain on each component of an instance that is an alliance, started with everyone in.

    ``balanced=False`` drops the weight W. That breaks detailed balance, which lets a test show
    that it would notice. If ``budget`` is over once the chain is made, the chain must not be used.
    """

    cdef readonly int64_t trials
    cdef int64_t least_price  # of ``smallest()``
    cdef const int64_t* prices  # the costs as integers; NULL if all are 1
    cdef double price_unit
    cdef Instance instance
    cdef list owned
    cdef const int32_t[::1] label
    cdef const int32_t* start
    cdef const int32_t* adjacent
    cdef Site* sites
    cdef Load* loads  # NULL without weights
    cdef Component* components
    cdef Component* current
    cdef int32_t component_count
    cdef IndexedSet sets[SETS]  # of the current component; disjoint, so they share ``place``
    cdef int32_t* items
    cdef int32_t* turned
    cdef int32_t* queue
    cdef int32_t piece[LARGEST_PIECE]
    cdef int64_t from_parent[LARGEST_PIECE]  # the weight that each vertex of the piece takes
    cdef int32_t length  # of the piece
    cdef int32_t widest  # the largest degree within a piece; 0 for single flips only
    cdef double degree  # the largest in the graph
    cdef double beta, least_cost, most_cost
    cdef double fugacity  # the largest e^(-β cost) of any vertex
    cdef bint balanced
    cdef uint64_t random
    cdef int64_t work

    def __init__(self, Instance alliance, str moves, uint64_t seed, bint balanced=True,
                 Budget budget=None):
        if budget is None:
            budget = Budget()
        cdef Py_ssize_t n = alliance.n, i
        self.instance = alliance
        self.widest = {"single": 0, "bridge": 2, "tree": LARGEST_PIECE}[moves]
        self.balanced = balanced
        self.random = seed
        self.degree = np.diff(alliance.indptr).max()
        self.start = &alliance.start[0]
        self.adjacent = &alliance.adjacent[0] if alliance.adjacent.shape[0] else NULL
        self.label = labels = alliance.components()
        if budget.over:
            return
        self.component_count = labels.max() + 1
        self.owned = []
        self.set_prices()
        if alliance.takes != NULL:
            self.loads = <Load*>self.zeros(n, sizeof(Load))
        self.sites = <Site*>self.zeros(n, sizeof(Site))
        self.components = <Component*>self.zeros(self.component_count, sizeof(Component))
        self.items = <int32_t*>self.zeros(n * SETS, sizeof(int32_t))
        self.turned = <int32_t*>self.zeros(n + 1, sizeof(int32_t))
        self.queue = <int32_t*>self.zeros(n + 1, sizeof(int32_t))
        cdef int32_t* place = <int32_t*>self.zeros(n, sizeof(int32_t))
        for i in range(SETS):
            self.sets[i].place = place
        with nogil:
            self.occupy(budget)

    cdef void* zeros(self, Py_ssize_t count, Py_ssize_t width) except NULL:
        """Memory that lives as long as the chain."""
        cdef int64_t[::1] block = np.zeros(count * width // 8 + 1, np.int64)
        self.owned.append(block)
        return &block[0]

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
        cdef Site* site
        cdef Component* part
        for v in range(n):
            if spend(budget, 1 + self.start[v + 1] - self.start[v]):
                return 0
            self.seat(v)
            self.components[self.label[v]].count += 1
            self.components[self.label[v]].price += self.price(v)
        for i in range(self.instance.seed_list.shape[0]):
            self.sites[self.instance.seed_list[i]].state = SEED
        self.least_price = self.components[0].price
        for i in range(self.component_count):
            part = &self.components[i]
            part.first, part.size, part.record, part.records = first, part.count, part.price, 1
            first += part.count
            total += part.price
            self.least_price = min(self.least_price, part.price)
        if self.instance.seed_list.shape[0]:
            self.least_price = total
        for v in range(n):
            if spend(budget, 1):
                break
            site = &self.sites[v]
            review(self.sites, v, self.queue, 0)
            site.filed, site.listed = site.due, 0
            self.enter(&self.components[self.label[v]])
            insert(&self.sets[site.filed], v)
            self.leave()
        return 0

    cdef void seat(self, int32_t v) noexcept nogil:
        """Make v a member of the full set."""
        cdef Site* site = &self.sites[v]
        cdef Load* load
        cdef int32_t e
        site.state = MEMBER
        if self.loads == NULL:
            site.slack = self.start[v + 1] - self.start[v] - self.instance.needs[v]
            site.critical = site.slack == 0
            if site.critical:
                for e in range(self.start[v], self.start[v + 1]):
                    self.sites[self.adjacent[e]].tight += 1
            return
        load = &self.loads[v]
        load.slack = -self.instance.needs[v]
        for e in range(self.start[v], self.start[v + 1]):
            load.slack += self.instance.takes[e]
            load.heaviest = max(load.heaviest, self.instance.takes[e])
        load.settled = load.spare = min(load.slack, load.heaviest)
        site.slack = coarse_slack(load)
        for e in range(self.start[v], self.start[v + 1]):
            if self.instance.takes[e] > load.spare:
                self.sites[self.adjacent[e]].tight += 1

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
        cdef bint seeded = self.instance.seed_list.shape[0]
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
                self.try_piece()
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

    cdef inline int32_t piece_rate(self) noexcept nogil:
        return self.sets[DROP_PIECE].size + self.sets[ADD_PIECE].size

    cdef inline double discount(self, int32_t v) noexcept nogil:
        """A vertex's e^(-β cost), as a share of the ``fugacity`` by which proposals are drawn."""
        if self.prices == NULL:
            return 1
        return boltzmann(self.beta * self.instance.costs[v]) / self.fugacity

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
            chance = chance * self.discount(v) if drop else chance / self.discount(v)
            # A newcomer can stop only its neighbours from leaving, and may itself leave.
            least = max(1.0, before - self.fugacity - (self.start[v + 1] - self.start[v]))
            if not drop and chance * least >= before:
                return
        self.piece[0] = v
        self.length = 1
        self.toggle()
        self.settle()
        self.conclude(chance * self.single_rate() < before)

    cdef void try_piece(self) noexcept nogil:
        """The flip of a bridge or a tree, accepted with the paper's A_m.

        Adding a piece from one of its leaves is balanced against dropping it from the same leaf.
        """
        cdef int32_t before = self.piece_rate(), adders = self.sets[ADD_PIECE].size, pick
        cdef double odds, chance
        if not before:
            return
        pick = below(&self.random, before)
        chance = uniform(&self.random)
        if pick < adders:
            self.piece[0] = self.sets[ADD_PIECE].items[pick]
            odds = self.trace(True, chance * 2 / before)
            if not chance * self.least_rate(before) < odds * before:
                return
            self.toggle()
        else:
            self.piece[0] = self.sets[DROP_PIECE].items[pick - adders]
            if not self.gather() or self.length == self.current.size:
                return
            odds = self.trace(False, 0) if self.toggle() else REFUSED
            odds = 0 if odds == REFUSED else 1 / max(odds, 1e-300)
            if not chance * self.least_rate(before) < odds * before:
                self.toggle()
                return
        self.settle()
        self.conclude(chance * self.piece_rate() < odds * before)

    cdef inline double least_rate(self, int32_t before) noexcept nogil:
        """A floor under ``piece_rate`` after the flip, which refuses most trials before settling.

        Only vertices within two steps of the piece change sets, and its leaves stay counted.
        """
        return max(2.0, before - self.length * (1 + self.degree * self.degree))

    cdef double trace(self, bint growing, double hopeless) noexcept nogil:
        """W e^(-β cost) for an empty piece, breadth first from the leaf ``piece[0]``.

        If ``growing``, the piece is drawn on the way: each vertex takes the children that it lacks
        as a uniform subset of its candidates, so W is a product of binomials. Otherwise the piece
        is already there, in the order that growth would give it. The result is ``REFUSED`` if
        growth fails or could not give that piece, or if it is sure to end below ``hopeless``.
        """
        cdef Site* sites = self.sites
        cdef int32_t* candidates = self.queue
        cdef int32_t head = 0, tail = 1, v, w, e, i, _, lacking, found
        cdef double odds = self.fugacity * self.discount(self.piece[0])
        cdef bint fading = (self.degree - 1) * self.fugacity <= 1
        self.mark(self.piece[0], 1)
        while head < tail and odds > 0:
            v = self.piece[head]
            head += 1
            if self.loads == NULL:
                lacking, found = -sites[v].slack - (head > 1), 0
                if not lacking:
                    continue
                for e in range(self.start[v], self.start[v + 1]):
                    w = self.adjacent[e]
                    candidates[found] = w
                    # Members never lack support, so these are empty.
                    found += ((sites[w].touch == 1) & (sites[w].slack < 0)
                              & (sites[w].slack >= -self.widest))
            elif self.lack(head - 1) > 0:
                lacking, found = self.shortlist(head - 1)
            else:
                continue
            if found < lacking or tail + lacking > (LARGEST_PIECE if growing else self.length):
                odds = REFUSED
                break
            for i in range(lacking):
                odds *= self.fugacity * (found - i) / (i + 1) if self.balanced else self.fugacity
            if fading and odds < hopeless:
                odds = REFUSED
                break
            if growing:
                self.choose(candidates, found, lacking, &self.piece[tail])
            if self.loads != NULL and not self.leans_on_all(head - 1, tail, tail + lacking, found):
                odds = REFUSED
                break
            for _ in range(lacking):
                if sites[self.piece[tail]].touch != 1:  # joined to a sibling, so not a tree
                    odds = REFUSED
                    break
                odds *= self.discount(self.piece[tail])
                self.mark(self.piece[tail], 1)
                tail += 1
        for i in range(tail):
            self.mark(self.piece[i], -1)
        if growing:
            self.length = tail
        return REFUSED if odds > 0 and tail < self.length else odds

    cdef (int32_t, int32_t) shortlist(self, int32_t at) noexcept nogil:
        """With weights: how many children ``piece[at]`` takes, and among how many in ``queue``.

        It takes the fewest that could meet its need, from those heavy enough to be among them.
        """
        cdef const int64_t* takes = self.instance.takes
        cdef const int64_t* gives = self.instance.gives
        cdef int32_t v = self.piece[at], count = 0, found = 0, e, w, i
        cdef int64_t lack = self.lack(at), heaviest = 0, fewest
        cdef bint forks = self.widest > 2, fits
        cdef Load* load
        for e in range(self.start[v], self.start[v + 1]):
            w = self.adjacent[e]
            load = &self.loads[w]
            fits = ((self.sites[w].touch == 1) & (load.slack < 0) & (takes[e] > 0) & (gives[e] > 0)
                    & (forks | (load.slack + gives[e] >= -load.heaviest)))
            self.queue[count] = e
            count += fits
            heaviest = max(heaviest, fits * takes[e])
        fewest = 1 if lack <= heaviest else (lack - 1) // max(heaviest, 1) + 1
        if fewest > (self.widest - 1 if at else 1):
            return 1, 0
        for i in range(count):
            e = self.queue[i]
            self.queue[found] = self.adjacent[e]
            found += takes[e] >= lack - (fewest - 1) * heaviest
        return <int32_t>fewest, found

    cdef bint leans_on_all(self, int32_t at, int32_t first, int32_t end,
                           int32_t found) noexcept nogil:
        """Whether ``piece[first:end]``, all from the shortlist, just meet ``piece[at]``'s need."""
        cdef int32_t v = self.piece[at], e = self.start[v], i = 0, child
        cdef int64_t slack = -self.lack(at)
        cdef int64_t lightest = self.from_parent[at] if at else self.loads[v].heaviest
        for child in range(first, end):
            while i < found and self.queue[i] != self.piece[child]:
                i += 1
            if i == found:
                return False
            i += 1
            while self.adjacent[e] != self.piece[child]:
                e += 1
            self.from_parent[child] = self.instance.gives[e]
            slack += self.instance.takes[e]
            lightest = min(lightest, self.instance.takes[e])
        return 0 <= slack < lightest

    cdef inline int64_t lack(self, int32_t at) noexcept nogil:
        """The weight that ``piece[at]`` must get from its children."""
        return -self.loads[self.piece[at]].slack - (self.from_parent[at] if at else 0)

    cdef inline void choose(self, const int32_t* candidates, int32_t found, int32_t wanted,
                            int32_t* chosen) noexcept nogil:
        """A uniform subset, in the candidates' order."""
        cdef int32_t i = 0
        while wanted > 1:
            if below(&self.random, found - i) < wanted:
                chosen[0] = candidates[i]
                chosen += 1
                wanted -= 1
            i += 1
        chosen[0] = candidates[i + below(&self.random, found - i)]

    cdef inline void mark(self, int32_t v, int32_t step) noexcept nogil:
        cdef int32_t e
        self.sites[v].touch += 2 * step
        self.work += 2 + self.start[v + 1] - self.start[v]
        for e in range(self.start[v], self.start[v + 1]):
            self.sites[self.adjacent[e]].touch += step

    cdef bint gather(self) noexcept nogil:
        """Make the leaf ``piece[0]`` and all who would fall with it the piece, if they can be."""
        cdef Site* sites = self.sites
        cdef int32_t* children = self.queue
        cdef int32_t parent[LARGEST_PIECE]
        cdef int32_t head = 0, tail = 1, v, w, e, i, found
        parent[0] = -1
        while head < tail:
            v = self.piece[head]
            found = 0
            self.work += 2 + self.start[v + 1] - self.start[v]
            if self.loads == NULL:
                for e in range(self.start[v], self.start[v + 1]):
                    w = self.adjacent[e]
                    children[found] = w
                    found += sites[w].critical & (w != parent[head])
            else:
                for e in range(self.start[v], self.start[v + 1]):
                    w = self.adjacent[e]
                    if self.instance.gives[e] > self.loads[w].spare:
                        if self.instance.takes[e] <= self.loads[v].spare:
                            return False
                        children[found] = w
                        found += w != parent[head]
            # The walk never turns back, so on a cycle it goes round until the piece is too large.
            if tail + found > LARGEST_PIECE:
                return False
            for i in range(found):
                w = children[i]
                if sites[w].tight > self.widest or sites[w].state == SEED:
                    return False
                self.piece[tail], parent[tail] = w, v
                tail += 1
            head += 1
        self.length = tail
        return True

    cdef bint toggle(self) noexcept nogil:
        """Flip the piece and update the slacks. False if that leaves a member short."""
        cdef Site* sites = self.sites
        cdef Site* site
        cdef Load* load
        cdef int32_t step = 1 if sites[self.piece[0]].state == EMPTY else -1, i, v, e
        cdef bint broken = False
        for i in range(self.length):
            sites[self.piece[i]].state ^= MEMBER
        for i in range(self.length):
            v = self.piece[i]
            self.work += 2 + self.start[v + 1] - self.start[v]
            if self.loads == NULL:
                for e in range(self.start[v], self.start[v + 1]):
                    site = &sites[self.adjacent[e]]
                    site.slack += step
                    broken |= (site.state != EMPTY) & (site.slack < 0)
            else:
                for e in range(self.start[v], self.start[v + 1]):
                    site, load = &sites[self.adjacent[e]], &self.loads[self.adjacent[e]]
                    load.slack += step * self.instance.gives[e]
                    site.slack = coarse_slack(load)
                    broken |= (site.state != EMPTY) & (site.slack < 0)
        return not broken

    cdef void settle(self) noexcept nogil:
        """Bring ``tight`` and the move sets up to date with a toggled piece."""
        cdef int32_t queued = self.recount() if self.loads == NULL else self.reweigh(), i, v
        cdef Site* sites = self.sites
        cdef int32_t* queue = self.queue
        cdef uint8_t filed, due
        for i in range(queued):
            v = queue[i]
            filed, due = sites[v].filed, sites[v].due
            sites[v].filed, sites[v].listed = due, 0
            discard(&self.sets[filed], v)
            insert(&self.sets[due], v)
        self.work += 2 * queued

    cdef int32_t recount(self) noexcept nogil:
        """Without weights: update ``tight``, and return how many are queued for another set."""
        cdef Site* sites = self.sites
        cdef const int32_t* start = self.start
        cdef const int32_t* adjacent = self.adjacent
        cdef int32_t* turned = self.turned
        cdef int32_t* queue = self.queue
        cdef int32_t turns = 0, queued = 0, i, v, w, e, step
        cdef int64_t visited = 0
        for i in range(self.length):
            v = self.piece[i]
            turns = turn(sites, v, turned, turns)
            queued = review(sites, v, queue, queued)
            visited += 2 + start[v + 1] - start[v]
            for e in range(start[v], start[v + 1]):
                w = adjacent[e]
                turns = turn(sites, w, turned, turns)
                queued = review(sites, w, queue, queued)
        for i in range(turns):
            v = turned[i]
            step = 2 * sites[v].critical - 1
            visited += 2 + start[v + 1] - start[v]
            for e in range(start[v], start[v + 1]):
                w = adjacent[e]
                sites[w].tight += step
                queued = review(sites, w, queue, queued)
        self.work += 2 * visited
        return queued

    cdef int32_t reweigh(self) noexcept nogil:
        """The same with weights, where a member may come to lean on some neighbours only."""
        cdef Site* sites = self.sites
        cdef Load* loads = self.loads
        cdef const int32_t* start = self.start
        cdef const int32_t* adjacent = self.adjacent
        cdef const int64_t* takes = self.instance.takes
        cdef int32_t* turned = self.turned
        cdef int32_t* queue = self.queue
        cdef int32_t turns = 0, queued = 0, i, v, w, e
        cdef int64_t visited = 0, before, spare
        for i in range(self.length):
            v = self.piece[i]
            turns = shift(sites, loads, v, turned, turns)
            queued = review(sites, v, queue, queued)
            visited += 2 + start[v + 1] - start[v]
            for e in range(start[v], start[v + 1]):
                w = adjacent[e]
                turns = shift(sites, loads, w, turned, turns)
                queued = review(sites, w, queue, queued)
        for i in range(turns):
            v = turned[i]
            before, spare = loads[v].settled, loads[v].spare
            loads[v].settled = spare
            visited += 2 + start[v + 1] - start[v]
            for e in range(start[v], start[v + 1]):
                w = adjacent[e]
                sites[w].tight += (takes[e] > spare) - (takes[e] > before)
                queued = review(sites, w, queue, queued)
        self.work += 2 * visited
        return queued

    cdef void conclude(self, bint accepted) noexcept nogil:
        """Keep the settled flip, or take it back."""
        cdef Component* part = self.current
        cdef Site* site
        cdef int32_t i, step = 1 if self.sites[self.piece[0]].state else -1
        if not accepted:
            self.toggle()
            self.settle()
            return
        # Each vertex remembers its own part of the record, so a new one needs no O(N) copy.
        for i in range(self.length):
            site = &self.sites[self.piece[i]]
            if site.stamp != part.records:
                site.stamp, site.saved = part.records, site.state ^ MEMBER
            part.price += step * self.price(self.piece[i])
        part.size += step * self.length
        if part.price < part.record:
            if self.instance.seed_list.shape[0]:
                self.least_price -= part.record - part.price
            else:
                self.least_price = min(self.least_price, part.price)
            part.record = part.price
            part.records += 1
