"""Branch and bound over the alliances that grow from the seeds and fit under a cap."""
from libc.stdint cimport int32_t, int64_t

from netalliance._kernels.budget cimport Budget, spend
from netalliance._kernels.instance cimport Instance
from netalliance._kernels.relax cimport FREE, IN, OUT, Entry, Node, Relaxation

import numpy as np

cimport cython

cdef enum:
    FAILED, CHANGED, OPEN, COMPLETE

cdef enum:
    ROWS = 9

# The prices are improved up to this many times at a node, while the bound is this near the room.
cdef int32_t ROUNDS = 3
cdef double NEAR = 2
# A bound must clear the room by this share of it: far more than the rounding of doubles.
cdef double SAFETY = 1e-6


@cython.final
cdef class Branching:
    """A depth-first search that can be paused. It touches only the vertices that it reaches.

    ``have`` and ``lost`` count each vertex's neighbours that are in and out, over the decisions
    and deductions in ``trail[:applied]``. The two branches of a decision share no set, and a set is
    reported as soon as no member is short. So every minimal alliance within the cap is reported
    exactly once, among others that are not minimal. ``cap`` may be lowered between calls.
    With ``priced`` each node is also bounded by its linear relaxation, which makes nodes dear and
    few.
    """

    cdef Instance instance
    cdef Relaxation relaxation
    cdef list rows
    cdef int32_t[::1] state, have, lost, gain, trail, marks, members, frontier, tally
    cdef int32_t size, assigned, applied, depth, reach, choice, next_root
    cdef int64_t work
    cdef bint failed
    cdef public int32_t cap
    cdef readonly bint exhausted

    def __init__(self, Instance instance, int32_t cap, bint priced=False):
        self.instance, self.cap = instance, cap
        self.relaxation = Relaxation(instance) if priced else None
        self.rows = [instance.borrow() for _ in range(ROWS)]
        (self.state, self.have, self.lost, self.gain, self.trail, self.marks, self.members,
         self.frontier, self.tally) = self.rows
        cdef const int32_t[::1] excluded = instance.excluded
        cdef int32_t i
        for i in range(instance.seed_list.shape[0]):
            self.assign(instance.seed_list[i], IN)
        for i in range(excluded.shape[0]):
            self.assign(excluded[i], OUT)

    def close(self):
        """End the search, and hand its memory on to the next."""
        cdef int32_t i
        with nogil:
            self.undo(0)
            for i in range(self.reach):
                self.trail[i] = self.marks[i] = self.members[i] = self.frontier[i] = 0
        if self.relaxation is not None:
            self.relaxation.close()
            self.relaxation = None
        while self.rows:
            self.instance.give_back(self.rows.pop())
        self.reach = 0
        self.exhausted = True

    def next(self, Budget budget):
        """The next alliance, or None if the budget ends or the search is ``exhausted``."""
        cdef int outcome = FAILED
        with nogil:
            while not self.exhausted and not spend(budget, self.work):
                self.work = 10
                if self.failed:
                    self.backtrack()
                    continue
                outcome = self.examine() if self.propagate() else FAILED
                self.failed = outcome == FAILED or outcome == COMPLETE
                if outcome == COMPLETE:
                    break
                if outcome == OPEN:
                    self.marks[self.depth] = self.assigned
                    self.depth += 1
                    self.assign(self.choice, IN)
        return np.sort(self.members[:self.size]) if outcome == COMPLETE else None

    def probe(self, Budget budget):
        """Instead of searching, list vertices that no alliance within the cap holds.

        Each vertex is tried in turn, and left out for good if the deductions refute it. Returns
        None if that refutes the cap itself.
        """
        cdef int32_t v = 0, quiet = 0, mark
        cdef bint possible, fits
        with nogil:
            possible = self.deduce()
            while possible and quiet < self.instance.n and not spend(budget, self.work):
                self.work = 1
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
        return np.flatnonzero(np.asarray(self.state) == OUT).astype(np.int32) if possible else None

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
            self.members[self.size] = v
            self.size += 1

    cdef inline int32_t lack(self, int32_t v) noexcept nogil:
        return self.instance.needs[v] - self.have[v]

    cdef inline int32_t spare(self, int32_t v) noexcept nogil:
        """How many more neighbours v can lose."""
        return (self.instance.start[v + 1] - self.instance.start[v] - self.lost[v]
                - self.instance.needs[v])

    cdef bint propagate(self) noexcept nogil:
        """Apply the trail, peeling those who can no longer be supported. False on a conflict."""
        cdef int32_t v, u, e
        cdef bint fits = self.size <= self.cap
        while fits and self.applied < self.assigned:
            v = self.trail[self.applied]
            self.applied += 1
            self.work += 2 * (self.instance.start[v + 1] - self.instance.start[v])
            if self.state[v] == IN:
                for e in range(self.instance.start[v], self.instance.start[v + 1]):
                    self.have[self.instance.adjacent[e]] += 1
                continue
            for e in range(self.instance.start[v], self.instance.start[v + 1]):
                u = self.instance.adjacent[e]
                self.lost[u] += 1
                if self.state[u] != OUT and self.spare(u) < 0:
                    if self.state[u] == IN:
                        fits = False
                    else:
                        self.assign(u, OUT)
        return fits

    cdef void undo(self, int32_t mark) noexcept nogil:
        cdef int32_t v, e
        cdef int32_t* count
        while self.assigned > mark:
            self.assigned -= 1
            v = self.trail[self.assigned]
            if self.assigned < self.applied:
                count = &self.have[0] if self.state[v] == IN else &self.lost[0]
                for e in range(self.instance.start[v], self.instance.start[v + 1]):
                    count[self.instance.adjacent[e]] -= 1
            self.size -= self.state[v] == IN
            self.state[v] = FREE
        self.applied = min(self.applied, mark)

    cdef void backtrack(self) noexcept nogil:
        cdef int32_t v
        if not self.depth:
            self.exhausted = True
            return
        self.depth -= 1
        v = self.trail[self.marks[self.depth]]
        self.undo(self.marks[self.depth])
        self.assign(v, OUT)
        self.failed = False

    cdef int examine(self) except -1 nogil:
        """Deduce what the members' needs force. If that is nothing, choose the next decision."""
        cdef int32_t i, e, v, u, lack, count = 0, tightest = -1, neediest = -1
        cdef int32_t room = self.cap - self.size
        cdef int64_t total = 0
        cdef int outcome
        if not self.size:
            while self.next_root < self.instance.n and self.state[self.next_root] != FREE:
                self.next_root += 1
            self.choice = self.next_root
            return OPEN if self.choice < self.instance.n else FAILED
        self.work += 2 * self.size
        for i in range(self.size):
            v = self.members[i]
            lack = self.lack(v)
            if lack <= 0:
                continue
            if lack > room or self.spare(v) < 0:
                return FAILED
            total += lack
            if tightest < 0 or self.spare(v) < self.spare(tightest):
                tightest = v
            if neediest < 0 or lack > self.lack(neediest):
                neediest = v
        if tightest < 0:
            return COMPLETE
        if not self.spare(tightest):
            for e in range(self.instance.start[tightest], self.instance.start[tightest + 1]):
                if self.state[self.instance.adjacent[e]] == FREE:
                    self.assign(self.instance.adjacent[e], IN)
            return CHANGED
        for i in range(self.size):
            v = self.members[i]
            if self.lack(v) <= 0:
                continue
            self.work += 2 * (self.instance.start[v + 1] - self.instance.start[v])
            for e in range(self.instance.start[v], self.instance.start[v + 1]):
                u = self.instance.adjacent[e]
                if self.state[u] == FREE:
                    if self.lack(u) >= room:
                        self.assign(u, OUT)
                        continue
                    if not self.gain[u]:
                        self.frontier[count] = u
                        count += 1
                    self.gain[u] += 1
        self.reach = max(self.reach, count)
        outcome = CHANGED if self.applied < self.assigned else self.cover(count, total, room)
        for i in range(count):
            self.gain[self.frontier[i]] = 0
        if outcome == OPEN:
            self.choose(tightest)
            outcome = self.overlap(neediest, room)
        if outcome == OPEN and self.relaxation is not None:
            outcome = self.price(room)
        return outcome

    cdef int price(self, int32_t room) except -1 nogil:
        """Prune by the relaxation, fix vertices by reduced cost, and branch where it is torn."""
        cdef Node node = Node(&self.state[0], &self.have[0], &self.members[0], self.size, room)
        cdef double bound, gap, score, best = 0, most = room * (1 + SAFETY)
        cdef Entry* entry
        cdef int32_t i, lack
        self.relaxation.bound(&node, &bound)
        for i in range(ROUNDS):
            if bound > most or (i and bound < room - NEAR):
                break
            self.relaxation.improve(&node)
            self.relaxation.bound(&node, &bound)
        self.work += self.relaxation.work
        self.relaxation.work = 0
        gap = most - bound
        if gap < 0:
            return FAILED
        for i in range(1, self.relaxation.count):
            entry = self.relaxation.entries + i
            if self.state[entry.vertex] != FREE:
                continue
            lack = self.lack(entry.vertex)
            if lack >= room or entry.cost > gap:
                self.assign(entry.vertex, OUT)
            elif entry.cost < -gap:
                self.assign(entry.vertex, IN)
            else:
                # The relaxation's weakness is a needy vertex that is only a little bit in.
                score = max(0.1, lack) ** 2 * entry.x * (1.01 - entry.x) * (0.2 + entry.price)
                if score > best:
                    best, self.choice = score, entry.vertex
        return CHANGED if self.applied < self.assigned else OPEN

    cdef int cover(self, int32_t count, int64_t total, int32_t room) noexcept nogil:
        """The ``room`` most helpful recruits must together make up the members' ``total`` lack."""
        cdef int32_t i, g, taken, left = room, weakest = 0
        cdef int64_t surplus = -total
        for i in range(count):
            self.tally[self.gain[self.frontier[i]]] += 1
        for g in range(self.size, 0, -1):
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
        return CHANGED if self.applied < self.assigned else OPEN

    cdef int overlap(self, int32_t v, int32_t room) noexcept nogil:
        """A recruit of v must share enough neighbours with it for both lacks to fit the room."""
        cdef int32_t e, f, u, shared, lack = self.lack(v)
        cdef int32_t first = self.instance.start[v], last = self.instance.start[v + 1]
        for e in range(first, last):
            u = self.instance.adjacent[e]
            self.gain[u] = self.state[u] == FREE
        for e in range(first, last):
            u = self.instance.adjacent[e]
            if self.gain[u] and lack + self.lack(u) > room:
                shared = 0
                self.work += self.instance.start[u + 1] - self.instance.start[u]
                for f in range(self.instance.start[u], self.instance.start[u + 1]):
                    shared += self.gain[self.instance.adjacent[f]]
                if lack + self.lack(u) - shared > room:
                    self.assign(u, OUT)
                    self.gain[u] = 0
        for e in range(first, last):
            self.gain[self.instance.adjacent[e]] = 0
        return CHANGED if self.applied < self.assigned else OPEN

    cdef void choose(self, int32_t v) noexcept nogil:
        """Branch on v's neediest candidate: taking it fails soon, and leaving it out peels."""
        cdef int32_t e, u
        self.choice = -1
        for e in range(self.instance.start[v], self.instance.start[v + 1]):
            u = self.instance.adjacent[e]
            if self.state[u] == FREE and (self.choice < 0 or self.lack(u) > self.lack(self.choice)):
                self.choice = u
