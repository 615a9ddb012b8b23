"""Branch and bound over the alliances that grow from the seeds and cost at most a cap."""
from libc.math cimport floor, pow
from libc.stdint cimport INT32_MAX, int32_t, int64_t
from libc.stdlib cimport free

from netalliance._kernels.budget cimport Budget, spend
from netalliance._kernels.growth cimport reserve
from netalliance._kernels.instance cimport Instance, cost_at, weight_at
from netalliance._kernels.knapsack cimport Offer, Quote, offer, quote
from netalliance._kernels.relax cimport FREE, IN, OUT, Entry, Node, Relaxation, affordable

import numpy as np

cimport cython

cdef enum:
    FAILED, CHANGED, OPEN, COMPLETE

# Sums of costs that are not whole may be off by this share of the cap.
cdef double ROUNDING = 1e-10
# A node improves its prices at least and at most so often. In between it goes on while a round
# closes this share of the gap, or while the values cost more than this share of the room.
cdef int32_t FEWEST_ROUNDS = 1, MOST_ROUNDS = 4
cdef double RISING = 0.3, HOPEFUL = 1
# A candidate's toll is worked out only if its burden is this share of the room.
cdef double HEAVY = 0.5
# The weights of a candidate's burden, value, price and cost in the choice of a branch.
cdef double BY_BURDEN = 1, BY_VALUE = 1, BY_PRICE = 1, BASE_PRICE = 2, BY_COST = 0.3


@cython.final
cdef class Branching:
    """A depth-first search that can be paused. It touches only the vertices that it reaches.

    ``have`` and ``lost`` sum the weights of each vertex's supporters that are in and out, over the
    decisions and deductions in ``trail[:applied]``. The two branches of a decision share no set,
    and a set is reported as soon as no member is short. So every minimal alliance within the cap
    and of at most ``most`` members is reported exactly once, among others that are not minimal.
    ``cap`` may be lowered between calls. With ``priced`` each node is also bounded by its linear
    relaxation, which makes nodes dear and few. No alliance within the cap costs less than
    ``bound``.
    """

    cdef Instance instance
    cdef Relaxation relaxation
    cdef object scratch
    cdef const int32_t* start
    cdef const int32_t* adjacent
    cdef const int64_t* needs
    cdef int64_t* have
    cdef int64_t* lost
    cdef int64_t* totals  # of the weighted rows met so far
    cdef double* gain
    cdef double* paid  # by the members up to each
    cdef int32_t* state
    cdef int32_t* trail
    cdef int32_t* marks
    cdef int32_t* members
    cdef int32_t* needy  # those of ``members[:seen]`` who may still be short
    cdef int32_t* frontier
    cdef int32_t* tally
    cdef int32_t* weighed  # the rows in ``totals``
    cdef Offer* offers
    cdef Node node
    cdef int32_t size, most, assigned, applied, depth, reach, choice, next_root, weighed_count
    cdef int32_t seen, needy_count, rounds
    cdef int64_t work, offer_room
    cdef double last_bound
    cdef bint failed, plain
    cdef public double cap
    cdef readonly double bound
    cdef readonly bint exhausted
    cdef readonly int64_t decisions

    def __init__(self, Instance instance, double cap, bint priced=False, int32_t most=INT32_MAX):
        cdef Py_ssize_t n = instance.n
        self.instance, self.most, self.plain = instance, most, instance.plain
        self.relaxation = Relaxation(instance) if priced and instance.arcs else None
        self.start, self.needs = &instance.start[0], &instance.needs[0]
        self.adjacent = &instance.adjacent[0] if instance.arcs else NULL
        self.scratch = instance.borrow(19)
        cdef int32_t[::1] block = self.scratch
        self.have = <int64_t*>&block[0]
        self.lost, self.totals = self.have + n, self.have + 2 * n
        self.gain, self.paid = <double*>&block[6 * n], <double*>&block[8 * n]
        self.state, self.trail, self.marks = &block[10 * n], &block[11 * n], &block[12 * n]
        self.members, self.frontier, self.tally = &block[13 * n], &block[14 * n], &block[15 * n]
        self.weighed, self.needy = &block[17 * n], &block[18 * n]
        self.node = Node(self.state, self.have, self.members, 0, 0, 0)
        self.restart(cap)

    def __dealloc__(self):
        free(self.offers)

    def restart(self, double cap):
        """Begin again under another cap, from the prices at hand."""
        cdef const int32_t[::1] excluded = self.instance.excluded
        cdef int32_t i
        if self.scratch is None:
            raise ValueError("the search is closed")
        with nogil:
            self.undo(0)
            for i in range(self.instance.seed_list.shape[0]):
                self.assign(self.instance.seed_list[i], IN)
            for i in range(excluded.shape[0]):
                self.assign(excluded[i], OUT)
        if self.relaxation is not None:
            self.relaxation.sweeps = self.relaxation.stacked = 0
        self.cap, self.bound = cap, 0
        self.depth = self.next_root = self.rounds = self.decisions = 0
        self.failed = self.exhausted = False

    def close(self):
        """End the search, and hand its memory on to the next."""
        cdef int32_t i
        if self.scratch is None:
            return
        with nogil:
            self.undo(0)
            for i in range(self.reach):
                self.trail[i] = self.marks[i] = self.members[i] = self.frontier[i] = 0
                self.paid[i] = self.needy[i] = 0
            for i in range(self.weighed_count):
                self.totals[self.weighed[i]] = 0
                self.weighed[i] = 0
        if self.relaxation is not None:
            self.relaxation.close()
        self.instance.give_back(self.scratch)
        self.relaxation = self.scratch = None
        self.exhausted = True

    def next(self, Budget budget):
        """The next alliance, or None if the budget ends or the search is ``exhausted``."""
        cdef int outcome = FAILED
        with nogil:
            while not self.exhausted:
                outcome = self.step()
                if self.relaxation is not None:
                    self.work += self.relaxation.work
                    self.relaxation.work = 0
                if spend(budget, self.take_work()) or outcome == COMPLETE:
                    break
        return np.sort(<int32_t[:self.size]>self.members) if outcome == COMPLETE else None

    def probe(self, Budget budget):
        """Instead of searching, list vertices that no alliance within the cap holds.

        Each vertex is tried in turn, and left out for good if the deductions refute it. Returns
        None if that refutes the cap itself. It is for a new search that is not priced.
        """
        cdef int32_t v = 0, quiet = 0, mark
        cdef bint possible, fits
        with nogil:
            possible = self.deduce()
            while possible and quiet < self.instance.n and not spend(budget, self.take_work()):
                quiet += 1
                if self.state[v] == FREE:
                    mark = self.assigned
                    self.assign(v, IN)
                    fits = self.deduce()
                    self.undo(mark)
                    if not fits:
                        self.assign(v, OUT)
                        possible, quiet = self.deduce(), 0
                v = (v + 1) % self.instance.n
        state = np.asarray(<int32_t[:self.instance.n]>self.state)
        return np.flatnonzero(state == OUT).astype(np.int32) if possible else None

    cdef inline int64_t take_work(self) noexcept nogil:
        cdef int64_t work = self.work + 10
        self.work = 0
        return work

    cdef inline int step(self) except -1 nogil:
        cdef int outcome = CHANGED
        if self.failed:
            self.backtrack()
        elif self.relaxation is not None and self.relaxation.sweeps:
            self.relaxation.improve(&self.node)
        else:
            outcome = self.examine() if self.propagate() else FAILED
            self.failed = outcome == FAILED or outcome == COMPLETE
        if outcome == OPEN:
            if self.relaxation is not None:
                self.relaxation.save(self.depth)
            self.marks[self.depth] = self.assigned
            self.decisions += 1
            self.depth += 1
            self.rounds = 0
            self.assign(self.choice, IN)
        return outcome

    cdef bint deduce(self) except -1 nogil:
        cdef int outcome = CHANGED
        while outcome == CHANGED:
            outcome = self.examine() if self.propagate() else FAILED
        return outcome != FAILED

    cdef inline void assign(self, int32_t v, int32_t state) noexcept nogil:
        self.state[v] = state
        self.trail[self.assigned] = v
        self.assigned += 1
        self.reach = max(self.reach, self.assigned)
        if state == IN:
            self.paid[self.size] = self.spent() + cost_at(self.instance.costs, v)
            self.members[self.size] = v
            self.size += 1

    cdef inline double spent(self) noexcept nogil:
        return self.paid[self.size - 1] if self.size else 0

    cdef inline int64_t lack(self, int32_t v) noexcept nogil:
        return self.needs[v] - self.have[v]

    cdef inline int64_t spare(self, int32_t v) noexcept nogil:
        """How much more weight v can lose."""
        if self.instance.takes == NULL:
            return self.start[v + 1] - self.start[v] - self.lost[v] - self.needs[v]
        if not self.totals[v]:
            self.weigh(v)
        return self.totals[v] - 1 - self.lost[v] - self.needs[v]

    cdef void weigh(self, int32_t v) noexcept nogil:
        """Store the total of a row, plus 1 to tell it from one that was never met."""
        cdef int32_t e
        self.totals[v] = 1
        for e in range(self.start[v], self.start[v + 1]):
            self.totals[v] += self.instance.takes[e]
        self.work += 4 + (self.start[v + 1] - self.start[v]) // 2
        self.weighed[self.weighed_count] = v
        self.weighed_count += 1

    cdef bint propagate(self) noexcept nogil:
        """Apply the trail, peeling those who can no longer be supported. False on a conflict."""
        cdef const int32_t* adjacent = self.adjacent
        cdef const int64_t* gives = self.instance.gives
        cdef int32_t v, u, e
        self.node.cap = floor(self.cap) if self.instance.grain else self.cap * (1 + ROUNDING)
        self.node.room, self.node.size = self.node.cap - self.spent(), self.size
        cdef bint fits = self.node.room >= 0 and self.size <= self.most
        while fits and self.applied < self.assigned:
            v = self.trail[self.applied]
            self.applied += 1
            self.work += 2 * (self.start[v + 1] - self.start[v])
            if self.state[v] == IN:
                for e in range(self.start[v], self.start[v + 1]):
                    self.have[adjacent[e]] += weight_at(gives, e)
                continue
            for e in range(self.start[v], self.start[v + 1]):
                u = adjacent[e]
                self.lost[u] += weight_at(gives, e)
                if self.state[u] != OUT and self.spare(u) < 0:
                    if self.state[u] == IN:
                        fits = False
                    else:
                        self.assign(u, OUT)
        return fits

    cdef void undo(self, int32_t mark) noexcept nogil:
        cdef const int32_t* adjacent = self.adjacent
        cdef const int64_t* gives = self.instance.gives
        cdef int32_t v, e
        cdef int64_t* weight
        while self.assigned > mark:
            self.assigned -= 1
            v = self.trail[self.assigned]
            if self.assigned < self.applied:
                weight = self.have if self.state[v] == IN else self.lost
                for e in range(self.start[v], self.start[v + 1]):
                    weight[adjacent[e]] -= weight_at(gives, e)
            self.size -= self.state[v] == IN
            self.state[v] = FREE
        self.applied, self.seen, self.needy_count = min(self.applied, mark), 0, 0

    cdef void backtrack(self) noexcept nogil:
        cdef int32_t v
        if not self.depth:
            self.exhausted = True
            return
        self.depth -= 1
        v = self.trail[self.marks[self.depth]]
        self.undo(self.marks[self.depth])
        self.assign(v, OUT)
        self.failed, self.rounds = False, 0
        if self.relaxation is not None:
            self.relaxation.restore(self.depth)

    cdef inline int progress(self) noexcept nogil:
        return CHANGED if self.applied < self.assigned else OPEN

    cdef int examine(self) except -1 nogil:
        """Deduce what the members' needs force. If that is nothing, choose the next decision."""
        cdef int32_t i, v, size = self.size, tightest = -1, neediest = -1
        cdef double slack, dearest = -1, least = 0
        cdef int outcome
        if not self.size:
            while self.next_root < self.instance.n and self.state[self.next_root] != FREE:
                self.next_root += 1
            self.choice = self.next_root
            return OPEN if self.choice < self.instance.n else FAILED
        self.list_needy()
        for i in range(self.needy_count):
            v = self.needy[i]
            if self.spare(v) < 0:
                return FAILED
            if self.instance.takes == NULL and self.lack(v) > self.most - size:
                return FAILED
            slack = self.slack(v)
            if slack < 1:
                self.force(v)
            if tightest < 0 or slack < least:
                tightest, least = v, slack
        if tightest < 0:
            return COMPLETE
        if self.size > size:
            return CHANGED
        outcome = self.cover(&neediest, &dearest)
        if outcome == OPEN:
            self.choose(tightest)
            if not self.rounds:
                outcome = self.overlap(neediest, dearest)
        if outcome == OPEN and self.relaxation is not None:
            outcome = self.price()
        return outcome

    cdef inline void list_needy(self) noexcept nogil:
        cdef int32_t i, v, count = 0, listed = self.needy_count
        self.work += 2 * (listed + self.size - self.seen)
        for i in range(listed + self.size - self.seen):
            v = self.needy[i] if i < listed else self.members[self.seen + i - listed]
            self.needy[count] = v
            count += self.lack(v) > 0
        self.seen, self.needy_count = self.size, count

    cdef inline double slack(self, int32_t v) noexcept nogil:
        """How many of its heaviest candidates v can do without."""
        cdef int32_t e
        cdef int64_t heaviest = 1
        if self.instance.takes != NULL:
            self.work += self.start[v + 1] - self.start[v]
            for e in range(self.start[v], self.start[v + 1]):
                if self.state[self.adjacent[e]] == FREE:
                    heaviest = max(heaviest, self.instance.takes[e])
            return <double>self.spare(v) / heaviest
        return self.spare(v)

    cdef void force(self, int32_t v) noexcept nogil:
        """Recruit the candidates that v cannot do without."""
        cdef int32_t e
        cdef int64_t spare = self.spare(v)
        for e in range(self.start[v], self.start[v + 1]):
            if self.state[self.adjacent[e]] == FREE and weight_at(self.instance.takes, e) > spare:
                self.assign(self.adjacent[e], IN)

    cdef int toll(self, int32_t v, double* least) except -1 nogil:
        """The least cost of the recruits that v lacks, if those with a ``gain`` came free."""
        cdef int32_t e, u, count = 0
        cdef int64_t weight, lack = self.lack(v)
        self.work += 10 + 4 * (self.start[v + 1] - self.start[v])
        reserve(&self.offers, &self.offer_room, self.start[v + 1] - self.start[v], sizeof(Offer))
        for e in range(self.start[v], self.start[v + 1]):
            u, weight = self.adjacent[e], min(lack, weight_at(self.instance.takes, e))
            if self.state[u] == FREE and weight > 0:
                self.offers[count] = offer(
                    <double>weight, 0 if self.gain[u] < 0 else cost_at(self.instance.costs, u))
                count += 1
        least[0] = max(0.0, quote(self.offers, count, <double>lack, self.node.room, 0).least)
        if self.instance.grain:
            least[0] = -floor(-least[0])
        return 0

    cdef int cover(self, int32_t* neediest, double* dearest) except -1 nogil:
        """Recruits that the room pays for must make up the tolls of all members together.

        A recruit gains from each member the share of its toll that it makes up of its lack.
        """
        cdef const int32_t* adjacent = self.adjacent
        cdef const int64_t* takes = self.instance.takes
        cdef double* gain = self.gain
        cdef int32_t i, e, v, u, count = 0
        cdef int64_t lack
        cdef double toll, rate, total = 0
        cdef int outcome = OPEN
        for i in range(self.needy_count):
            v = self.needy[i]
            lack = self.lack(v)
            toll, rate = <double>lack, 1
            if not self.plain:
                self.toll(v, &toll)
                rate = toll / lack
            if toll > self.node.room:
                outcome = FAILED
                break
            if toll > dearest[0]:
                neediest[0], dearest[0] = v, toll
            if rate < 1e-200:
                continue
            total += toll
            self.work += 2 * (self.start[v + 1] - self.start[v])
            for e in range(self.start[v], self.start[v + 1]):
                u = adjacent[e]
                if self.state[u] == FREE and weight_at(takes, e):
                    if not affordable(self.instance, &self.node, u):
                        self.assign(u, OUT)
                        continue
                    if not gain[u]:
                        self.frontier[count] = u
                        count += 1
                    gain[u] += rate if takes == NULL else rate * min(lack, takes[e])
        self.reach = max(self.reach, count)
        if outcome == OPEN:
            outcome = self.progress()
        if outcome == OPEN:
            outcome = self.count_gains(count, total) if self.plain else self.buy_gains(count, total)
        for i in range(count):
            gain[self.frontier[i]] = 0
        return outcome

    cdef int count_gains(self, int32_t count, double total) noexcept nogil:
        """The end of ``cover`` when gains are whole and costs are 1, so that a tally sorts them."""
        cdef int32_t i, g, taken, weakest = 0
        cdef int32_t left = <int32_t>min(self.node.room, <double>self.instance.n)
        cdef int64_t surplus = -<int64_t>total
        for i in range(count):
            self.tally[<int32_t>self.gain[self.frontier[i]]] += 1
        for g in range(self.needy_count, 0, -1):
            taken = min(left, self.tally[g])
            self.tally[g] = 0
            surplus += <int64_t>taken * g
            left -= taken
            if taken and not left:
                weakest = g
        if surplus < 0:
            return FAILED
        if weakest > surplus + 1:
            for i in range(count):
                if self.gain[self.frontier[i]] + surplus < weakest:
                    self.assign(self.frontier[i], OUT)
        return self.progress()

    cdef int buy_gains(self, int32_t count, double total) except -1 nogil:
        cdef int32_t i, u
        cdef double noise = total
        cdef Quote price
        reserve(&self.offers, &self.offer_room, count, sizeof(Offer))
        for i in range(count):
            u = self.frontier[i]
            self.offers[i] = offer(self.gain[u], cost_at(self.instance.costs, u))
            noise += self.gain[u]
        self.work += 8 * count
        price = quote(self.offers, count, total, self.node.room, 1e-15 * (self.size + 8) * noise)
        if price.least > self.node.room:
            return FAILED
        for i in range(count):
            self.fix(self.frontier[i], self.gain[self.frontier[i]], price)
        return self.progress()

    cdef inline void fix(self, int32_t v, double gain, Quote price) noexcept nogil:
        """Decide on v if the other decision would lift the quote above the room."""
        cdef double extra = cost_at(self.instance.costs, v) - price.rate * gain
        if price.least + extra > self.node.room:
            self.assign(v, OUT)
        elif price.least - extra > self.node.room:
            self.assign(v, IN)

    cdef int overlap(self, int32_t v, double toll) except -1 nogil:
        """A recruit of v must share enough supporters with it for both tolls to fit the room."""
        cdef const int32_t* adjacent = self.adjacent
        cdef int32_t e, f, u
        cdef double rest, left = self.node.room - toll
        for e in range(self.start[v], self.start[v + 1]):
            if self.state[adjacent[e]] == FREE and weight_at(self.instance.takes, e):
                self.gain[adjacent[e]] = -1
        for e in range(self.start[v], self.start[v + 1]):
            u = adjacent[e]
            if not self.gain[u]:
                continue
            rest = self.lack(u) if self.plain else self.instance.floors[u]
            if rest <= left:
                continue
            if self.plain:
                self.work += self.start[u + 1] - self.start[u]
                for f in range(self.start[u], self.start[u + 1]):
                    rest += self.gain[adjacent[f]]
            else:
                self.toll(u, &rest)
            if rest > left:
                self.assign(u, OUT)
                self.gain[u] = 0
        for e in range(self.start[v], self.start[v + 1]):
            self.gain[adjacent[e]] = 0
        return self.progress()

    cdef inline double burden(self, int32_t v) noexcept nogil:
        """About how much v's recruits would cost."""
        cdef int64_t lack = max(0, self.lack(v))
        if self.plain or not lack:
            return lack
        return (self.instance.floors[v] - cost_at(self.instance.costs, v)) * lack / self.needs[v]

    cdef void choose(self, int32_t v) noexcept nogil:
        """Branch on v's neediest candidate: taking it fails soon, and leaving it out peels."""
        cdef int32_t e, u
        cdef double score, best = 0
        self.choice = -1
        for e in range(self.start[v], self.start[v + 1]):
            u = self.adjacent[e]
            if self.state[u] != FREE or not weight_at(self.instance.takes, e):
                continue
            if self.plain:
                score = self.lack(u)
            else:
                score = (cost_at(self.instance.costs, u) + self.burden(u)) * min(
                    self.lack(v), weight_at(self.instance.takes, e))
            if self.choice < 0 or score > best:
                self.choice, best = u, score

    cdef int price(self) except -1 nogil:
        """Bound by the relaxation and fix vertices. Then improve it, or branch where it is torn."""
        cdef int32_t i, v, size = self.size
        cdef double rise, gap, toll
        cdef Quote price
        self.relaxation.bound(&self.node, &price)
        if price.least > self.node.room:
            return FAILED
        if not self.depth and self.spent() + price.least > self.bound:
            self.bound = (self.spent() + price.least) * (1 - ROUNDING)
        for i in range(self.relaxation.loaded_count):
            v = self.relaxation.loaded[i]
            if self.state[v] != FREE:
                continue
            if affordable(self.instance, &self.node, v):
                self.fix(v, self.relaxation.load[v], price)
            else:
                self.assign(v, OUT)
        if self.size > size:
            return CHANGED
        if not self.plain and not self.rounds:
            for i in range(self.relaxation.count):
                v = self.relaxation.entries[i].vertex
                if self.state[v] == FREE and self.burden(v) > HEAVY * self.node.room:
                    self.toll(v, &toll)
                    if toll + cost_at(self.instance.costs, v) > self.node.room:
                        self.assign(v, OUT)
        if not self.propagate():
            return FAILED
        gap = self.node.room - price.least
        rise, self.last_bound = price.least - self.last_bound, price.least
        if self.rounds < FEWEST_ROUNDS or (self.rounds < MOST_ROUNDS and (
                rise > RISING * gap or self.relaxation.primal > self.node.room * HOPEFUL)):
            self.rounds += 1
            self.relaxation.prepare(&self.node)
            return CHANGED
        self.choose_torn()
        return OPEN if self.state[self.choice] == FREE else CHANGED

    cdef void choose_torn(self) noexcept nogil:
        """The relaxation's weakness is a needy vertex that is only a little bit in."""
        cdef int32_t i, v
        cdef double score, best = 0, unit = self.relaxation.unit
        cdef Entry* entry
        for i in range(self.relaxation.count):
            entry = self.relaxation.entries + i
            v = entry.vertex
            if self.state[v] == FREE and entry.x > 0:
                score = (self.burden(v) + BY_COST * cost_at(self.instance.costs, v)) / unit
                score = pow(score, BY_BURDEN) * pow(entry.x, BY_VALUE) * (1.01 - entry.x)
                score *= pow(BASE_PRICE + entry.price * max(0, self.lack(v)) / unit, BY_PRICE)
                if score > best:
                    best, self.choice = score, v
