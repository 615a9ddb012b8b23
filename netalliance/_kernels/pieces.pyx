"""The bridges and trees that annealing proposes, and the paper's weight W of each.

A *piece* is an induced tree that flips as one: occupied, its neighbours in the tree lean on each
other and nobody else leans on it. A bridge is a piece that is a path.
"""
from libc.stdint cimport int32_t, int64_t, uint64_t

from netalliance._kernels.flips cimport LARGEST_PIECE, SEED, Flips, Load, Site
from netalliance._kernels.instance cimport Instance
from netalliance._kernels.rng cimport below

import numpy as np


cdef inline void mark(Pieces self, int32_t v, int32_t step) noexcept nogil:
    cdef int32_t e
    self.sites[v].touch += 2 * step
    self.work += 2 + self.start[v + 1] - self.start[v]
    for e in range(self.start[v], self.start[v + 1]):
        self.sites[self.adjacent[e]].touch += step


cdef inline void choose(Pieces self, const int32_t* candidates, int32_t found, int32_t wanted,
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


cdef inline int64_t shortfall(Pieces self, int32_t at) noexcept nogil:
    """The weight that ``piece[at]`` must get from its children."""
    return -self.loads[self.piece[at]].slack - (self.from_parent[at] if at else 0)


cdef (int32_t, int32_t) shortlist(Pieces self, int32_t at) noexcept nogil:
    """With weights: how many children ``piece[at]`` takes, and among how many in ``queue``.

    It takes the fewest that could meet its need, from those heavy enough to be among them.
    """
    cdef const int64_t* takes = self.instance.takes
    cdef const int64_t* gives = self.instance.gives
    cdef int32_t v = self.piece[at], count = 0, found = 0, e, w, i
    cdef int64_t lack = shortfall(self, at), heaviest = 0, fewest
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


cdef inline bint leans_on_all(Pieces self, int32_t at, int32_t first, int32_t end,
                              int32_t found) noexcept nogil:
    """Whether ``piece[first:end]``, all from the shortlist, just meet ``piece[at]``'s need."""
    cdef int32_t v = self.piece[at], e = self.start[v], i = 0, child
    cdef int64_t slack = -shortfall(self, at)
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


cdef class Pieces(Flips):
    """``trace`` grows an empty piece from a leaf, and ``gather`` finds an occupied one."""

    def __init__(self, Instance alliance, str moves, uint64_t seed, bint balanced):
        super().__init__(alliance)
        self.widest = {"single": 0, "bridge": 2, "tree": LARGEST_PIECE}[moves]
        self.balanced = balanced
        self.random = seed
        self.degree = np.diff(alliance.indptr).max()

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
        cdef double odds = self.fugacity * discount(self, self.piece[0])
        cdef bint fading = (self.degree - 1) * self.fugacity <= 1
        mark(self, self.piece[0], 1)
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
            elif shortfall(self, head - 1) > 0:
                lacking, found = shortlist(self, head - 1)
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
                choose(self, candidates, found, lacking, &self.piece[tail])
            if self.loads != NULL and not leans_on_all(self, head - 1, tail, tail + lacking, found):
                odds = REFUSED
                break
            for _ in range(lacking):
                if sites[self.piece[tail]].touch != 1:  # joined to a sibling, so not a tree
                    odds = REFUSED
                    break
                odds *= discount(self, self.piece[tail])
                mark(self, self.piece[tail], 1)
                tail += 1
        for i in range(tail):
            mark(self, self.piece[i], -1)
        if growing:
            self.length = tail
        return REFUSED if odds > 0 and tail < self.length else odds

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
