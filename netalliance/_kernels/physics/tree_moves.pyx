"""The bridges and trees that annealing proposes, and the paper's weight W of each.

An induced tree flips as one if, once occupied, its neighbours in the tree lean on each
other and nobody else leans on it. A bridge is a tree that is a path. A hub can only be the leaf
that a tree starts from, so that no trial beside it reads its row.
"""
from libc.stdint cimport int32_t, int64_t, uint64_t

from netalliance._kernels.core.instance cimport Instance
from netalliance._kernels.core.rng cimport below
from netalliance._kernels.physics.flips cimport LARGEST_TREE, SEED, Flips, Load, Site

import numpy as np


cdef inline void mark(TreeMoves self, int32_t v, int32_t step) noexcept nogil:
    cdef int32_t e
    self.sites[v].touch += 2 * step
    self.work += 2 + self.indptr[v + 1] - self.indptr[v]
    for e in range(self.indptr[v], self.indptr[v + 1]):
        self.sites[self.indices[e]].touch += step


cdef inline void choose(TreeMoves self, const int32_t* candidates, int32_t found, int32_t wanted,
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


cdef inline int64_t shortfall(TreeMoves self, int32_t at) noexcept nogil:
    """The weight that ``tree[at]`` must get from its children."""
    return -self.loads[self.tree[at]].slack - (self.from_parent[at] if at else 0)


cdef (int32_t, int32_t) shortlist(TreeMoves self, int32_t at) noexcept nogil:
    """With weights: how many children ``tree[at]`` takes, and among how many in ``queue``.

    It takes the fewest that could meet its need, from those heavy enough to be among them.
    """
    cdef const int64_t* take = self.instance.c.take
    cdef const int64_t* give = self.instance.c.give
    cdef int32_t v = self.tree[at], count = 0, found = 0, e, w, i
    cdef int64_t lack = shortfall(self, at), heaviest = 0, fewest
    cdef bint forks = self.widest > 2, fits
    cdef Load* load
    for e in range(self.indptr[v], self.indptr[v + 1]):
        w = self.indices[e]
        load = &self.loads[w]
        fits = ((self.sites[w].touch == 1) & (load.slack < 0) & (take[e] > 0) & (give[e] > 0)
                & (forks | (load.slack + give[e] >= -load.heaviest)) & (self.sites[w].hub ^ 1))
        self.queue[count] = e
        count += fits
        heaviest = max(heaviest, fits * take[e])
    fewest = 1 if lack <= heaviest else (lack - 1) // max(heaviest, 1) + 1
    if fewest > (self.widest - 1 if at else 1):
        return 1, 0
    for i in range(count):
        e = self.queue[i]
        self.queue[found] = self.indices[e]
        found += take[e] >= lack - (fewest - 1) * heaviest
    return <int32_t>fewest, found


cdef inline bint leans_on_all(TreeMoves self, int32_t at, int32_t first, int32_t end,
                              int32_t found) noexcept nogil:
    """Whether ``tree[first:end]``, all from the shortlist, just meet ``tree[at]``'s need."""
    cdef int32_t v = self.tree[at], e = self.indptr[v], i = 0, child
    cdef int64_t slack = -shortfall(self, at)
    cdef int64_t lightest = self.from_parent[at] if at else self.loads[v].heaviest
    for child in range(first, end):
        while i < found and self.queue[i] != self.tree[child]:
            i += 1
        if i == found:
            return False
        i += 1
        while self.indices[e] != self.tree[child]:
            e += 1
        self.from_parent[child] = self.instance.c.give[e]
        slack += self.instance.c.take[e]
        lightest = min(lightest, self.instance.c.take[e])
    return 0 <= slack < lightest


cdef class TreeMoves(Flips):
    """``trace`` grows an empty tree from a leaf, and ``gather`` finds an occupied one."""

    def __init__(self, Instance alliance, str moves, uint64_t seed, bint balanced,
                 int32_t hub_degree):
        super().__init__(alliance, hub_degree)
        self.widest = {"single": 0, "bridge": 2, "tree": LARGEST_TREE}[moves]
        self.balanced = balanced
        self.random = seed
        self.degree = np.diff(alliance.indptr).max()

    cdef double trace(self, bint growing, double hopeless) noexcept nogil:
        """W e^(-β cost) for an empty tree, breadth first from the leaf ``tree[0]``.

        If ``growing``, the tree is drawn on the way: each vertex takes the children that it lacks
        as a uniform subset of its candidates, so W is a product of binomials. Otherwise the tree
        is already there, in the order that growth would give it. The result is ``REFUSED`` if
        growth fails or could not give that tree, or if it is sure to end below ``hopeless``.
        """
        cdef Site* sites = self.sites
        cdef int32_t* candidates = self.queue
        cdef int32_t head = 0, tail = 1, v, w, e, i, _, lacking, found
        cdef double odds = self.fugacity * discount(self, self.tree[0])
        cdef bint fading = (self.degree - 1) * self.fugacity <= 1
        mark(self, self.tree[0], 1)
        while head < tail and odds > 0:
            v = self.tree[head]
            head += 1
            if self.loads == NULL:
                lacking, found = -sites[v].slack - (head > 1), 0
                if not lacking:
                    continue
                for e in range(self.indptr[v], self.indptr[v + 1]):
                    w = self.indices[e]
                    candidates[found] = w
                    # Members never lack support, so these are empty.
                    found += ((sites[w].touch == 1) & (sites[w].slack < 0)
                              & (sites[w].slack >= -self.widest) & (sites[w].hub ^ 1))
            elif shortfall(self, head - 1) > 0:
                lacking, found = shortlist(self, head - 1)
            else:
                continue
            if found < lacking or tail + lacking > (LARGEST_TREE if growing else self.length):
                odds = REFUSED
                break
            for i in range(lacking):
                odds *= self.fugacity * (found - i) / (i + 1) if self.balanced else self.fugacity
            if fading and odds < hopeless:
                odds = REFUSED
                break
            if growing:
                choose(self, candidates, found, lacking, &self.tree[tail])
            if self.loads != NULL and not leans_on_all(self, head - 1, tail, tail + lacking, found):
                odds = REFUSED
                break
            for _ in range(lacking):
                if sites[self.tree[tail]].touch != 1:  # joined to a sibling, so not a tree
                    odds = REFUSED
                    break
                odds *= discount(self, self.tree[tail])
                mark(self, self.tree[tail], 1)
                tail += 1
        for i in range(tail):
            mark(self, self.tree[i], -1)
        if growing:
            self.length = tail
        return REFUSED if odds > 0 and tail < self.length else odds

    cdef bint gather(self) noexcept nogil:
        """Make the leaf ``tree[0]`` and all who would fall with it the tree, if they can be."""
        cdef Site* sites = self.sites
        cdef int32_t* children = self.queue
        cdef int32_t parent[LARGEST_TREE]
        cdef int32_t head = 0, tail = 1, v, w, e, i, found
        parent[0] = -1
        while head < tail:
            v = self.tree[head]
            found = 0
            self.work += 2 + self.indptr[v + 1] - self.indptr[v]
            if self.loads == NULL:
                for e in range(self.indptr[v], self.indptr[v + 1]):
                    w = self.indices[e]
                    children[found] = w
                    found += sites[w].critical & (w != parent[head])
            else:
                for e in range(self.indptr[v], self.indptr[v + 1]):
                    w = self.indices[e]
                    if self.instance.c.give[e] > self.loads[w].spare:
                        if self.instance.c.take[e] <= self.loads[v].spare:
                            return False
                        children[found] = w
                        found += w != parent[head]
            # The walk never turns back, so on a cycle it goes round until the tree is too large.
            if tail + found > LARGEST_TREE:
                return False
            for i in range(found):
                w = children[i]
                if sites[w].tight > self.widest or sites[w].state == SEED or sites[w].hub:
                    return False
                self.tree[tail], parent[tail] = w, v
                tail += 1
            head += 1
        self.length = tail
        return True
