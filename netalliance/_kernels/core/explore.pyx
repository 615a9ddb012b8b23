"""Walks outward from given vertices: a diffusion, a flow to likely recruits, and short cycles."""
from libc.math cimport pow, powf
from libc.stdint cimport int32_t, int64_t, uint8_t

from netalliance._kernels.core.budget cimport Budget, demand, spend
from netalliance._kernels.core.instance cimport Instance, weight_at
from netalliance._kernels.core.peel cimport Peeler

import numpy as np

from netalliance._kernels.core.ordering import ascending

# A float32 diffusion has nothing left to tell below this.
cdef float FAINTEST = 1e-30
# Burdens stay within this factor of the sources', so that none is zero.
cdef double LIGHTEST = 1e-5


cdef class Visit:
    """The vertices met so far, in ``order[:count]``. Its work grows with them, and not with n."""

    cdef Instance instance
    cdef object rows
    cdef int32_t[::1] seen, order
    cdef int32_t count, first

    def __init__(self, Instance instance, const int32_t[::1] sources):
        cdef const int32_t[::1] excluded = instance.excluded
        cdef int32_t i
        self.instance = instance
        self.seen, self.order = self.rows = instance.borrow(), instance.borrow()
        for i in range(excluded.shape[0]):
            meet(self, excluded[i])
        self.first = self.count
        for i in range(sources.shape[0]):
            meet(self, sources[i])

    cdef object close(self):
        """Those met, without the excluded."""
        everyone = np.array(self.order[:self.count])
        self.rows[0][everyone] = self.rows[1][:self.count] = 0
        for row in self.rows:
            self.instance.give_back(row)
        return everyone[self.first:]


cdef inline void meet(Visit visit, int32_t v) noexcept nogil:
    if not visit.seen[v]:
        visit.order[visit.count] = v
        visit.count += 1
        visit.seen[v] = visit.count


def diffuse(Instance instance, const int32_t[::1] sources, double cap, int32_t count,
            Budget budget, float power=1):
    """Vertices by closeness to the sources, nearest first: at least ``count``, if so many are near.

    Closeness is the mass that has passed a vertex along the support, over this power of its burden.
    It is found by pushing residuals, as Andersen, Chung and Lang (2006) do for PageRank. The burden
    is the least cost scaled up from the need to the total, which in a plain instance is the degree.
    Those whose least cost is above the cap absorb what reaches them.
    """
    cdef Visit visit = Visit(instance, sources)
    rows = instance.borrow(), instance.borrow(), instance.borrow()
    cdef float[::1] score = rows[0].view(np.float32), residual = rows[1].view(np.float32)
    cdef float[::1] burden = rows[2].view(np.float32)
    cdef int32_t i, e, v, u, at, known = visit.first, pushed = 0
    cdef float threshold = 0.5, share
    cdef double total, scale = max(instance.least_cost[sources].mean(), 1e-300)
    cdef const int64_t* take = instance.c.take
    with nogil:
        # All three arrays are by order of meeting. A residual is mass, and so is a score.
        for i in range(visit.first, visit.count):
            residual[i] = _burden(instance, visit.order[i], scale)
        while pushed < min(count, visit.count - visit.first) and threshold > FAINTEST:
            i = visit.first - 1
            while i + 1 < visit.count:
                i += 1
                if i == known:
                    burden[i], known = _burden(instance, visit.order[i], scale), i + 1
                if residual[i] <= threshold * burden[i]:
                    continue
                v = visit.order[i]
                total = instance.c.indptr[v + 1] - instance.c.indptr[v]
                demand(budget, 4 + <int64_t>total)
                if take != NULL:
                    total = 0
                    for e in range(instance.c.indptr[v], instance.c.indptr[v + 1]):
                        total += take[e]
                pushed += score[i] == 0
                score[i] += residual[i]
                share, residual[i] = residual[i] / max(total, 1.0), 0
                for e in range(instance.c.indptr[v], instance.c.indptr[v + 1]):
                    u = instance.c.indices[e]
                    at = visit.seen[u]
                    if not at:
                        if instance.c.least_cost[u] > cap or not weight_at(take, e):
                            continue
                        meet(visit, u)
                        at = visit.count
                    residual[at - 1] += share * weight_at(take, e)
            demand(budget, visit.count // 2)
            threshold *= 0.5
        for i in range(visit.first, visit.count):
            if i >= known:
                burden[i] = _burden(instance, visit.order[i], scale)
            score[i] = -(score[i] + residual[i]) / powf(burden[i], power)
        demand(budget, 10 * <int64_t>visit.count)
    rank = ascending(score[visit.first:visit.count])
    for row in rows:
        row[:visit.count] = 0
        instance.give_back(row)
    return visit.close()[rank]


cdef inline float _burden(Instance instance, int32_t v, double scale) noexcept nogil:
    cdef double total = instance.c.indptr[v + 1] - instance.c.indptr[v], typical = 1
    cdef int32_t e
    if instance.c.take != NULL:
        total, typical = 0, instance.c.typical[v]
        for e in range(instance.c.indptr[v], instance.c.indptr[v + 1]):
            total += instance.c.take[e]
    total = instance.c.least_cost[v] * max(total, typical) / (instance.c.need[v] + typical)
    return max(LIGHTEST, min(1 / LIGHTEST, total / scale))


def flow(Instance instance, const int32_t[::1] sources, estimate, const float[::1] chances,
         int32_t steps, double fading, double growth, double cap, double faint, Budget budget):
    """The vertices that a walk along the likely recruits reaches, and how often it visits each.

    A vertex divides what reaches it among its supporters, by ``chances[255 + the level of the offer
    - the level of its cut]`` in the ``Estimate``, and multiplies it by ``recruits ** growth``. The
    whole then shrinks by ``fading`` in each step. A vertex passes nothing on while it holds less
    than the share ``faint``, which keeps the walk local. It avoids those whose least cost is above
    the cap.
    """
    cdef const uint8_t[::1] levels = estimate.levels
    cdef const uint8_t[:, ::1] cuts = estimate.cuts
    cdef const float[::1] recruits = estimate.recruits
    cdef Visit visit = Visit(instance, sources)
    rows = instance.borrow(), instance.borrow(), instance.borrow(), instance.borrow()
    cdef float[::1] visited = rows[0].view(np.float32), here = rows[1].view(np.float32)
    cdef float[::1] there = rows[2].view(np.float32), factor = rows[3].view(np.float32)
    cdef const int64_t* take = instance.c.take
    cdef const int32_t* indices = instance.c.indices
    cdef int32_t i, e, v, u, at, first, end, starts = visit.count
    cdef const float* chance
    cdef float share, total, mass = 1
    with nogil:
        # All four arrays are by order of meeting. A source has no recruiter, so it needs one more.
        for i in range(visit.first, starts):
            visited[i] = here[i] = 1.0 / (starts - visit.first)
        for _ in range(steps):
            for i in range(visit.first, visit.count):
                if here[i] <= faint * mass:
                    continue
                v = visit.order[i]
                first, end = instance.c.indptr[v], instance.c.indptr[v + 1]
                share, here[i] = here[i], 0
                if recruits[v] <= 0 and i >= starts:
                    continue
                demand(budget, 6 + end - first)
                chance = &chances[255 - cuts[v, i < starts]]
                if not factor[i]:
                    total = FAINTEST
                    for e in range(first, end):
                        total += chance[levels[e]] * weight_at(take, e)
                    factor[i] = pow(recruits[v] + (i < starts), growth) / total
                share *= factor[i]
                for e in range(first, end):
                    u = indices[e]
                    at = visit.seen[u]
                    if not at:
                        if instance.c.least_cost[u] > cap or not weight_at(take, e):
                            continue
                        meet(visit, u)
                        at = visit.count
                    there[at - 1] += share * chance[levels[e]] * weight_at(take, e)
            total = 0
            for i in range(visit.first, visit.count):
                total += there[i]
            if total <= FAINTEST:
                break
            share = mass / total
            for i in range(visit.first, visit.count):
                visited[i] += share * there[i]
                here[i], there[i] = fading * (here[i] + share * there[i]), 0
            mass *= fading
            demand(budget, visit.count)
    often = np.array(visited[visit.first:visit.count])
    for row in rows:
        row[:visit.count] = 0
        instance.give_back(row)
    return visit.close(), often


def average(Instance instance, const float[::1] values, Budget budget):
    """Each vertex's mean of its supporters' values, by their weights: one step of a random walk."""
    cdef const int32_t* indptr = instance.c.indptr
    cdef const int32_t* indices = instance.c.indices
    cdef const int64_t* take = instance.c.take
    means = np.empty(instance.n, np.float32)
    cdef float[::1] mean = means
    cdef int32_t v, e
    cdef int64_t total
    cdef float amount
    with nogil:
        for v in range(instance.n):
            amount, total = 0, 0
            for e in range(indptr[v], indptr[v + 1]):
                amount += <float>weight_at(take, e) * values[indices[e]]
                total += weight_at(take, e)
            mean[v] = amount / max(1, total)
            demand(budget, 2 + (indptr[v + 1] - indptr[v]) // 2)
    return means


def visits(Instance instance, const int32_t[::1] sources, int32_t steps, Budget budget):
    """How often a walk of so many steps from the sources, along the support, visits each vertex."""
    cdef const int32_t* indptr = instance.c.indptr
    cdef const int32_t* indices = instance.c.indices
    cdef const int64_t* take = instance.c.take
    rows = np.zeros((3, instance.n), np.float32)
    rows[1, sources] = 1
    cdef float[:, ::1] row = rows
    cdef float* visited = &row[0, 0]
    cdef float* here = &row[1, 0]
    cdef float* there = &row[2, 0]
    cdef const int64_t[::1] total = instance.totals()
    cdef int32_t v, e
    cdef float share
    with nogil:
        for _ in range(steps):
            for v in range(instance.n):
                if here[v] > FAINTEST and total[v]:
                    share = here[v] / total[v]
                    demand(budget, 2 + (indptr[v + 1] - indptr[v]) // 3)
                    for e in range(indptr[v], indptr[v + 1]):
                        there[indices[e]] += share * weight_at(take, e)
            for v in range(instance.n):
                visited[v] += there[v]
                here[v], there[v] = there[v], 0
            demand(budget, instance.n // 2)
    return rows[0]


def short_cycles(Instance instance, int32_t arcs, int32_t stride, Budget budget):
    """For one vertex in ``stride``, how likely two walks from it are to meet. The rest get 0.

    The walks never step back, and go as far as a breadth-first search does in so many arcs.
    """
    cdef const int32_t* indptr = instance.c.indptr
    cdef const int32_t* indices = instance.c.indices
    scores = np.zeros(instance.n, np.float32)
    cdef float[::1] score = scores, chance = np.empty(arcs + 2, np.float32)
    cdef int32_t[::1] place = np.zeros(instance.n, np.int32)
    cdef int32_t[::1] queue = np.empty(arcs + 2, np.int32), parent = np.empty_like(queue)
    cdef int32_t root = 0, v, u, e, head, tail, left, degree
    cdef float step
    with nogil:
        while root < instance.n:
            queue[1], parent[1], chance[1], place[root] = root, -1, 1, 1
            head, tail, left = 1, 2, arcs
            while head < tail and left:
                v = queue[head]
                degree = indptr[v + 1] - indptr[v]
                step = chance[head] / max(1, degree - 1)
                for e in range(indptr[v], indptr[v] + (degree if degree <= left else 0)):
                    u = indices[e]
                    if not place[u]:
                        queue[tail], parent[tail], chance[tail], place[u] = u, v, step, tail
                        tail += 1
                    elif place[u] > head and u != parent[head]:
                        score[root] += step * chance[place[u]]
                left -= degree if degree <= left else 1
                head += 1
            for e in range(1, tail):
                place[queue[e]] = 0
            demand(budget, 2 * (arcs - left) + 10)
            root += min(stride, instance.n - root)
    return scores


def triangle_share(Instance instance, int32_t samples):
    """The share of edges that lie in a triangle, among so many evenly spaced ones."""
    cdef const int32_t* indptr = instance.c.indptr
    cdef const int32_t* indices = instance.c.indices
    slots = np.linspace(0, instance.arcs, min(samples, instance.arcs), False).astype(np.int32)
    cdef const int32_t[::1] slot = slots
    cdef const int32_t[::1] owner = (instance.indptr.searchsorted(slots, "right")
                                     - 1).astype(np.int32)
    cdef int32_t i, u, e, f, closed = 0
    with nogil:
        for i in range(slot.shape[0]):
            u = indices[slot[i]]
            e, f = indptr[owner[i]], indptr[u]
            while e < indptr[owner[i] + 1] and f < indptr[u + 1] and indices[e] != indices[f]:
                e, f = e + (indices[e] < indices[f]), f + (indices[e] > indices[f])
            closed += e < indptr[owner[i] + 1] and f < indptr[u + 1]
    return closed / max(1.0, slot.shape[0])


def shortest_cycle(Instance instance, Budget budget):
    """A shortest cycle of an instance where every need is 2, and whether the search was finished.

    After the search from each root, the root is peeled away: every cycle through it is known.
    """
    cdef Peeler peeler = Peeler(instance)
    cdef int32_t[::1] depth = np.full(instance.n, -1, np.int32)
    cdef int32_t[::1] parent = np.empty(instance.n, np.int32), queue = np.empty_like(parent)
    cdef int32_t[::1] cycle = np.empty(instance.n + 1, np.int32)
    cdef int32_t root, head, tail, v, u, e, i, length = instance.n + 1
    cdef uint8_t finished = True
    with nogil:
        for root in range(instance.n):
            if not peeler.inside[root]:
                continue
            queue[0], depth[root], parent[root], head, tail = root, 0, root, 0, 1
            while head < tail and 2 * depth[queue[head]] + 1 < length:
                v = queue[head]
                head += 1
                peeler.work += instance.c.indptr[v + 1] - instance.c.indptr[v]
                for e in range(instance.c.indptr[v], instance.c.indptr[v + 1]):
                    u = instance.c.indices[e]
                    if not peeler.inside[u] or u == parent[v]:
                        continue
                    if depth[u] < 0:
                        queue[tail], depth[u], parent[u] = u, depth[v] + 1, v
                        tail += 1
                    elif depth[u] + depth[v] + 1 < length:
                        length = _join(v, u, depth, parent, cycle)
            for i in range(tail):
                depth[queue[i]] = -1
            if length == 3:
                break
            peeler.remove(root)
            if spend(budget, peeler.take_work()):
                finished = not peeler.size
                break
    return np.sort(cycle[:length]), bool(finished)


cdef int32_t _join(int32_t v, int32_t u, int32_t[::1] depth, int32_t[::1] parent,
                   int32_t[::1] cycle) noexcept nogil:
    """Write the cycle that the edge v-u closes in the search tree, and return its length."""
    cdef int32_t length = 0
    while v != u:
        if depth[v] < depth[u]:
            v, u = u, v
        cycle[length] = v
        length += 1
        v = parent[v]
    cycle[length] = v
    return length + 1
