"""What it must still cost to connect the members at a node of the branch and bound.

A free vertex's *length* is its reduced cost, so the result adds to the relaxation's bound.
"""
from libc.math cimport INFINITY
from libc.stdint cimport int32_t, int64_t
from libc.stdlib cimport free

from netalliance._kernels.core.budget cimport Budget
from netalliance._kernels.core.growth cimport reserve
from netalliance._kernels.core.heap cimport Keyed, pop, push
from netalliance._kernels.core.instance cimport Instance, cost_at, weight_at
from netalliance._kernels.core.knapsack cimport Offer, offer, quote
from netalliance._kernels.exact.relax cimport FREE, IN, OUT, Node, affordable

import numpy as np

cdef enum:
    UNSEEN, SEEN, ROOT

# An entry of the heap is 4 * vertex + 2 * side + (whether its key includes its support).

# Around an edge with more paths of two steps than this, no short cycle is looked for.
cdef int64_t MOST_PATHS = 2000
# Each moat may cross all earlier ones, which is quadratic in the components. So no more are drawn
# once they have taken MOAT_WORK + MOAT_SEARCHES * the work of the search for the farthest.
cdef int64_t MOAT_WORK = 1_000_000, MOAT_SEARCHES = 2
# A bound is lowered by this share, which is more than its sums can be off.
cdef double ROUNDING = 1e-9


cdef class Bridge:
    """``label`` finds the members' components, and ``bound`` then prices joining them.

    ``choice`` is the first recruit on a shortest way out of the component with the fewest ways out.
    """

    def __init__(self, Instance instance):
        self.instance, self.watch = instance, Budget()
        self.memory = np.zeros(instance.n * (sizeof(Site) // 4 + 3), np.int32)
        cdef int32_t[::1] block = self.memory
        self.sites = <Site*>&block[0]
        self.order = <int32_t*>(self.sites + instance.n)
        self.roots = self.order + 2 * <int64_t>instance.n
        self.known_shares = np.zeros(instance.arcs, np.uint8)
        self.marked = np.zeros(instance.n, np.uint8)

    def __dealloc__(self):
        free(self.heap.items)
        free(self.offers)

    cdef int32_t label(self, const Node* node) noexcept nogil:
        """Count the components, and list a member of each in ``roots``."""
        cdef const int32_t* indptr = self.instance.c.indptr
        cdef int32_t i, e, u, head, tail, exits, fewest = -1
        if self.search > 1 << 30:  # before the counters wrap around
            for i in range(self.instance.n):
                self.sites[i].call = self.sites[i].ways[0].search = self.sites[i].ways[1].search = 0
            self.call = self.search = 0
        self.node, self.components = node, 0
        for i in range(node.size):
            self.sites[node.members[i]].role = UNSEEN
        for i in range(node.size):
            if self.sites[node.members[i]].role or node.members[i] >= self.instance.real:
                continue
            self.roots[self.components] = self.order[0] = node.members[i]
            self.components += 1
            self.sites[self.order[0]].role = SEEN
            head, tail, exits = 0, 1, 0
            while head < tail:
                self.work += 2 + indptr[self.order[head] + 1] - indptr[self.order[head]]
                for e in range(indptr[self.order[head]], indptr[self.order[head] + 1]):
                    u = self.instance.c.indices[e]
                    if u >= self.instance.real:
                        break
                    exits += node.state[u] == FREE
                    if node.state[u] == IN and not self.sites[u].role:
                        self.sites[u].role, self.order[tail] = SEEN, u
                        tail += 1
                head += 1
            self.sites[node.members[i]].role = ROOT
            if fewest < 0 or exits < fewest:
                fewest = exits
                self.roots[self.components - 1], self.roots[0] = self.roots[0], node.members[i]
        return self.components

    cdef double bound(self, const double* load, double rate, double room) except -1 nogil:
        """The least that joining adds to a quote at this rate. Beyond ``room`` it may be infinite.

        It is the shortest way to the farthest component, with a share of that way's support. With
        more than two components, moats around them may give more, as in dual ascent for Steiner
        trees.
        """
        cdef int32_t i, j, choice
        cdef double radius, farthest, moats = 0
        cdef int64_t began = self.work
        cdef Site* site
        self.load, self.rate = load, rate
        self.call += 1
        if self.components == 2:
            return self.meet(room) * (1 - ROUNDING)
        farthest = self.grow(self.roots[0], room, True)
        choice = self.choice
        cdef int64_t enough = self.work + MOAT_WORK + MOAT_SEARCHES * (self.work - began)
        for i in range(self.components - 1):
            if max(farthest, moats) > room or self.work > enough or self.watch.interrupted():
                break
            radius = self.grow(self.roots[i], room - moats, False)
            moats += radius
            for j in range(self.settled if radius < INFINITY else 0):
                site = self.sites + self.order[j]
                site.length = max(0.0, site.length - max(0.0, radius - site.ways[0].entry))
        self.choice = choice
        return max(farthest, moats) * (1 - ROUNDING)

    cdef double meet(self, double room) except -1 nogil:
        """The shortest way between two components, by Dijkstra's search from both."""
        cdef int32_t i, v, side, begin
        cdef double through, best = INFINITY, longest = room / (1 - ROUNDING)
        cdef Keyed next
        cdef Site* site
        self.start(self.roots[0], 0)
        self.start(self.roots[1], 1)
        while self.heap.size:
            next = pop(&self.heap)
            if 2 * next.key >= best or 2 * next.key > longest:
                break
            if self.delayed(next):
                continue
            v, side = next.vertex >> 2, next.vertex >> 1 & 1
            begin = self.expand(v, side, next.key)
            for i in range(begin, self.settled):
                v, site = self.order[i], self.sites + self.order[i]
                if site.ways[1 - side].search == self.search and self.node.state[v] == FREE:
                    through = site.ways[0].entry + site.length + site.ways[1].entry
                    through += self.support_length(v) if through < best else 0
                    if through < best:
                        best, self.choice = (
                            through, v if site.ways[0].first < 0 else site.ways[0].first)
        return best if best <= longest else INFINITY

    cdef double grow(self, int32_t source, double room, bint supported) except -1 nogil:
        """Dijkstra's search from a member, and how far it got.

        If ``supported``, lengths include a share of support, and it ends at the farthest component.
        If not, it ends at the first member that is any distance away.
        """
        cdef int32_t v, others = self.components - 1
        cdef Keyed next
        self.start(source, 0)
        while self.heap.size:
            next = pop(&self.heap)
            v = next.vertex >> 2
            if next.key * (1 - ROUNDING) > room:
                break
            if self.node.state[v] == IN:
                if self.choice < 0:
                    self.choice = self.sites[v].ways[0].first
                others -= v != source and self.sites[v].role == ROOT
                if not others or (next.key > 0 and not supported):
                    return next.key
            if not (supported and self.delayed(next)):
                self.expand(v, 0, next.key)
        return INFINITY

    cdef int start(self, int32_t source, int side) except -1 nogil:
        if not side:
            self.search += 1
            self.heap.size, self.settled, self.choice = 0, 0, -1
        self.sites[source].ways[side] = Way(0, self.search, -1)
        return push(&self.heap, self.length(source), 4 * source + 2 * side)

    cdef bint delayed(self, Keyed next) except -1 nogil:
        """Put a vertex back with its support added. Most never come far enough to need that."""
        cdef double extra = 0 if next.vertex & 1 else self.support_length(next.vertex >> 2)
        if extra > 0:
            push(&self.heap, next.key + extra, next.vertex | 1)
        return extra > 0

    cdef int32_t expand(self, int32_t v, int side, double key) except -1 nogil:
        """Reach the neighbours of v, list the new ones in ``order``, and say where those begin."""
        cdef const int32_t* indptr = self.instance.c.indptr
        cdef int32_t e, u, first = self.sites[v].ways[side].first, begin = self.settled
        self.work += 20 + indptr[v + 1] - indptr[v]
        first = v if first < 0 and self.node.state[v] == FREE else first
        for e in range(indptr[v], indptr[v + 1]):
            u = self.instance.c.indices[e]
            if u >= self.instance.real:
                break
            if self.sites[u].ways[side].search == self.search or self.node.state[u] == OUT:
                continue
            if self.node.state[u] == IN or affordable(self.node, u):
                self.sites[u].ways[side], self.order[self.settled] = Way(key, self.search, first), u
                self.settled += 1
                push(&self.heap, key + self.length(u), 4 * u + 2 * side)
        return begin

    cdef double length(self, int32_t v) noexcept nogil:
        cdef Site* site = self.sites + v
        if site.call != self.call:
            site.call, site.length, site.support = self.call, 0, 0
            if self.node.state[v] == FREE:
                site.length, site.support = cost_at(self.instance.c.cost, v), -1
                if self.load != NULL:
                    site.length = max(0.0, site.length - self.rate * self.load[v])
        return site.length

    cdef double support_length(self, int32_t v) except -1 nogil:
        """A share of the recruits that v needs off the path, if it lies on a shortest one.

        Two of its supporters may be on the path. Each other one is shared among ``sharers``.
        """
        cdef const int32_t* indptr = self.instance.c.indptr
        cdef int32_t e, u, count = 0
        cdef bint follows = False
        cdef int64_t weight, heaviest = 0, second = 0, lack = self.node.need[v] - self.node.have[v]
        # A witness may touch any number of the vertices of a path.
        if self.sites[v].support >= 0 or lack < 2 or self.instance.real < self.instance.n:
            return max(0.0, self.sites[v].support)
        self.work += 10 + 4 * <int64_t>(indptr[v + 1] - indptr[v])
        reserve(&self.offers, &self.offer_room, indptr[v + 1] - indptr[v], sizeof(Offer))
        for e in range(indptr[v], indptr[v + 1]):
            u, weight = self.instance.c.indices[e], weight_at(self.instance.c.take, e)
            if self.node.state[u] == FREE and weight:
                second, heaviest = max(second, min(heaviest, weight)), max(heaviest, weight)
                self.offers[count] = offer(
                    <double>weight, self.length(u) / self.sharers(v, e))
                count += 1
            follows |= self.node.state[u] == IN
        # With two components, only the ends of the way touch members, which are then on it.
        lack -= heaviest + (0 if follows and self.components == 2 else second)
        self.sites[v].support = max(0.0, quote(self.offers, count, <double>lack, self.node.room,
                                               0).least)
        return self.sites[v].support

    cdef int32_t sharers(self, int32_t v, int32_t e) noexcept nogil:
        """How many vertices of a shortest path through v its neighbour in slot e can touch.

        It is at most three, or there would be a shorter path. Between two components it is three
        only if the edge lies in a triangle, and two only if it lies in a cycle of four.
        """
        cdef const int32_t* indptr = self.instance.c.indptr
        cdef const int32_t* indices = self.instance.c.indices
        cdef int32_t u = indices[e], f, g, w, most = min(3, indptr[u + 1] - indptr[u]), count = 1
        cdef int64_t paths = 0
        if self.components > 2 or most == 1:
            return most
        if not self.known_shares[e]:
            for f in range(indptr[v], indptr[v + 1]):
                self.marked[indices[f]] = indices[f] != u
            for f in range(indptr[u], indptr[u + 1]):
                w = indices[f]
                paths += 1 + indptr[w + 1] - indptr[w]
                if self.marked[w] or paths > MOST_PATHS:
                    count = 3
                    break
                for g in range(indptr[w], indptr[w + 1] if w != v and count < 2 else 0):
                    count = max(count, 1 + self.marked[indices[g]])
            for f in range(indptr[v], indptr[v + 1]):
                self.marked[indices[f]] = 0
            self.known_shares[e] = min(most, count)
            self.work += min(paths, MOST_PATHS) + indptr[v + 1] - indptr[v]
        return self.known_shares[e]
