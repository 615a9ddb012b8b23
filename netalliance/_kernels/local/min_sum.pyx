"""Min-sum belief propagation around given seeds, and the alliance that its messages point to.

It goes on from an ``Estimate``, which has the offers of a graph in which nobody is a member yet.
A likely member *pulls* at a supporter by what it would cost to do without that one. Whoever is
pulled by more than it costs is likely to join: it then offers itself to its other neighbours for
nothing, and pulls at its own supporters. So branches of an alliance come to share their members.
"""
from libc.math cimport INFINITY, fabsf
from libc.stdint cimport int32_t, int64_t, uint8_t, uint64_t
from libc.string cimport memcpy

from netalliance._kernels.core.bids cimport Bid, Deal, buy
from netalliance._kernels.core.budget cimport Budget, demand
from netalliance._kernels.core.instance cimport Instance, cost_at, weight_at
from netalliance._kernels.core.rng cimport uniform

import numpy as np

cimport cython


cdef extern from "core/vectors.h" nogil:
    void PREFETCH(const void* address)


cdef struct MinSumParams:  # search/propagation.py says what each does
    double ceiling, horizon
    float damping, fading, rent, noise, telling, waking


cdef struct Message:
    float offer  # 0 while it is still the estimate's
    float pull


cdef struct Slot:
    Message heard, told


cdef struct Letter:
    int32_t slot
    Message message


cdef struct Site:
    float cost  # 0 until the vertex is met
    float price, next  # the cost of its support, and the cheapest rate that it does not take
    float news  # how far its messages have moved since it was updated
    float waking  # it is updated once its news are above this
    int32_t recruited  # the number of the latest ``recruit`` that took it
    uint8_t is_seed, is_updated
    uint8_t lacks  # whether it needs any support beside its recruiter's
    uint8_t listens  # whether offers matter to it: if it lacks, or is pulled

cdef enum:
    AHEAD = 8  # the message so many slots on is fetched early

# Offers are in the estimate's unit and at least CHEAPEST. NEVER stands for infinity.
cdef float CHEAPEST = 1e-12, NEVER = 1e20, ZERO = 0


@cython.final
cdef class MinSum:
    """Only vertices whose messages have moved are updated, so it reads little beyond the answer.

    No offer is above the ``ceiling``, and outsiders whose price is above the ``horizon`` are left
    as they are. The excluded vertices offer nothing.
    """

    cdef Instance instance
    cdef MinSumParams params
    cdef list storage
    cdef Site* sites
    cdef Slot* slots
    cdef Letter* letters
    cdef Bid* bids
    cdef int32_t* met
    cdef const int32_t* mirror
    cdef const uint8_t* levels
    cdef const uint8_t[:, ::1] cuts
    cdef const double[::1] support
    cdef const float[::1] recruits
    cdef int32_t count, longest, sweeps, recruitings
    cdef double unit
    cdef float ceiling, horizon
    cdef uint64_t rng

    def __init__(self, Instance instance, estimate, uint64_t seed, MinSumParams params,
                 Budget budget):
        cdef const int32_t[::1] mirror = estimate.mirror, excluded = instance.excluded
        cdef const uint8_t[::1] levels = estimate.levels
        cdef int32_t i, v, e
        self.instance, self.params, self.rng = instance, params, seed
        self.storage, self.longest, self.unit = [estimate], estimate.longest, estimate.unit
        self.ceiling, self.horizon = params.ceiling / self.unit, params.horizon / self.unit
        self.mirror, self.levels = &mirror[0], &levels[0]
        self.cuts, self.support, self.recruits = estimate.cuts, estimate.support, estimate.recruits
        self.sites = <Site*>self.zeros(instance.n, sizeof(Site))
        self.slots = <Slot*>self.zeros(instance.arcs, sizeof(Slot))
        self.letters = <Letter*>self.zeros(self.longest, sizeof(Letter))
        self.bids = <Bid*>self.zeros(2 * self.longest, sizeof(Bid))
        self.met = <int32_t*>self.zeros(instance.n, sizeof(int32_t))
        with nogil:
            demand(budget, instance.n + instance.arcs // 4)
            for i in range(excluded.shape[0]):
                v = excluded[i]
                self.sites[v].cost, self.sites[v].waking = NEVER, INFINITY
                for e in range(instance.c.indptr[v], instance.c.indptr[v + 1]):
                    self.slots[mirror[e] if mirror[e] >= 0 else ~mirror[e]].heard.offer = NEVER
            for i in range(instance.c.seed_count):
                v = instance.c.seeds[i]
                self.meet(v)
                self.sites[v].is_seed, self.sites[v].news, self.sites[v].waking = True, NEVER, 0

    cdef void* zeros(self, Py_ssize_t count, Py_ssize_t width) except NULL:
        """Memory that lives as long as the state."""
        cdef int64_t[::1] block = np.zeros(count * width // 8 + 1, np.int64)
        self.storage.append(block)
        return &block[0]

    def sweep(self, Budget budget):
        """Update those with news, away from the seeds and back by turns. False if none had any."""
        cdef int32_t i = 0, v, count = self.count, updated = 0
        cdef bint back = self.sweeps % 2
        self.sweeps += 1
        with nogil:
            while i < (count if back else self.count):
                v = self.met[count - 1 - i if back else i]
                i += 1
                if self.sites[v].news > self.sites[v].waking:
                    demand(budget, self.update(v))
                    updated += 1
            demand(budget, 1000 + self.count // 2)
        return updated > 0

    @property
    def price(self):
        """What the support of the dearest seed seems to cost, beside the likely members."""
        cdef int32_t i
        cdef float most = 0
        for i in range(self.instance.c.seed_count):
            most = max(most, self.sites[self.instance.c.seeds[i]].price)
        return most * self.unit

    def recruit(self, double most, Budget budget):
        """The alliance in which, from the seeds on, each member takes its cheapest outsiders.

        It is ascending, and seldom minimal. None if it would cost more than ``most``.
        """
        cdef Instance instance = self.instance
        members = np.empty(instance.n, np.int32)
        cdef int32_t[::1] member = members
        cdef int32_t i, v, head = 0, tail = instance.c.seed_count
        cdef double cost = 0
        self.recruitings += 1
        with nogil:
            for i in range(tail):
                member[i] = instance.c.seeds[i]
                self.sites[member[i]].recruited = self.recruitings
            while head < tail and cost <= most:
                v = member[head]
                head += 1
                cost += cost_at(instance.c.cost, v)
                demand(budget, 8 + 2 * <int64_t>(instance.c.indptr[v + 1] - instance.c.indptr[v]))
                tail = self.complete(v, &member[0], tail)
        return np.sort(members[:tail]) if tail and cost <= most else None

    cdef inline void meet(self, int32_t v) noexcept nogil:
        cdef Site* site = self.sites + v
        cdef float cost = cost_at(self.instance.c.cost, v) / self.unit
        site.cost = max(CHEAPEST, cost * (1 + self.params.noise * uniform(&self.rng)))
        site.price, site.next = self.support[v] / self.unit, _rate(self.cuts[v, 1] + 2)
        site.listens = site.lacks = self.recruits[v] > 0 or self.instance.c.take != NULL
        self.rest(site)
        self.met[self.count] = v
        self.count += 1

    cdef inline void rest(self, Site* site) noexcept nogil:
        site.news = 0
        site.waking = max(self.params.waking * (1 + site.price), site.price - self.horizon)

    cdef inline float weight(self, const int64_t* weights, int32_t e, int32_t v) noexcept nogil:
        """A weight that v takes, in its typical ones."""
        return 1 if weights == NULL else weights[e] / self.instance.c.typical[v]

    cdef inline float offer(self, int32_t e, float weight) noexcept nogil:
        cdef float known = self.slots[e].heard.offer
        return known if known else min(self.ceiling, _rate(self.levels[e]) * weight)

    cdef inline Bid bid(self, int32_t e, int32_t v) noexcept nogil:
        cdef float weight = self.weight(self.instance.c.take, e, v)
        if self.instance.c.take == NULL:
            return Bid(self.offer(e, 1), 1)
        return Bid(self.offer(e, weight) / weight if weight > CHEAPEST else NEVER, weight)

    cdef int64_t update(self, int32_t v) noexcept nogil:
        """Price v by its offers, and send what has changed. It returns the work done."""
        cdef const int32_t* indptr = self.instance.c.indptr
        cdef const int32_t* mirror = self.mirror
        cdef int32_t i, e, first = indptr[v], degree = indptr[v + 1] - first, listed = 0
        cdef Slot* slots = self.slots + first
        cdef Slot* slot
        cdef Letter* letters = self.letters
        cdef float telling = self.params.telling, fading = self.params.fading
        cdef float ceiling = self.ceiling, rent = self.params.rent
        cdef Site* site = self.sites + v
        cdef float need = self.instance.c.need[v], offer, beside, loss
        cdef float cost = -NEVER if site.is_seed else site.cost
        cdef double pulled = 0
        cdef bint is_pulled
        cdef Message new
        cdef Deal deal
        cdef Bid bid
        if self.instance.c.take != NULL:
            need /= self.instance.c.typical[v]
        for i in range(degree):
            self.bids[i] = self.bid(first + i, v)
            pulled += slots[i].heard.pull
        self.bids[degree] = Bid(self.ceiling, need + 1)  # what nobody gives costs the ceiling
        deal = buy(self.bids, degree + 1, need, self.bids + self.longest)
        site.price, site.next, site.listens = deal.total, deal.next, site.lacks
        site.is_updated = True
        self.rest(site)
        is_pulled = site.is_seed or pulled > telling
        if is_pulled:
            site.waking, site.listens = 0, True
        # Which messages have moved cannot be predicted, so they are listed first, without a branch.
        for i in range(degree):
            bid, slot = self.bids[i], slots + i
            # The price beside this neighbour, and how much more it is without it.
            beside = max(ZERO, deal.total - bid.weight * min(bid.rate, deal.cut))
            loss = deal.total - beside + bid.weight * max(ZERO, deal.next - bid.rate)
            offer = cost + beside - <float>(pulled - slot.heard.pull)
            new = Message(max(CHEAPEST, min(max(offer, rent * (cost + beside)), ceiling)),
                          fading * max(ZERO, min(loss, -offer)))
            letters[listed].slot, letters[listed].message = first + i, new
            listed += (mirror[first + i] >= 0) & (  # a leaf has nobody to pass it on to
                (slot.told.offer == 0) | _differ(new.offer, slot.told.offer, telling)
                | _differ(new.pull, slot.told.pull, telling))
        for i in range(listed):
            e = letters[min(i + AHEAD, listed - 1)].slot
            PREFETCH(self.slots + mirror[e])
            PREFETCH(self.sites + self.instance.c.indices[e])
            e = letters[i].slot
            self.send(site, e, letters[i].message,
                      is_pulled and self.bids[e - first].rate <= deal.next)
        return 32 + 2 * <int64_t>degree + 5 * <int64_t>listed

    cdef inline void send(self, Site* sender, int32_t e, Message new,
                          bint is_wanted) noexcept nogil:
        """Tell the neighbour in slot e, and add the change to its news."""
        cdef int32_t u = self.instance.c.indices[e]
        cdef Message* heard = &self.slots[self.mirror[e]].heard
        cdef Site* site = self.sites + u
        cdef float weight = self.weight(self.instance.c.give, e, u), limit
        cdef float old = self.offer(self.mirror[e], weight)
        if _differ(new.pull, heard.pull, self.params.telling):
            new.pull += self.params.damping * (heard.pull - new.pull)
            sender.news = NEVER  # it has more to tell
        if not site.cost:
            self.meet(u)
        if is_wanted and not site.is_updated:  # the estimate's offer may be too good to be true
            site.news = NEVER
        limit = site.next * weight * site.listens
        site.news += fabsf(new.pull - heard.pull) + fabsf(min(new.offer, limit) - min(old, limit))
        heard[0] = self.slots[e].told = new

    cdef int32_t complete(self, int32_t v, int32_t* members, int32_t count) noexcept nogil:
        """List the outsiders that v must take. It returns the new count, or 0 if it has too few."""
        cdef const int32_t* indices = self.instance.c.indices
        cdef const int64_t* take = self.instance.c.take
        cdef int32_t i, e, u, listed, first = self.instance.c.indptr[v]
        cdef int32_t degree = self.instance.c.indptr[v + 1] - first
        cdef int64_t lack = self.instance.c.need[v]
        cdef float cut
        cdef bint ties
        for e in range(first, first + degree):
            if self.sites[indices[e]].recruited == self.recruitings:
                lack -= weight_at(take, e)
        while lack > 0:  # once, unless the floats of the knapsack fall short of the exact lack
            for i in range(degree):
                u = indices[first + i]
                self.bids[i] = self.bid(first + i, v)
                # Of those who offer the same, the less needy come first.
                self.bids[i].rate += 1e-3 * self.instance.c.least_cost[u] / self.unit
                if self.sites[u].recruited == self.recruitings:
                    self.bids[i].rate = NEVER
            cut = buy(self.bids, degree, lack / (1 if take == NULL else self.instance.c.typical[v]),
                      self.bids + self.longest).cut
            listed = count
            for ties in range(2):
                for i in range(degree):
                    u = indices[first + i]
                    if (self.bids[i].rate == cut if ties else self.bids[i].rate < cut) and (
                            lack > 0 and self.bids[i].rate < NEVER and self.sites[u].cost < NEVER):
                        self.sites[u].recruited, members[count] = self.recruitings, u
                        lack, count = lack - weight_at(take, first + i), count + 1
            if count == listed:
                return 0
        return count


cdef inline bint _differ(float one, float other, float share) noexcept nogil:
    return fabsf(one - other) > share * (1 + min(one, other))


cdef inline float _rate(int32_t level) noexcept nogil:
    """The least rate that has this level in an ``Estimate``."""
    cdef int32_t bits = (level + 416) << 21
    cdef float rate
    memcpy(&rate, &bits, sizeof(bits))
    return rate
