"""Branch and bound over the alliances that grow from the seeds and cost at most a cap."""
from libc.math cimport fabs, floor
from libc.stdint cimport INT32_MAX, int32_t, int64_t
from libc.stdlib cimport free

from netalliance._kernels.core.budget cimport Budget, spend
from netalliance._kernels.core.growth cimport reserve
from netalliance._kernels.core.instance cimport Instance, cost_at, weight_at
from netalliance._kernels.core.knapsack cimport Offer, Quote, offer, quote
from netalliance._kernels.exact.bridge cimport Bridge
from netalliance._kernels.exact.relax cimport FREE, IN, OUT, Entry, Node, Relaxation, affordable

from dataclasses import dataclass

import numpy as np

cimport cython

from netalliance._kernels.core.ordering import ascending

cdef enum:
    FAILED, CHANGED, OPEN, COMPLETE

cdef enum:
    ROWS = 22  # of n words, in the one block that holds the arrays; ``tally`` takes two

# Sums of costs that are not whole may be off by this share of the cap.
cdef double ROUNDING = 1e-10
# A completion cost below this is left out of a sum, since its shares could round to nothing.
cdef double NEGLIGIBLE = 1e-200


@dataclass(frozen=True)
class _Params:
    # A node improves its prices in rounds, since branching on poor ones grows a large tree.
    # It makes another round if any of the next three holds, up to max_rounds.
    rate_tolerance: float = 0.15  # |the knapsack's rate - 1| > rate_tolerance
    gap_share: float = 0.7  # the last round's rise > gap_share * (room - bound)
    bound_share: float = 0.3  # the last round's rise > bound_share * bound
    max_rounds: int = 6
    # A second branch makes more rounds while both of the next two hold.
    sibling_share: float = 0.25  # its work < sibling_share * the work of the first branch
    min_gap_share: float = 0.01  # the last round's rise > min_gap_share * (room - bound)
    root_rounds: int = 40  # a patient root makes up to so many while its bound moves by that much
    heavy_share: float = 0.25  # a completion cost is worked out if burden > heavy_share * room
    own_cost: float = 0.3  # a branch is chosen by burden + own_cost * cost
    witness_burden: float = 3.0  # the factor on a witness's burden
    # Members that are apart are joined first if that takes more than this share of the room.
    join_share: float = 0.05
    apart_sweeps: int = 3  # in a round of theirs, since such a node differs little from the last


PARAMS = _Params()

cdef struct BranchingParams:
    double rate_tolerance, gap_share, bound_share, sibling_share, min_gap_share, heavy_share
    double witness_burden, own_cost, join_share
    int32_t max_rounds, root_rounds, apart_sweeps


@cython.final
cdef class Branching:
    """A depth-first search that can be paused. It touches only the vertices that it reaches.

    ``have`` and ``lost`` sum the weights of each vertex's supporters that are in and out, over the
    decisions and deductions in ``trail[:applied]``. The two branches of a decision share no set,
    and a set is reported as soon as no member is short. So every minimal alliance within the cap
    and of at most ``most`` members is reported exactly once, among others that are not minimal.
    ``cap`` may be lowered between calls. With ``priced`` each node is also bounded by its linear
    relaxation, which makes nodes dear and few. No alliance within the cap costs less than
    ``bound``. ``share`` gives a part of the search away, and all this then holds for the rest.
    """

    cdef BranchingParams params
    cdef Instance instance
    cdef Relaxation relaxation
    cdef Bridge bridge
    cdef object scratch
    cdef const int32_t* indptr
    cdef const int32_t* indices
    cdef const int64_t* need
    cdef const int64_t* take
    cdef int64_t* have
    cdef int64_t* lost
    cdef int64_t* totals  # of the weighted rows met so far
    cdef int64_t* began  # the work used before each decision
    cdef double* gain
    cdef double* paid  # by the members up to each
    cdef int32_t* state
    cdef int32_t* trail
    cdef int32_t* marks
    cdef int32_t* members
    cdef int32_t* needy  # those of ``members[:seen]`` who may still be short
    cdef int32_t* frontier
    cdef int32_t* shared  # zero between calls, like ``gain`` and ``tally``
    cdef int32_t* tally
    cdef int32_t* weighed  # the rows in ``totals``
    cdef const int32_t[::1] roots  # without seeds, the order of first members; None for 0, 1, ...
    cdef Offer* offers
    cdef Node node
    cdef int32_t size, witnesses, most, assigned, applied, depth, base, reach, choice, next_root
    cdef int32_t weighed_count, seen, needy_count, rounds
    cdef int64_t work, used, offer_room
    cdef double last_bound, patience
    cdef bint failed, plain, apart
    cdef bint busy  # still so after an exception, which may have left anything in the memory
    cdef public double cap
    cdef public bint patient  # with its root, whose bound then settles before it branches
    cdef readonly double bound
    cdef readonly bint exhausted
    cdef readonly int64_t decisions

    def __init__(self, Instance instance, double cap, bint priced=False, int32_t most=INT32_MAX):
        cdef Py_ssize_t n = instance.n
        self.instance, self.most, self.plain = instance, most, instance.plain
        self.params = vars(PARAMS)
        self.patient = instance.real < instance.n  # with witnesses the prices climb slowly
        self.relaxation = Relaxation(instance) if priced and instance.arcs else None
        self.bridge = Bridge(instance) if instance.connected else None
        self.roots = None
        if self.relaxation is not None and not instance.c.seed_count:
            # A hub is soon refuted, and the relaxation is higher without it from then on.
            self.roots = ascending(-np.diff(instance.indptr[:instance.real + 1]).astype(np.float32))
        self.indptr, self.need = instance.c.indptr, instance.c.need
        self.indices = instance.c.indices
        self.take = instance.c.take
        self.scratch = instance.borrow(ROWS)
        cdef int32_t[::1] block = self.scratch
        self.have = <int64_t*>&block[0]
        self.lost, self.totals = self.have + n, self.have + 2 * n
        self.gain, self.paid = <double*>&block[6 * n], <double*>&block[8 * n]
        self.state, self.trail, self.marks = &block[10 * n], &block[11 * n], &block[12 * n]
        self.members, self.frontier, self.tally = &block[13 * n], &block[14 * n], &block[15 * n]
        self.weighed, self.needy, self.shared = &block[17 * n], &block[18 * n], &block[19 * n]
        self.began = <int64_t*>&block[20 * n]
        self.node = Node(self.state, self.have, self.members, self.need, instance.c.cost, NULL,
                         0, 0, 0)
        if not self.plain:
            self.node.least_cost = instance.c.least_cost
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
            for i in range(self.instance.c.seed_count):
                self.assign(self.instance.c.seeds[i], IN)
            for i in range(excluded.shape[0]):
                self.assign(excluded[i], OUT)
        if self.relaxation is not None:
            self.relaxation.sweeps = self.relaxation.stacked = 0
        self.cap, self.bound = cap, 0
        self.depth = self.base = self.next_root = self.rounds = self.decisions = 0
        self.failed = self.exhausted = False

    def follow(self, const int32_t[::1] members):
        """Begin a search that is not priced by deciding to take these vertices, in this order.

        That skips the nodes on the way to a known alliance, each of which may read all its edges.
        The sets that differ only in its last members then come first.
        """
        cdef int32_t i
        if self.scratch is None or self.relaxation is not None or self.applied or self.depth:
            raise ValueError("only a new search that is not priced can follow a set")
        with nogil:
            for i in range(members.shape[0]):
                if self.state[members[i]] == FREE:
                    self.decide(members[i])

    @property
    def can_share(self):
        return self.depth > self.base and not self.exhausted

    def share(self, Branching other):
        """Give another search of the instance the second branch of the first open decision."""
        cdef int32_t i, mark = self.marks[self.base]
        if not self.can_share or other.scratch is None or other.instance is not self.instance:
            raise ValueError("there is no branch to give, or the other search cannot take it")
        other.restart(self.cap)
        with nogil:
            for i in range(other.assigned, mark):
                other.assign(self.trail[i], self.state[self.trail[i]])
            other.assign(self.trail[mark], OUT)
            if other.relaxation is not None and self.relaxation is not None:
                other.relaxation.inherit(self.relaxation, self.base)
        other.bound, other.decisions = self.bound, 1
        other.patience = other.used + self.params.sibling_share * (self.used
                                                                   - self.began[self.base])
        self.base += 1

    def close(self):
        """End the search, and hand its memory on to the next."""
        cdef int32_t i
        if self.scratch is not None and not self.busy:
            with nogil:
                self.undo(0)
                for i in range(self.reach):
                    self.trail[i] = self.marks[i] = self.members[i] = self.frontier[i] = 0
                    self.paid[i] = self.began[i] = self.needy[i] = 0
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
        self.take_up(budget)
        with nogil:
            while not self.exhausted:
                outcome = self.step()
                if self.relaxation is not None:
                    self.work += self.relaxation.take_work()
                if spend(budget, self.take_work()) or outcome == COMPLETE:
                    break
        self.busy = False
        return np.sort(self.view(self.members, self.size)) if outcome == COMPLETE else None

    def probe(self, Budget budget):
        """Instead of searching, list vertices that no alliance within the cap holds.

        Each vertex is tried in turn, and left out for good if the deductions refute it. Returns
        None if that refutes the cap itself. It is for a new search that is not priced.
        """
        cdef int32_t v = 0, quiet = 0, mark
        cdef bint possible, fits
        if self.scratch is None:
            raise ValueError("the search is closed")
        self.take_up(budget)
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
        self.busy = False
        state = self.view(self.state, self.instance.n)
        return np.flatnonzero(state == OUT).astype(np.int32) if possible else None

    cdef view(self, const int32_t* row, Py_ssize_t count):
        cdef Py_ssize_t first = row - <const int32_t*>self.have
        return self.scratch[first:first + count]

    cdef take_up(self, Budget budget):
        self.busy = True
        if self.relaxation is not None:
            self.relaxation.watch, self.relaxation.reported = budget.part(), 0
        if self.bridge is not None:
            self.bridge.watch = budget
        self.node.cap = floor(self.cap) if self.instance.grain else self.cap * (1 + ROUNDING)

    cdef inline int64_t take_work(self) noexcept nogil:
        cdef int64_t work = self.work + 10
        self.work, self.used = 0, self.used + work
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
            self.decide(self.choice)
        return outcome

    cdef inline void decide(self, int32_t v) noexcept nogil:
        self.marks[self.depth] = self.assigned
        self.began[self.depth], self.patience = self.used, 0
        self.decisions += 1
        self.depth += 1
        self.rounds = 0
        self.assign(v, IN)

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
            self.paid[self.size] = self.spent() + cost_at(self.instance.c.cost, v)
            self.members[self.size] = v
            self.size += 1
            self.witnesses += v >= self.instance.real

    cdef inline double spent(self) noexcept nogil:
        return self.paid[self.size - 1] if self.size else 0

    cdef inline int64_t lack(self, int32_t v) noexcept nogil:
        return self.need[v] - self.have[v]

    cdef inline int64_t spare(self, int32_t v) noexcept nogil:
        """How much more weight v can lose."""
        if self.take == NULL:
            return self.indptr[v + 1] - self.indptr[v] - self.lost[v] - self.need[v]
        if not self.totals[v]:
            self.weigh(v)
        return self.totals[v] - 1 - self.lost[v] - self.need[v]

    cdef void weigh(self, int32_t v) noexcept nogil:
        """Store the total of a row, plus 1 to tell it from one that was never met."""
        cdef int32_t e
        self.totals[v] = 1
        for e in range(self.indptr[v], self.indptr[v + 1]):
            self.totals[v] += self.take[e]
        self.work += 4 + (self.indptr[v + 1] - self.indptr[v]) // 2
        self.weighed[self.weighed_count] = v
        self.weighed_count += 1

    cdef bint propagate(self) noexcept nogil:
        """Apply the trail, peeling those who can no longer be supported. False on a conflict."""
        cdef const int32_t* indices = self.indices
        cdef const int64_t* give = self.instance.c.give
        cdef const int32_t* state = self.state
        cdef int64_t* have = self.have
        cdef int64_t* lost = self.lost
        cdef int32_t v, u, e
        self.node.room, self.node.size = self.node.cap - self.spent(), self.size
        cdef bint fits = self.node.room >= 0 and self.size - self.witnesses <= self.most
        while fits and self.applied < self.assigned:
            v = self.trail[self.applied]
            self.applied += 1
            self.work += 2 * (self.indptr[v + 1] - self.indptr[v])
            if self.state[v] == IN:
                for e in range(self.indptr[v], self.indptr[v + 1]):
                    have[indices[e]] += weight_at(give, e)
                continue
            for e in range(self.indptr[v], self.indptr[v + 1]):
                u = indices[e]
                lost[u] += weight_at(give, e)
                if (state[u] != OUT) & (self.spare(u) < 0):
                    if self.state[u] == IN:
                        fits = False
                    else:
                        self.assign(u, OUT)
        return fits

    cdef void undo(self, int32_t mark) noexcept nogil:
        cdef const int32_t* indices = self.indices
        cdef const int64_t* give = self.instance.c.give
        cdef int32_t v, e
        cdef int64_t* weight
        while self.assigned > mark:
            self.assigned -= 1
            v = self.trail[self.assigned]
            if self.assigned < self.applied:
                weight = self.have if self.state[v] == IN else self.lost
                for e in range(self.indptr[v], self.indptr[v + 1]):
                    weight[indices[e]] -= weight_at(give, e)
            self.size -= self.state[v] == IN
            self.witnesses -= (self.state[v] == IN) & (v >= self.instance.real)
            self.state[v] = FREE
        self.applied, self.seen, self.needy_count = min(self.applied, mark), 0, 0

    cdef void backtrack(self) noexcept nogil:
        cdef int32_t v
        if self.depth == self.base:
            self.exhausted = True
            return
        self.depth -= 1
        v = self.trail[self.marks[self.depth]]
        self.undo(self.marks[self.depth])
        self.assign(v, OUT)
        self.failed, self.rounds = False, 0
        self.patience = self.used + self.params.sibling_share * (self.used - self.began[self.depth])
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
            return self.choose_root()
        self.list_needy()
        for i in range(self.needy_count):
            v = self.needy[i]
            if self.spare(v) < 0:
                return FAILED
            if self.plain and self.lack(v) > self.most - size:
                return FAILED
            slack = self.slack(v)
            if slack < 1:
                self.force(v)
            if tightest < 0 or slack < least:
                tightest, least = v, slack
        if self.size > size:
            return CHANGED
        self.apart = self.bridge is not None and self.bridge.label(&self.node) > 1
        if tightest < 0 and not self.apart:
            return COMPLETE
        if tightest < 0:
            return self.join(Quote(0, 0), False)
        if self.plain:
            outcome = self.cover_plainly(&neediest, &dearest)
        else:
            outcome = self.cover(&neediest, &dearest)
        if outcome == OPEN:
            self.choose(tightest)
            if not self.rounds:
                outcome = self.overlap(neediest, dearest)
        if outcome == OPEN and self.relaxation is not None:
            return self.price()
        return self.join(Quote(0, 0), False) if outcome == OPEN and self.apart else outcome

    cdef inline int choose_root(self) noexcept nogil:
        """Branch on the next vertex that may still be the first member."""
        while self.next_root < self.instance.real:
            self.choice = self.next_root if self.roots is None else self.roots[self.next_root]
            if self.state[self.choice] == FREE:
                return OPEN
            self.next_root += 1
        return FAILED

    cdef int join(self, Quote price, bint priced) except -1 nogil:
        """Add what connecting the members must cost to a quote, and branch on the way there."""
        cdef double least = price.least + self.bridge.bound(
            self.relaxation.load if priced else NULL, price.rate, self.node.room - price.least)
        self.work, self.bridge.work = self.work + self.bridge.work, 0
        if least > self.node.room:
            return FAILED
        self.raise_bound(least)
        if not self.needy_count or self.params.join_share * self.node.room < least - price.least:
            self.choice = self.bridge.choice
        return OPEN

    cdef inline void raise_bound(self, double least) noexcept nogil:
        """At its root, what the recruits must cost bounds all that is left of the search."""
        if self.depth == self.base and self.spent() + least > self.bound:
            self.bound = (self.spent() + least) * (1 - ROUNDING)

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
        if self.take != NULL:
            self.work += self.indptr[v + 1] - self.indptr[v]
            for e in range(self.indptr[v], self.indptr[v + 1]):
                if self.state[self.indices[e]] == FREE:
                    heaviest = max(heaviest, self.take[e])
            return <double>self.spare(v) / heaviest
        return self.spare(v)

    cdef void force(self, int32_t v) noexcept nogil:
        """Recruit the candidates that v cannot do without."""
        cdef int32_t e
        cdef int64_t spare = self.spare(v)
        for e in range(self.indptr[v], self.indptr[v + 1]):
            if self.state[self.indices[e]] == FREE and weight_at(self.take, e) > spare:
                self.assign(self.indices[e], IN)

    cdef int completion(self, int32_t v, double* least) except -1 nogil:
        """The least cost of the recruits that v lacks, if the ``shared`` ones came free."""
        cdef int32_t e, u, count = 0
        cdef int64_t weight, lack = self.lack(v)
        self.work += 10 + 4 * (self.indptr[v + 1] - self.indptr[v])
        reserve(&self.offers, &self.offer_room, self.indptr[v + 1] - self.indptr[v], sizeof(Offer))
        for e in range(self.indptr[v], self.indptr[v + 1]):
            u, weight = self.indices[e], min(lack, weight_at(self.take, e))
            if self.state[u] == FREE and weight > 0:
                self.offers[count] = offer(
                    <double>weight, 0 if self.shared[u] else cost_at(self.instance.c.cost, u))
                count += 1
        least[0] = max(0.0, quote(self.offers, count, <double>lack, self.node.room, 0).least)
        if self.instance.grain:
            least[0] = -floor(-least[0])
        return 0

    cdef int cover(self, int32_t* neediest, double* dearest) except -1 nogil:
        """Recruits that the room pays for must make up all members' completion costs together.

        A recruit gains from each member the share of its completion cost that it makes up of its
        lack.
        """
        cdef int32_t i, e, v, u, count = 0
        cdef int64_t lack
        cdef double extra, total = 0, noise = 0
        cdef Quote price
        for i in range(self.needy_count):
            v = self.needy[i]
            lack = self.lack(v)
            self.completion(v, &extra)
            if extra > dearest[0]:
                neediest[0], dearest[0] = v, extra
            if extra > self.node.room:
                break
            if extra < NEGLIGIBLE:
                continue
            total += extra
            self.work += self.indptr[v + 1] - self.indptr[v]
            for e in range(self.indptr[v], self.indptr[v + 1]):
                u = self.indices[e]
                if self.state[u] == FREE and weight_at(self.take, e):
                    self.frontier[count] = u
                    count += not self.gain[u] > 0
                    self.gain[u] += extra / lack * min(lack, weight_at(self.take, e))
        reserve(&self.offers, &self.offer_room, count, sizeof(Offer))
        for i in range(count):
            u = self.frontier[i]
            self.offers[i] = offer(self.gain[u], cost_at(self.node.cost, u))
            noise += self.gain[u]
        noise = 1e-15 * (self.needy_count + 8) * (noise + total)
        price = quote(self.offers, count, total, self.node.room, noise)
        cdef bint fits = not (dearest[0] > self.node.room or price.least > self.node.room)
        for i in range(count):
            u = self.frontier[i]
            if fits:
                self.fix(u, self.gain[u], price, True)
            self.gain[u] = 0
        self.reach, self.work = max(self.reach, count + 1), self.work + 8 * count
        return self.progress() if fits else FAILED

    cdef int cover_plainly(self, int32_t* neediest, double* dearest) noexcept nogil:
        """``cover`` without weights and costs, where gains are counts that a tally can sort."""
        cdef const int32_t* indices = self.indices
        cdef const int32_t* state = self.state
        cdef int32_t* gain = self.shared
        cdef int32_t* frontier = self.frontier
        cdef int32_t i, e, v, u, vacant, taken, count = 0, weakest = 0
        cdef int64_t lack, most = 0, surplus = 0
        cdef int64_t room = <int64_t>min(self.node.room, <double>self.instance.n), left = room
        for i in range(self.needy_count):
            lack = self.lack(self.needy[i])
            surplus -= lack
            if lack > most:
                neediest[0], most = self.needy[i], lack
        if most > room:
            return FAILED
        dearest[0] = <double>most
        for i in range(self.needy_count):
            v = self.needy[i]
            self.work += self.indptr[v + 1] - self.indptr[v]
            for e in range(self.indptr[v], self.indptr[v + 1]):
                u = frontier[count] = indices[e]
                vacant = state[u] == FREE
                count += vacant & (gain[u] == 0)
                gain[u] += vacant
        for i in range(count):
            if self.lack(frontier[i]) >= room:
                self.assign(frontier[i], OUT)
            else:
                self.tally[gain[frontier[i]]] += 1
        for i in range(self.needy_count, 0, -1):
            taken = <int32_t>min(left, self.tally[i])
            self.tally[i] = 0
            surplus += <int64_t>taken * i
            left -= taken
            if taken and not left:
                weakest = i
        for i in range(count):
            u = frontier[i]
            if gain[u] + surplus < weakest and surplus >= 0 and state[u] == FREE:
                self.assign(u, OUT)
            gain[u] = 0
        self.reach, self.work = max(self.reach, count + 1), self.work + count
        return self.progress() if surplus >= 0 else FAILED

    cdef inline void fix(self, int32_t v, double gain, Quote price, bint recruit) noexcept nogil:
        """Decide on v if the other decision would lift the quote above the room."""
        cdef double extra = cost_at(self.instance.c.cost, v) - price.rate * gain
        if price.least + extra > self.node.room or not affordable(&self.node, v):
            self.assign(v, OUT)
        elif recruit and price.least - extra > self.node.room:
            self.assign(v, IN)

    cdef int overlap(self, int32_t v, double extra) except -1 nogil:
        """A recruit of v must share enough supporters with it for the room to complete both."""
        cdef const int32_t* indices = self.indices
        cdef int32_t* shared = self.shared
        cdef int32_t e, f, u, count, first = self.indptr[v], last = self.indptr[v + 1]
        cdef double rest, left = self.node.room - extra
        for e in range(first, last):
            shared[indices[e]] = (self.state[indices[e]] == FREE) & (weight_at(self.take, e) > 0)
        for e in range(first, last):
            u = indices[e]
            rest = self.lack(u) if self.plain else self.node.least_cost[u]
            if not (shared[u] & (rest > left)):
                continue
            if self.plain:
                self.work += self.indptr[u + 1] - self.indptr[u]
                count = 0
                for f in range(self.indptr[u], self.indptr[u + 1]):
                    count += shared[indices[f]]
                rest -= count
            else:
                self.completion(u, &rest)
            if rest > left:
                self.assign(u, OUT)
                shared[u] = 0
        for e in range(first, last):
            shared[indices[e]] = 0
        return self.progress()

    cdef inline double burden(self, int32_t v) noexcept nogil:
        """About how much v's recruits would cost."""
        cdef int64_t lack = max(0, self.lack(v))
        if self.plain or not lack:
            return lack
        cdef double count = lack / (1 if self.take == NULL else self.instance.c.typical[v])
        # Where there are witnesses, a least cost is about that of one vertex, whatever is lacking.
        if v >= self.instance.real:
            return self.params.witness_burden * self.instance.c.least_cost[v] * count
        if self.instance.real < self.instance.n:
            return cost_at(self.instance.c.cost, v) * count
        return (self.instance.c.least_cost[v]
                - cost_at(self.instance.c.cost, v)) * lack / self.need[v]

    cdef void choose(self, int32_t v) noexcept nogil:
        """Branch on v's neediest candidate: taking it fails soon, and leaving it out peels."""
        cdef int32_t e, u
        cdef double score, best = 0
        self.choice = -1
        for e in range(self.indptr[v], self.indptr[v + 1]):
            u = self.indices[e]
            if self.state[u] != FREE or not weight_at(self.take, e):
                continue
            if self.plain:
                score = self.lack(u)
            else:
                score = (cost_at(self.instance.c.cost, u) + self.burden(u)) * min(
                    self.lack(v), weight_at(self.take, e))
            if self.choice < 0 or score > best:
                self.choice, best = u, score

    cdef int price(self) except -1 nogil:
        """Bound by the relaxation and fix vertices. Then improve it, or branch where it is torn."""
        cdef int32_t i, v, size = self.size
        cdef double extra
        cdef Quote price
        if self.relaxation.bound(&self.node, &price):
            return CHANGED
        if price.least > self.node.room:
            return FAILED
        self.raise_bound(price.least)
        # Recruits change the lacks and so the loads, which is why they wait for the last round.
        cdef bint again = self.unsettled(price)
        self.work += self.relaxation.loaded_count
        for i in range(self.relaxation.loaded_count):
            v = self.relaxation.loaded[i]
            if self.state[v] == FREE:
                self.fix(v, self.relaxation.load[v], price, not again)
        if self.size > size:
            return CHANGED
        if not self.plain and not self.rounds:
            for i in range(self.relaxation.count):
                v = self.relaxation.entries[i].vertex
                if (self.state[v] == FREE
                        and self.burden(v) > self.params.heavy_share * self.node.room):
                    self.completion(v, &extra)
                    if extra + cost_at(self.instance.c.cost, v) > self.node.room:
                        self.assign(v, OUT)
        if not self.propagate():
            return FAILED
        if again:
            self.rounds += 1
            self.relaxation.prepare(&self.node)
            if self.apart:
                self.relaxation.sweeps = min(self.relaxation.sweeps, self.params.apart_sweeps)
            return CHANGED
        self.choose_torn()
        if self.apart and self.join(price, True) == FAILED:
            return FAILED
        return OPEN if self.state[self.choice] == FREE else CHANGED

    cdef bint unsettled(self, Quote price) noexcept nogil:
        """Whether the node is worth another round of the ascent."""
        cdef double rise = price.least - self.last_bound, gap = self.node.room - price.least
        self.last_bound = price.least
        if not self.rounds:
            return True
        if self.used < self.patience and rise > self.params.min_gap_share * gap:
            return True
        if self.patient and not self.decisions and self.rounds < self.params.root_rounds and (
                fabs(rise) > self.params.min_gap_share * gap):
            return True
        if self.rounds >= self.params.max_rounds:
            return False
        return (fabs(price.rate - 1) > self.params.rate_tolerance
                or rise > self.params.gap_share * gap
                or rise > self.params.bound_share * price.least
                or self.relaxation.primal > self.node.room)

    cdef void choose_torn(self) noexcept nogil:
        """The relaxation's weakness is a needy vertex that is only a little bit in."""
        cdef int32_t i, v
        cdef double score, best = 0, typical_cost = self.relaxation.typical_cost
        cdef Entry* entry
        for i in range(self.relaxation.count):
            entry = self.relaxation.entries + i
            v = entry.vertex
            if self.state[v] == FREE and entry.x > 0:
                score = (self.burden(v) + self.params.own_cost
                         * cost_at(self.instance.c.cost, v)) / typical_cost
                score *= score * entry.x * (1.01 - entry.x)
                score *= 1 + entry.price * max(0, self.lack(v)) / typical_cost
                if score > best:
                    best, self.choice = score, v
