"""Constraint weighting among connected sets: swaps that never remove a cut vertex."""
from libc.math cimport INFINITY, floor
from libc.stdint cimport int32_t, uint8_t, uint64_t

from netalliance._kernels.core.budget cimport Budget, spend
from netalliance._kernels.core.instance cimport Instance, cost_at
from netalliance._kernels.core.rng cimport below, uniform
from netalliance._kernels.local.weighting cimport ConstraintWeighting, penalty

import numpy as np

cimport cython


cdef struct BackboneParams:  # search/engines/backbone.py says what each does
    int32_t min_window, tenure
    double window_growth, steps, first_weight, memory, noise

cdef struct Place:  # a vertex of the window, or a block
    int32_t vertex, start  # ``start`` is that of its links
    int32_t moved, touching  # the step at which it last came or went, and its neighbours inside
    int32_t entered, low, cursor, parent  # of the depth-first search
    bint inside, best, cuts

cdef enum:
    SIZES = 6  # of windows

# Sums of costs that are not whole count as equal within this share.
cdef double ROUNDING = 1e-12


@cython.final
cdef class Backbone(ConstraintWeighting):
    """The search, from a connected answer to a problem in which every witness is a seed.

    It works in one *window* of nearby vertices at a time. Each component of the members outside is
    contracted to a *block*, so finding the cut vertices takes only a pass over the window. A window
    ends on its latest answer that costs no more than any before, so the search crosses plateaus.
    """

    cdef BackboneParams params
    cdef Place* places
    cdef int32_t[::1] place_of, queue, links
    # The number of the window's vertices, that number with the blocks, and the step in the window.
    cdef int32_t size, count, step
    cdef double rises

    def __init__(self, Instance instance, const int32_t[::1] members, uint64_t seed,
                 BackboneParams params, Budget budget):
        ConstraintWeighting.__init__(self, instance, seed, params.first_weight)
        self.params = params
        self.places = <Place*>self.zeros(instance.real + 1, sizeof(Place))
        self.place_of, self.queue = np.empty((2, instance.real), np.int32)
        self.links = np.empty(instance.indptr[instance.real] + 1, np.int32)
        with nogil:
            self.admit(members, budget)

    def run(self, Budget budget):
        """Search until the budget ends, and return the members.

        Each size of window gets work in proportion to 1 + the times that it has gained.
        """
        cdef double[::1] used = np.zeros(SIZES), wins = np.ones(SIZES)
        cdef double size, before, turn, first
        cdef int32_t i, chosen = 0, most = 0
        with nogil:
            while self.free.size and not spend(budget, self.work):
                size, first = self.params.min_window, INFINITY
                for i in range(SIZES):
                    turn = (used[i] + self.params.steps * size * size) / wins[i]
                    if turn < first:
                        chosen, first, most = i, turn, <int32_t>size
                    if size >= self.instance.real:
                        break
                    size *= self.params.window_growth
                before, self.work = self.spent, 0
                used[chosen] -= budget.used
                self.gather(most)
                self.contract()
                self.link()
                self.search(budget)
                used[chosen] += budget.used
                wins[chosen] += self.spent < before * (1 - ROUNDING)
        return np.flatnonzero(<uint8_t[:self.instance.n]>self.inside).astype(np.int32)

    cdef inline bint is_seed(self, int32_t v) noexcept nogil:
        return self.inside[v] and not self.free.place[v]

    cdef int32_t spread(self, int32_t v, int32_t tail, int32_t label, bint members) noexcept nogil:
        """Queue and label the neighbours of v that have no label yet, or only the members."""
        cdef int32_t e, u
        for e in range(self.indptr[v], self.indptr[v + 1]):
            u = self.indices[e]
            if u >= self.instance.real:
                break
            self.work += 1
            if self.place_of[u] < 0 and self.inside[u] >= members:
                self.place_of[u], self.queue[tail] = label, u
                tail += 1
        return tail

    cdef void gather(self, int32_t most) noexcept nogil:
        """Make a window of the vertices nearest to a random member, but for the seeds."""
        cdef int32_t v, head = 0, tail = 1
        self.place_of[:] = -1
        self.queue[0], self.size = self.free.items[below(&self.rng, self.free.size)], 0
        self.place_of[self.queue[0]] = 0
        while head < tail and self.size < most:
            v, head = self.queue[head], head + 1
            tail = self.spread(v, tail, 0, False)
            if not self.is_seed(v):
                self.places[self.size].vertex = v
                self.size += 1
        self.place_of[:] = -1
        for v in range(self.size):
            self.place_of[self.places[v].vertex] = v

    cdef void contract(self) noexcept nogil:
        cdef int32_t v, head, tail
        self.count = self.size
        self.work += 2 * self.instance.real
        for v in range(self.instance.real):
            if self.inside[v] and self.place_of[v] < 0:
                self.queue[0], self.place_of[v], head, tail = v, self.count, 0, 1
                while head < tail:
                    tail = self.spread(self.queue[head], tail, self.count, True)
                    head += 1
                self.count += 1

    cdef void link(self) noexcept nogil:
        """List each place's links once. Meanwhile ``low`` holds the last place linked to it."""
        cdef Place* places = self.places
        cdef int32_t i, j, e, v, filled = 0
        for i in range(self.count):
            places[i].low, places[i].moved = -1, -self.params.tenure - 1
            places[i].cursor = places[i].touching = 0
            places[i].inside = places[i].best = i >= self.size or self.inside[places[i].vertex]
        for i in range(self.size):
            v, places[i].start = places[i].vertex, filled
            self.work += self.indptr[v + 1] - self.indptr[v]
            for e in range(self.indptr[v], self.indptr[v + 1]):
                j = self.place_of[self.indices[e]] if self.indices[e] < self.instance.real else -1
                if j >= 0 and places[j].low != i:
                    self.links[filled], places[j].low = j, i
                    filled += 1
                    places[j].cursor += 1
                    places[i].touching += places[j].inside
        for j in range(self.size, self.count):
            places[j].start, filled = filled, filled + places[j].cursor
            places[j].cursor = places[j].start
        places[self.count].start = filled
        for i in range(self.size):
            for e in range(places[i].start, places[i + 1].start):
                if self.links[e] >= self.size:
                    self.links[places[self.links[e]].cursor] = i
                    places[self.links[e]].cursor += 1

    cdef int search(self, Budget budget) except -1 nogil:
        """Stay just below the best cost, but for the moment after each addition."""
        cdef double least = self.spent
        cdef int32_t i
        for self.step in range(<int32_t>(self.params.steps * self.size)):
            i = 0
            while i >= 0 and (self.spent >= least * (1 - ROUNDING) or not self.short.size):
                if not self.short.size and self.spent <= least * (1 + ROUNDING):
                    least = min(least, self.spent)
                    for i in range(self.size):
                        self.places[i].best = self.places[i].inside
                i = self.least_missed()
                self.flip(i)
            self.raise_weights()
            i = self.most_wanted()
            self.flip(i)
            if spend(budget, self.work) or i < 0:
                break
            self.work = 0
        for i in range(self.size):
            if self.places[i].inside != self.places[i].best:
                self.flip(i)
        self.work = 0
        return 0

    cdef void flip(self, int32_t i) noexcept nogil:
        cdef int32_t e
        if i < 0:
            return
        cdef Place* place = self.places + i
        place.inside, place.moved = not place.inside, self.step
        if place.inside:
            self.add(place.vertex)
        else:
            self.remove(place.vertex)
        for e in range(place.start, place[1].start):
            self.places[self.links[e]].touching += 2 * place.inside - 1

    cdef int32_t least_missed(self) noexcept nogil:
        """The member of the window to remove, or -1 if all are cut vertices."""
        self.find_cuts()
        return self.choose(True, False)

    cdef int32_t most_wanted(self) noexcept nogil:
        """The vertex to add beside a member, or anywhere if there is none."""
        cdef int32_t i = self.choose(False, False)
        return i if i >= 0 or self.count > self.size else self.choose(False, True)

    cdef int32_t choose(self, bint inside, bint anywhere) noexcept nogil:
        """The best flip for its cost. Ties go to the oldest, and one that is tabu comes last."""
        cdef int32_t i, v, best = -1, fresh = self.step - 1 - below(&self.rng, self.params.tenure)
        cdef bint at_random = not inside and uniform(&self.rng) < self.params.noise
        cdef double harm, least = INFINITY
        cdef Place* place
        self.work += 10 + self.size
        for i in range(self.size):
            place, v = self.places + i, self.places[i].vertex
            if place.inside != inside or (
                    place.cuts if inside else not (place.touching or anywhere)):
                continue
            harm = self.stake[v].loss - penalty(self, v) if inside else (
                penalty(self, v) - self.stake[v].gain)
            harm = uniform(&self.rng) if at_random else harm / max(
                1e-200, cost_at(self.instance.c.cost, v))
            if place.moved >= fresh:
                harm = INFINITY
            if best < 0 or harm < least or (
                    harm == least and place.moved < self.places[best].moved):
                best, least = i, harm
        return best

    cdef void find_cuts(self) noexcept nogil:
        """Tarjan's depth-first search for the cut vertices among the places that are inside."""
        cdef Place* places = self.places
        cdef const int32_t* links = &self.links[0]
        cdef int32_t i, j, root = -1, clock = 1, children = 0
        for i in range(self.count):
            places[i].entered = places[i].cuts = 0
            root = i if places[i].inside else root
        if root < 0:
            return
        i = root
        places[i].entered, places[i].low, places[i].cursor = 1, 1, places[i].start
        while True:
            if places[i].cursor < places[i + 1].start:
                j = links[places[i].cursor]
                places[i].cursor += 1
                if places[j].entered:
                    places[i].low = min(places[i].low, places[j].entered)
                elif places[j].inside:
                    clock += 1
                    places[j].entered = places[j].low = clock
                    places[j].cursor, places[j].parent, i = places[j].start, i, j
                    self.work += 4 + places[j + 1].start - places[j].start
            elif i == root:
                break
            else:
                j, i = i, places[i].parent
                places[i].cuts |= places[j].low >= places[i].entered
                places[i].low = min(places[i].low, places[j].low)
                children += i == root
        places[root].cuts = children > 1
        self.work += self.count + places[root + 1].start - places[root].start

    cdef void raise_weights(self) noexcept nogil:
        """Raise the weights of the short. Now and then, halve all the rises so far."""
        cdef int32_t i, v
        for i in range(self.short.size):
            self.reweigh(self.short.items[i], self.weight[self.short.items[i]] + 1)
        self.rises += self.short.size
        if self.rises > self.params.memory * (self.instance.n - self.instance.real):
            self.rises = 0
            self.work += self.instance.n
            for v in range(self.instance.n):
                if self.weight[v] > self.params.first_weight:
                    self.reweigh(v, floor((self.weight[v] + self.params.first_weight) / 2))
