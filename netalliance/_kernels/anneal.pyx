"""The paper's Markov chain over alliances: single, bridge and tree flips for any need.

A vertex's *slack* is its support less its need, and a member with none is *critical*. A *piece* is
an induced tree that flips as one. Empty, each of its vertices lacks exactly its degree in the tree;
occupied, it is a whole connected cluster of critical members. A bridge is a piece that is a path.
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

# Past this e^-β already decides every trial, and holding β within it keeps 0 * inf out of W.
cdef double EXTREME_BETA = 200

# The move set by state, slack (-2 or less, -1, 0, 1 or more) and critical neighbours (0, 1, more).
cdef uint8_t MOVE_SET[3][4][4]
for _tight in range(3):
    MOVE_SET[EMPTY][1][_tight] = ADD_PIECE
    MOVE_SET[EMPTY][2][_tight] = MOVE_SET[EMPTY][3][_tight] = ADD_ONE
MOVE_SET[MEMBER][2][0] = MOVE_SET[MEMBER][3][0] = DROP_ONE
MOVE_SET[MEMBER][2][1] = DROP_PIECE


cdef struct Site:
    int32_t slack
    int32_t tight  # critical neighbours
    int32_t touch  # neighbours in the piece being traced, plus 2 if it is in it; otherwise 0
    int32_t stamp  # its component's record size when it last flipped
    uint8_t state, critical
    uint8_t saved  # its state when that record was set
    uint8_t filed, due, listed  # the move set it is in, the one it belongs in, and if it is queued


cdef struct Component:
    int32_t first, count  # its stretch of every move set's items
    int32_t size, record  # of its alliance: now, and the smallest so far
    int32_t filled[SETS]
    double credit  # work that it may still do


cdef inline int32_t review(Site* sites, int32_t v, int32_t* queue, int32_t count) noexcept nogil:
    """Queue v if it is in the wrong move set. No branch, since none here could be predicted."""
    cdef Site* site = &sites[v]
    cdef uint8_t due = MOVE_SET[site.state][min(max(site.slack, -2), 1) + 2][min(site.tight, 2)]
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


@cython.final
cdef class Chain:
    """One chain on each component of an instance that is an alliance, started with everyone in.

    ``weighted=False`` drops the weight W. That breaks detailed balance, which lets a test show
    that it would notice. If ``budget`` is over once the chain is made, the chain must not be used.
    """

    cdef readonly int64_t trials
    cdef readonly int32_t record  # the size of ``smallest()``
    cdef Instance instance
    cdef list owned
    cdef const int32_t[::1] label
    cdef const int32_t* start
    cdef const int32_t* adjacent
    cdef Site* sites
    cdef Component* components
    cdef Component* current
    cdef int32_t component_count
    cdef IndexedSet sets[SETS]  # of the current component; disjoint, so they share ``place``
    cdef int32_t* items
    cdef int32_t* turned
    cdef int32_t* queue
    cdef int32_t piece[LARGEST_PIECE]
    cdef int32_t length  # of the piece
    cdef int32_t widest  # the largest degree within a piece; 0 for single flips only
    cdef double degree  # the largest in the graph
    cdef double fugacity  # e^-β
    cdef bint weighted
    cdef uint64_t random
    cdef int64_t work

    def __init__(self, Instance alliance, str moves, uint64_t seed, bint weighted=True,
                 Budget budget=None):
        if budget is None:
            budget = Budget()
        cdef Py_ssize_t n = alliance.n, i
        self.instance = alliance
        self.widest = {"single": 0, "bridge": 2, "tree": LARGEST_PIECE}[moves]
        self.weighted = weighted
        self.random = seed
        self.degree = np.diff(alliance.indptr).max()
        self.start = &alliance.start[0]
        self.adjacent = &alliance.adjacent[0] if alliance.adjacent.shape[0] else NULL
        self.label = labels = alliance.components()
        if budget.over:
            return
        self.component_count = labels.max() + 1
        self.owned = []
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

    cdef int occupy(self, Budget budget) except -1 nogil:
        cdef int32_t n = self.instance.n, v, e, i, first = 0
        cdef Site* site
        cdef Component* part
        for v in range(n):
            site = &self.sites[v]
            site.state = MEMBER
            site.slack = self.start[v + 1] - self.start[v] - self.instance.needs[v]
            site.critical = site.slack == 0
            self.components[self.label[v]].count += 1
            if site.critical:
                for e in range(self.start[v], self.start[v + 1]):
                    self.sites[self.adjacent[e]].tight += 1
        for i in range(self.instance.seed_list.shape[0]):
            self.sites[self.instance.seed_list[i]].state = SEED
        self.record = n
        for i in range(self.component_count):
            part = &self.components[i]
            part.first = first
            part.size = part.record = part.count
            first += part.count
            if not self.instance.seed_list.shape[0]:
                self.record = min(self.record, part.count)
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

    def run(self, const double[::1] betas, Budget budget, int64_t sweeps=0,
            const double[::1] works=None, int32_t enough=0):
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
        cdef bint stopped = self.record <= enough
        with nogil:
            while stage < betas.shape[0] and not stopped:
                self.fugacity = exp(-min(max(betas[stage], -EXTREME_BETA), EXTREME_BETA))
                share = 0 if sweeps else works[stage] / self.instance.n
                for i in range(self.component_count):
                    stopped = self.stay(&self.components[i], sweeps, share, enough, budget,
                                        &mean[stage])
                    if stopped:
                        break
                stage += not stopped
        return means[:stage]

    def members(self):
        """The present alliance of every component."""
        inside = np.empty(self.instance.n, np.uint8)
        cdef uint8_t[::1] flag = inside
        cdef int32_t v
        for v in range(self.instance.n):
            flag[v] = self.sites[v].state
        return np.flatnonzero(inside).astype(np.int32)

    def smallest(self):
        """The smallest alliance visited: in one component, or with seeds the union over all."""
        inside = np.zeros(self.instance.n, np.uint8)
        cdef uint8_t[::1] flag = inside
        cdef bint seeded = self.instance.seed_list.shape[0]
        cdef int32_t v, winner = 0
        cdef Site* site
        while not seeded and self.components[winner].record > self.record:
            winner += 1
        for v in range(self.instance.n):
            if seeded or self.label[v] == winner:
                site = &self.sites[v]
                if site.stamp == self.components[self.label[v]].record:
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

    cdef int stay(self, Component* part, int64_t sweeps, double share, int32_t enough,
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
            stopped = spend(budget, self.work) or self.record <= enough
        self.leave()
        self.trials += trials
        mean[0] += total / trials
        return stopped

    cdef inline double single_rate(self) noexcept nogil:
        return self.sets[DROP_ONE].size + self.fugacity * self.sets[ADD_ONE].size

    cdef inline int32_t piece_rate(self) noexcept nogil:
        return self.sets[DROP_PIECE].size + self.sets[ADD_PIECE].size

    cdef void try_single(self) noexcept nogil:
        """The importance-sampled flip of one vertex, accepted with the paper's A_s."""
        cdef double before = self.single_rate()
        cdef bint drop = uniform(&self.random) * before < self.sets[DROP_ONE].size
        cdef IndexedSet* source = &self.sets[DROP_ONE if drop else ADD_ONE]
        if not source.size or (drop and self.current.size == 1):
            return
        self.piece[0] = source.items[below(&self.random, source.size)]
        self.length = 1
        self.toggle()
        self.settle()
        self.conclude(uniform(&self.random) * self.single_rate() < before)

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
            odds = 1 / max(self.trace(False, 0), 1e-300) if self.toggle() else 0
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
        """W e^(-β length) for an empty piece, breadth first from the leaf ``piece[0]``.

        If ``growing``, the piece is drawn on the way: each vertex takes the children that it lacks
        as a uniform subset of its candidates, so W is a product of binomials. The result is 0 if
        that fails, or is sure to end below ``hopeless``. Otherwise the piece is already there, in
        the order that growth would give it.
        """
        cdef Site* sites = self.sites
        cdef int32_t* candidates = self.queue
        cdef int32_t head = 0, tail = 1, v, w, e, i, _, lacking, found
        cdef double odds = self.fugacity
        cdef bint fading = (self.degree - 1) * self.fugacity <= 1
        self.mark(self.piece[0], 1)
        while head < tail and odds > 0:
            v = self.piece[head]
            lacking = -sites[v].slack - (head > 0)
            head += 1
            if not lacking:
                continue
            found = 0
            for e in range(self.start[v], self.start[v + 1]):
                w = self.adjacent[e]
                candidates[found] = w
                # Members never lack support, so these are empty.
                found += ((sites[w].touch == 1) & (sites[w].slack < 0)
                          & (sites[w].slack >= -self.widest))
            if found < lacking or tail + lacking > LARGEST_PIECE:
                odds = 0
                break
            for i in range(lacking):
                odds *= self.fugacity * (found - i) / (i + 1) if self.weighted else self.fugacity
            if fading and odds < hopeless:
                odds = 0
                break
            if growing:
                self.choose(candidates, found, lacking, &self.piece[tail])
            for _ in range(lacking):
                if sites[self.piece[tail]].touch != 1:  # joined to a sibling, so not a tree
                    odds = 0
                    break
                self.mark(self.piece[tail], 1)
                tail += 1
        for i in range(tail):
            self.mark(self.piece[i], -1)
        if growing:
            self.length = tail
        return odds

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
        """Make the critical cluster of the leaf ``piece[0]`` the piece, if it can be one."""
        cdef Site* sites = self.sites
        cdef int32_t* children = self.queue
        cdef int32_t parent[LARGEST_PIECE]
        cdef int32_t head = 0, tail = 1, v, w, e, i, found
        parent[0] = -1
        while head < tail:
            v = self.piece[head]
            found = 0
            self.work += 2 + self.start[v + 1] - self.start[v]
            for e in range(self.start[v], self.start[v + 1]):
                w = self.adjacent[e]
                children[found] = w
                found += sites[w].critical & (w != parent[head])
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
        cdef int32_t step = 1 if sites[self.piece[0]].state == EMPTY else -1, i, v, e
        cdef bint broken = False
        for i in range(self.length):
            sites[self.piece[i]].state ^= MEMBER
        for i in range(self.length):
            v = self.piece[i]
            self.work += 2 + self.start[v + 1] - self.start[v]
            for e in range(self.start[v], self.start[v + 1]):
                site = &sites[self.adjacent[e]]
                site.slack += step
                broken |= (site.state != EMPTY) & (site.slack < 0)
        return not broken

    cdef void settle(self) noexcept nogil:
        """Bring the critical counts and the move sets up to date with a toggled piece."""
        cdef Site* sites = self.sites
        cdef Site* site
        cdef const int32_t* start = self.start
        cdef const int32_t* adjacent = self.adjacent
        cdef int32_t* turned = self.turned
        cdef int32_t* queue = self.queue
        cdef int32_t turns = 0, queued = 0, i, v, e, step
        cdef int64_t visited = 0
        for i in range(self.length):
            v = self.piece[i]
            turns = turn(sites, v, turned, turns)
            queued = review(sites, v, queue, queued)
            visited += 2 + start[v + 1] - start[v]
            for e in range(start[v], start[v + 1]):
                turns = turn(sites, adjacent[e], turned, turns)
                queued = review(sites, adjacent[e], queue, queued)
        for i in range(turns):
            v = turned[i]
            step = 2 * sites[v].critical - 1
            visited += 2 + start[v + 1] - start[v]
            for e in range(start[v], start[v + 1]):
                sites[adjacent[e]].tight += step
                queued = review(sites, adjacent[e], queue, queued)
        for i in range(queued):
            v = queue[i]
            site = &sites[v]
            discard(&self.sets[site.filed], v)
            insert(&self.sets[site.due], v)
            site.filed, site.listed = site.due, 0
        self.work += 2 * (visited + queued)

    cdef void conclude(self, bint accepted) noexcept nogil:
        """Keep the settled flip, or take it back."""
        cdef Component* part = self.current
        cdef Site* site
        cdef int32_t i
        if not accepted:
            self.toggle()
            self.settle()
            return
        # Each vertex remembers its own part of the record, so a new one needs no O(N) copy.
        for i in range(self.length):
            site = &self.sites[self.piece[i]]
            if site.stamp != part.record:
                site.stamp, site.saved = part.record, site.state ^ MEMBER
        part.size += self.length if self.sites[self.piece[0]].state else -self.length
        if part.size < part.record:
            if self.instance.seed_list.shape[0]:
                self.record -= part.record - part.size
            else:
                self.record = min(self.record, part.size)
            part.record = part.size
