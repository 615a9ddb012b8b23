"""An alliance whose vertices flip, and the paper's sets of those that may flip next.

A vertex's *slack* is its support less its need. A member *leans on* a neighbour whose weight is
more than that slack, and is *critical* if its heaviest neighbour's is. Without weights, a critical
member is one with no slack. A flip changes the sets only within two steps of itself.

A *hub* that became critical would move all its neighbours to other sets, at nearly every flip
beside it. So the sets ignore what hubs lean on, and a flip that leaves one short is refused.
"""
from libc.stdint cimport int32_t, int64_t, uint8_t

from netalliance._kernels.core.indexed cimport discard, insert
from netalliance._kernels.core.instance cimport Instance

import numpy as np

# The move set by state, slack (-2 or less, -1, 0, 1 or more) and those who lean (0, 1, more).
cdef uint8_t MOVE_SET[3][4][4]
for _tight in range(3):
    MOVE_SET[EMPTY][1][_tight] = ADD_TREE
    MOVE_SET[EMPTY][2][_tight] = MOVE_SET[EMPTY][3][_tight] = ADD_ONE
MOVE_SET[MEMBER][2][0] = MOVE_SET[MEMBER][3][0] = DROP_ONE
MOVE_SET[MEMBER][2][1] = DROP_TREE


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
    count += (critical != site.critical) & (site.hub ^ 1)
    site.critical = critical
    return count


cdef inline int32_t shift(Site* sites, Load* loads, int32_t v, int32_t* queue,
                          int32_t count) noexcept nogil:
    """With weights: queue v if what it can spare has changed."""
    cdef Load* load = &loads[v]
    cdef int64_t outside = -<int64_t>(sites[v].state == EMPTY)  # a mask, in place of a branch
    cdef int64_t spare = min(load.slack, load.heaviest) & ~outside | load.heaviest & outside
    queue[count] = v
    count += (spare != load.spare) & (sites[v].hub ^ 1)
    load.spare = spare
    return count


cdef inline int32_t coarse_slack(const Load* load) noexcept nogil:
    return (load.slack >= -load.heaviest) + (load.slack >= 0) + (load.slack >= load.heaviest) - 2


cdef int32_t recount(Flips self) noexcept nogil:
    """Without weights: update ``tight``, and return how many are queued for another set."""
    cdef Site* sites = self.sites
    cdef const int32_t* indptr = self.indptr
    cdef const int32_t* indices = self.indices
    cdef int32_t* turned = self.turned
    cdef int32_t* queue = self.queue
    cdef int32_t turns = 0, queued = 0, i, v, w, e, step
    cdef int64_t visited = 0
    for i in range(self.length):
        v = self.tree[i]
        turns = turn(sites, v, turned, turns)
        queued = review(sites, v, queue, queued)
        visited += 2 + indptr[v + 1] - indptr[v]
        for e in range(indptr[v], indptr[v + 1]):
            w = indices[e]
            turns = turn(sites, w, turned, turns)
            queued = review(sites, w, queue, queued)
    for i in range(turns):
        v = turned[i]
        step = 2 * sites[v].critical - 1
        visited += 2 + indptr[v + 1] - indptr[v]
        for e in range(indptr[v], indptr[v + 1]):
            w = indices[e]
            sites[w].tight += step
            queued = review(sites, w, queue, queued)
    self.work += 2 * visited
    return queued


cdef int32_t reweigh(Flips self) noexcept nogil:
    """The same with weights, where a member may come to lean on some neighbours only."""
    cdef Site* sites = self.sites
    cdef Load* loads = self.loads
    cdef const int32_t* indptr = self.indptr
    cdef const int32_t* indices = self.indices
    cdef const int64_t* take = self.instance.c.take
    cdef int32_t* turned = self.turned
    cdef int32_t* queue = self.queue
    cdef int32_t turns = 0, queued = 0, i, v, w, e
    cdef int64_t visited = 0, before, spare
    for i in range(self.length):
        v = self.tree[i]
        turns = shift(sites, loads, v, turned, turns)
        queued = review(sites, v, queue, queued)
        visited += 2 + indptr[v + 1] - indptr[v]
        for e in range(indptr[v], indptr[v + 1]):
            w = indices[e]
            turns = shift(sites, loads, w, turned, turns)
            queued = review(sites, w, queue, queued)
    for i in range(turns):
        v = turned[i]
        before, spare = loads[v].settled, loads[v].spare
        loads[v].settled = spare
        visited += 2 + indptr[v + 1] - indptr[v]
        for e in range(indptr[v], indptr[v + 1]):
            w = indices[e]
            sites[w].tight += (take[e] > spare) - (take[e] > before)
            queued = review(sites, w, queue, queued)
    self.work += 2 * visited
    return queued


cdef class Flips:
    """To fill it: ``allocate``, ``seat`` every vertex, and then ``enrol`` every vertex."""

    def __init__(self, Instance alliance, int32_t hub_degree):
        self.instance, self.owned, self.hub_degree = alliance, [], hub_degree
        self.indptr = alliance.c.indptr
        self.indices = alliance.c.indices

    cdef allocate(self):
        cdef Py_ssize_t n = self.instance.n, i
        if self.instance.c.take != NULL:
            self.loads = <Load*>self.zeros(n, sizeof(Load))
        self.sites = <Site*>self.zeros(n, sizeof(Site))
        self.turned = <int32_t*>self.zeros(n + 1, sizeof(int32_t))
        self.queue = <int32_t*>self.zeros(n + 1, sizeof(int32_t))
        cdef int32_t* place = <int32_t*>self.zeros(n, sizeof(int32_t))
        for i in range(SETS):
            self.sets[i].place = place

    cdef void* zeros(self, Py_ssize_t count, Py_ssize_t width) except NULL:
        """Memory that lives as long as this object."""
        cdef int64_t[::1] block = np.zeros(count * width // 8 + 1, np.int64)
        self.owned.append(block)
        return &block[0]

    cdef void seat(self, int32_t v) noexcept nogil:
        """Make v a member of the full set."""
        cdef Site* site = &self.sites[v]
        cdef Load* load
        cdef int32_t e
        site.state, site.hub = MEMBER, self.indptr[v + 1] - self.indptr[v] > self.hub_degree
        if self.loads == NULL:
            site.slack = self.indptr[v + 1] - self.indptr[v] - self.instance.c.need[v]
            site.critical = site.slack == 0
            if site.critical and not site.hub:
                for e in range(self.indptr[v], self.indptr[v + 1]):
                    self.sites[self.indices[e]].tight += 1
            return
        load = &self.loads[v]
        load.slack = -self.instance.c.need[v]
        for e in range(self.indptr[v], self.indptr[v + 1]):
            load.slack += self.instance.c.take[e]
            load.heaviest = max(load.heaviest, self.instance.c.take[e])
        load.settled = load.spare = min(load.slack, load.heaviest)
        site.slack = coarse_slack(load)
        for e in range(self.indptr[v], self.indptr[v + 1]):
            if self.instance.c.take[e] > load.spare and not site.hub:
                self.sites[self.indices[e]].tight += 1

    cdef void enrol(self, int32_t v) noexcept nogil:
        """Put v in its first move set."""
        cdef Site* site = &self.sites[v]
        review(self.sites, v, self.queue, 0)
        site.filed, site.listed = site.due, 0
        insert(&self.sets[site.filed], v)

    cdef bint toggle(self) noexcept nogil:
        """Flip the tree and update the slacks. False if that leaves a member short."""
        cdef Site* sites = self.sites
        cdef Site* site
        cdef Load* load
        cdef int32_t step = 1 if sites[self.tree[0]].state == EMPTY else -1, i, v, e
        cdef bint broken = False
        for i in range(self.length):
            sites[self.tree[i]].state ^= MEMBER
        for i in range(self.length):
            v = self.tree[i]
            self.work += 2 + self.indptr[v + 1] - self.indptr[v]
            if self.loads == NULL:
                for e in range(self.indptr[v], self.indptr[v + 1]):
                    site = &sites[self.indices[e]]
                    site.slack += step
                    broken |= (site.state != EMPTY) & (site.slack < 0)
            else:
                for e in range(self.indptr[v], self.indptr[v + 1]):
                    site, load = &sites[self.indices[e]], &self.loads[self.indices[e]]
                    load.slack += step * self.instance.c.give[e]
                    site.slack = coarse_slack(load)
                    broken |= (site.state != EMPTY) & (site.slack < 0)
        return not broken

    cdef void settle(self) noexcept nogil:
        """Bring ``tight`` and the move sets up to date with a toggled tree."""
        cdef int32_t queued = recount(self) if self.loads == NULL else reweigh(self), i, v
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
