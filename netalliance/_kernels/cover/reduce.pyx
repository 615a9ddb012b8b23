"""Reductions that keep a best alliance around the seeds. docs/proofs.md says when each holds."""
from libc.stdint cimport int32_t, int64_t, uint8_t

from netalliance._kernels.core.budget cimport Budget, spend
from netalliance._kernels.core.instance cimport Instance, cost_at, weight_at
from netalliance._kernels.core.peel cimport Peeler

import numpy as np

cimport cython

cdef enum:
    WIDEST = 3  # a fold replaces a column by at most so many others
    GUESSES = 12  # the test of an unconfined column gives up after so many suppositions

cdef enum:
    UNTOUCHED, HEIR, GONE  # what the folds have made of a vertex


@cython.final
cdef class Reduction(Peeler):
    """It starts from an instance with seeds that is an alliance, and always holds one.

    A vertex is *fixed* if it is locked, and *free* if it is only inside. ``lack`` is its need less
    the weight of its fixed supporters. Its row is *open* while it is inside and has a lack that no
    other row implies. An open row is a *clause* if any one of its free supporters meets it.

    The steps come in the order ``probe``, ``dominate``, ``confine``, ``fold``, ``rest``. Any but
    the last may be left out, or cut short by its budget. ``confine`` and ``fold`` are only for a
    covering program, in which no free vertex has a need.
    """

    cdef int64_t[::1] lack
    cdef uint8_t[::1] counted, stale, fate
    cdef int32_t[::1] queue, supposed, fold_of
    cdef int32_t[:, ::1] folds
    cdef int32_t first, waiting, fold_count
    cdef int64_t growth
    cdef double[::1] cost
    cdef readonly double folded_cost

    def __init__(self, Instance alliance):
        cdef int32_t i, n = alliance.n
        Peeler.__init__(self, alliance)
        self.lack = np.array(alliance.need)
        self.cost = np.ones(n) if alliance.cost is None else np.array(alliance.cost)
        self.counted, self.fate = np.zeros((2, n), np.uint8)
        self.supposed, self.fold_of = np.zeros((2, n), np.int32)
        self.folds = np.empty((alliance.real, 2 + WIDEST), np.int32)
        self.stale, self.queue, self.waiting = np.ones(n, np.uint8), np.arange(n, dtype=np.int32), n
        with nogil:
            for i in range(alliance.c.seed_count):
                self.lock(alliance.c.seeds[i])
            self.count_fixed()

    def probe(self, Budget budget):
        """Fix the vertices whose removal would peel a seed, outward from the seeds."""
        cdef const int32_t* indptr = self.instance.c.indptr
        cdef uint8_t[::1] seen = np.zeros(self.instance.n, np.uint8), spared = np.zeros_like(seen)
        cdef int32_t[::1] queue = np.empty(self.instance.n, np.int32)
        cdef int32_t i, e, v, head = 0, tail = self.instance.c.seed_count
        with nogil:
            for i in range(tail):
                queue[i] = self.instance.c.seeds[i]
                seen[queue[i]] = 1
            while head < tail and not spend(budget, self.take_work()):
                v = queue[head]
                head += 1
                if not (self.locked[v] or spared[v]):
                    self.fallen = 0
                    if self.remove(v):  # then none of those who fell with it is needed either
                        for i in range(self.fallen):
                            spared[self.trail[i]] = 1
                        self.undo(0)
                    else:
                        self.lock(v)
                self.work += indptr[v + 1] - indptr[v]
                for e in range(indptr[v], indptr[v + 1]):
                    if not seen[self.instance.c.indices[e]]:
                        queue[tail] = self.instance.c.indices[e]
                        seen[queue[tail]] = 1
                        tail += 1

    def dominate(self, Budget budget):
        """Leave out dominated vertices and close implied rows, until nothing changes."""
        with nogil:
            self.count_fixed()
            self.settle(budget)

    def confine(self, int64_t patience, Budget budget):
        """Fix each column that is unconfined, with what follows.

        It gives up after so much work without finding one.
        """
        cdef int32_t v
        cdef int64_t end = budget.used + patience
        with nogil:
            for v in range(self.instance.real):
                if self.waiting or spend(budget, self.take_work()) or budget.used > end:
                    break
                if self.is_free(v) and self.is_unconfined(v):
                    self.fix(v)
                    self.settle(budget)
                    end = budget.used + patience

    def fold(self, Budget budget):
        """Fold the columns that lie in only one or two clauses, as far as no two folds meet.

        Each row of the result is v, a, and the *heirs* b. Some best answer holds a if it holds any
        b, and v otherwise. So the heirs take over the rows of a. Without an a, v is given twice.
        """
        cdef int32_t v
        with nogil:
            for v in range(self.instance.real):
                if self.waiting or spend(budget, self.take_work()):
                    break
                if self.is_free(v) and self.fate[v] == UNTOUCHED:
                    self.try_fold(v)
        return np.array(self.folds[:self.fold_count])

    def fixed(self):
        """A mask of the fixed vertices."""
        return np.asarray(self.locked).view(bool)

    def rest(self, bint split):
        """The free vertices, their costs, everyone's need, and ``(tails, heads, weights)``.

        Each tail gives its head that weight. The free vertices are numbered first, and the open
        rows of the fixed ones after them. If ``split``, a row that asks for one column or else for
        all the others becomes a clause for each of those others.
        """
        cdef int32_t i, j, e, v, u, head, heavy, count
        cdef int64_t weight, filled = 0
        self.count_fixed()
        locked, lacks = self.fixed(), np.asarray(self.lack)
        there = np.asarray(self.inside).view(bool) & (np.asarray(self.fate) != GONE)
        free = np.flatnonzero(there & ~locked).astype(np.int32)
        cdef const int32_t[::1] rows = np.flatnonzero(there & (lacks > 0)).astype(np.int32)
        names, count = np.full(self.instance.n, -1, np.int32), len(free)
        names[free] = np.arange(count, dtype=np.int32)
        room = 2 * self.instance.volume(np.asarray(rows)) + self.growth
        arcs = np.empty(room, np.int32), np.empty(room, np.int32), np.empty(room, np.int64)
        needs = np.zeros(count + room, np.int64)
        cdef const int32_t[::1] name = names
        cdef int32_t[::1] tails = arcs[0], heads = arcs[1]
        cdef int64_t[::1] weights = arcs[2], need = needs
        with nogil:
            for i in range(rows.shape[0]):
                v = rows[i]
                heavy = self.alternative(v) if split and not self.fold_count else -1
                head = name[v] if name[v] >= 0 else count
                count += name[v] < 0 and heavy < 0
                for e in range(self.instance.c.indptr[v], self.instance.c.indptr[v + 1]):
                    u, weight = self.instance.c.indices[e], self.taken(v, e)
                    if not weight or u == heavy:
                        continue
                    if heavy >= 0:
                        head, weight, count = count, 1, count + 1
                        tails[filled], heads[filled], weights[filled] = name[heavy], head, 1
                        filled += 1
                    need[head] = self.lack[v] if heavy < 0 else 1
                    for j in range(2, 2 + WIDEST):
                        if self.fate[self.instance.c.indices[e]] == GONE:
                            u = self.folds[self.fold_of[self.instance.c.indices[e]], j]
                        if j == 2 or name[u] != tails[filled - 1]:
                            tails[filled], heads[filled], weights[filled] = name[u], head, weight
                            filled += 1
        return free, np.asarray(self.cost)[free], needs[:count].copy(), [a[:filled] for a in arcs]

    cdef inline bint is_free(self, int32_t v) noexcept nogil:
        return self.inside[v] > self.counted[v]

    cdef inline int64_t taken(self, int32_t v, int32_t e) noexcept nogil:
        """How much of v's lack the neighbour in its slot e can make up."""
        if self.lack[v] <= 0 or not self.is_free(self.instance.c.indices[e]):
            return 0
        return min(self.lack[v], weight_at(self.instance.c.take, e))

    cdef inline int64_t given(self, int32_t v, int32_t e) noexcept nogil:
        """How much v can make up of the lack of the neighbour in its slot e."""
        cdef int32_t u = self.instance.c.indices[e]
        if self.lack[u] <= 0 or not (self.inside[u] and self.is_free(v)):
            return 0
        return min(self.lack[u], weight_at(self.instance.c.give, e))

    cdef int64_t weight(self, int32_t row, int32_t supporter) noexcept nogil:
        """What a row takes from a vertex, which is found by bisection."""
        cdef int32_t low = self.instance.c.indptr[row], high = self.instance.c.indptr[row + 1], e
        self.work += 6
        while low < high:
            e = low + (high - low) // 2
            if self.instance.c.indices[e] == supporter:
                return weight_at(self.instance.c.take, e)
            if self.instance.c.indices[e] < supporter:
                low = e + 1
            else:
                high = e
        return 0

    cdef inline int32_t degree(self, int32_t v) noexcept nogil:
        return self.instance.c.indptr[v + 1] - self.instance.c.indptr[v]

    cdef inline void wake(self, int32_t v) noexcept nogil:
        """Have v looked at again."""
        cdef int32_t at = self.first + self.waiting
        if not self.stale[v]:
            self.queue[at - self.instance.n if at >= self.instance.n else at], self.stale[v] = v, 1
            self.waiting += 1

    cdef void disturb(self, int32_t v) noexcept nogil:
        cdef int32_t e
        self.work += self.degree(v)
        self.wake(v)
        for e in range(self.instance.c.indptr[v], self.instance.c.indptr[v + 1]):
            self.wake(self.instance.c.indices[e])

    cdef int settle(self, Budget budget) except -1 nogil:
        cdef int32_t v
        while self.waiting and not spend(budget, 1 + self.take_work()):
            v = self.queue[self.first]
            self.first = self.first + 1 if self.first + 1 < self.instance.n else 0
            self.stale[v], self.waiting = 0, self.waiting - 1
            if not self.inside[v]:
                continue
            if self.locked[v] or (v >= self.instance.real and self.lack[v] <= 0):
                self.fix(v)
                self.force(v)
                self.close_implied(v)
            elif self.is_dominated(v):
                self.leave_out(v)
        return 0

    cdef void count_fixed(self) noexcept nogil:
        cdef int32_t v
        for v in range(self.instance.n):
            if self.locked[v]:
                self.fix(v)

    cdef void fix(self, int32_t v) noexcept nogil:
        """Lock a vertex, and take its weight off the lacks."""
        cdef int32_t e, u
        cdef int64_t weight
        if self.counted[v]:
            return
        self.wake(v)
        self.work += self.degree(v)
        for e in range(self.instance.c.indptr[v], self.instance.c.indptr[v + 1]):
            u, weight = self.instance.c.indices[e], self.given(v, e)
            if weight:
                self.lack[u] -= weight
                self.wake(u)
                if self.lack[u] <= 1:  # a clause, or no row at all, makes others dominated
                    self.disturb(u)
        self.locked[v] = self.counted[v] = 1

    cdef void force(self, int32_t v) noexcept nogil:
        """Fix the supporters that the fixed vertex v cannot do without."""
        cdef int32_t e
        if self.lack[v] <= 0 or (self.slack[v] > 0 and self.instance.c.take == NULL):
            return
        self.work += self.degree(v)
        for e in range(self.instance.c.indptr[v], self.instance.c.indptr[v + 1]):
            if self.taken(v, e) and weight_at(self.instance.c.take, e) > self.slack[v]:
                self.fix(self.instance.c.indices[e])

    cdef void leave_out(self, int32_t v) noexcept nogil:
        cdef int32_t i
        self.fallen = 0
        if self.remove(v):
            for i in range(self.fallen):
                self.disturb(self.trail[i])
        else:
            self.fix(v)

    cdef bint is_dominated(self, int32_t v) noexcept nogil:
        """Whether another vertex, which lacks nothing and costs no more, meets v's rows alone."""
        cdef const int32_t* indptr = self.instance.c.indptr
        cdef const int32_t* indices = self.instance.c.indices
        cdef int32_t e, f, u, shortest = -1
        self.work += 2 + self.degree(v)
        for e in range(indptr[v], indptr[v + 1]):
            if self.given(v, e) and (
                    shortest < 0 or self.degree(indices[e]) < self.degree(shortest)):
                shortest = indices[e]
        if shortest < 0:
            return True
        self.work += self.degree(shortest)
        for f in range(indptr[shortest], indptr[shortest + 1]):
            u = indices[f]
            if (u == v or self.lack[u] > 0 or self.taken(shortest, f) < self.lack[shortest]
                    or cost_at(self.instance.c.cost, u) > cost_at(self.instance.c.cost, v)):
                continue
            for e in range(indptr[v], indptr[v + 1]):
                self.work += 1
                if self.given(v, e) and self.weight(indices[e], u) < self.lack[indices[e]]:
                    break
            else:
                return True
        return False

    cdef void close_implied(self, int32_t v) noexcept nogil:
        """Close the fixed rows that hold whenever the fixed row of v does."""
        cdef const int32_t* indptr = self.instance.c.indptr
        cdef const int32_t* indices = self.instance.c.indices
        cdef int32_t e, f, row, rarest = -1
        self.work += 2 + self.degree(v)
        for e in range(indptr[v], indptr[v + 1]):
            if self.taken(v, e) and (rarest < 0 or self.degree(indices[e]) < self.degree(rarest)):
                rarest = indices[e]
        if rarest < 0:
            return
        self.work += self.degree(rarest)
        for f in range(indptr[rarest], indptr[rarest + 1]):
            row = indices[f]
            if row == v or not self.locked[row] or not 0 < self.lack[row] <= self.lack[v]:
                continue
            for e in range(indptr[v], indptr[v + 1]):
                self.work += 1
                if self.taken(v, e) and self.weight(row, indices[e]) < min(
                        self.taken(v, e), self.lack[row]):
                    break
            else:
                self.lack[row] = 0
                self.disturb(row)

    cdef int32_t others(self, int32_t row, int32_t v, int32_t* found, int32_t most) noexcept nogil:
        """List the columns of a clause but for v. 0 if there are too many, or it is no clause."""
        cdef int32_t e, count = 0
        for e in range(self.instance.c.indptr[row], self.instance.c.indptr[row + 1]):
            self.work += 1
            if not self.taken(row, e):
                continue
            if self.taken(row, e) < self.lack[row]:
                return 0
            if self.instance.c.indices[e] != v:
                if count == most:
                    return 0
                found[count] = self.instance.c.indices[e]
                count += 1
        return count

    cdef bint is_unconfined(self, int32_t v) noexcept nogil:
        """Whether supposing that no best answer holds v leads to one that does.

        ``supposed`` is -1 - v for the columns that are then in no best answer, and 1 + v for those
        that are in all. These are listed in ``trail``. Such a column u may be swapped for the
        absent partner of one of its rows, unless a second row needs u. If just one does, its other
        columns must be absent too.
        """
        cdef const int32_t* indptr = self.instance.c.indptr
        cdef int32_t absent[WIDEST]
        cdef int32_t i, e, u = 0, w, partner, swaps, needy, row = 0, count = 1, present = 0
        absent[0] = v
        for _ in range(GUESSES):
            for i in range(count):
                self.supposed[absent[i]] = -1 - v
                for e in range(indptr[absent[i]], indptr[absent[i] + 1]):
                    if self.given(absent[i], e) and self.others(
                            self.instance.c.indices[e], absent[i], &u, 1):
                        if self.supposed[u] == -1 - v:
                            return True
                        if self.supposed[u] != 1 + v:
                            self.supposed[u], self.trail[present] = 1 + v, u
                            present += 1
            count = 0
            for i in range(present):
                u, swaps, needy = self.trail[i], 0, 0
                for e in range(indptr[u], indptr[u + 1]):
                    w = self.instance.c.indices[e]
                    if not self.given(u, e) or self.is_met(w, u, 1 + v):
                        continue
                    if (not swaps and self.others(w, u, &partner, 1)
                            and self.supposed[partner] == -1 - v
                            and self.cost[partner] <= self.cost[u]):
                        swaps = 1
                    else:
                        row, needy = w, needy + 1
                        if needy > 1:
                            break
                if swaps and not needy:
                    return True
                if swaps and needy == 1 and not count:
                    count = self.others(row, u, absent, WIDEST)
                    for e in range(count):
                        count *= self.supposed[absent[e]] != -1 - v
            if not count:
                break
        return False

    cdef bint is_met(self, int32_t row, int32_t u, int32_t present) noexcept nogil:
        """Whether a column other than u, whose ``supposed`` is this, meets the row alone."""
        cdef int32_t e, w
        self.work += 2 + self.degree(row)
        for e in range(self.instance.c.indptr[row], self.instance.c.indptr[row + 1]):
            w = self.instance.c.indices[e]
            if self.supposed[w] == present and w != u and self.taken(row, e) == self.lack[row]:
                return True
        return False

    cdef void try_fold(self, int32_t v) noexcept nogil:
        cdef int32_t* fold = &self.folds[self.fold_count, 0]
        cdef int32_t rows[2]
        cdef int32_t i, e, a = v, count = 0
        cdef double change = -self.cost[v]
        self.work += 2 + self.degree(v)
        for e in range(self.instance.c.indptr[v], self.instance.c.indptr[v + 1]):
            if self.given(v, e):
                if count == 2:
                    return
                rows[count] = self.instance.c.indices[e]
                count += 1
        if count == 2:
            if not self.others(rows[1], v, &a, 1):
                rows[0], rows[1] = rows[1], rows[0]
            if not self.others(rows[1], v, &a, 1):
                return
            change += self.cost[a]
            if self.fate[a] != UNTOUCHED or change > 0:
                return
        elif count:
            rows[1] = rows[0]
        else:
            return
        count = self.others(rows[0], v, fold + 2, 1 if change or a == v else WIDEST)
        for i in range(2, 2 + count):
            if self.fate[fold[i]] == GONE or fold[i] == a or self.cost[fold[i]] + change < 0 or (
                    a != v and self.cost[fold[i]] > self.cost[v]):
                return
        if not count:
            return
        self.work += self.degree(a)
        for e in range(self.instance.c.indptr[a], self.instance.c.indptr[a + 1]):
            if count > 1 and self.given(a, e) and self.lack[self.instance.c.indices[e]] > 1:
                return  # two heirs would count as twice the weight of a
        for i in range(2, 2 + WIDEST):
            if i < 2 + count:
                self.fate[fold[i]] = HEIR
                self.cost[fold[i]] += change
            else:
                fold[i] = fold[i - 1]
        fold[0], fold[1], self.fold_of[a] = v, a, self.fold_count
        self.fate[v] = self.fate[a] = self.fate[rows[0]] = self.fate[rows[1]] = GONE
        self.fold_count += 1
        self.folded_cost += self.cost[v]
        self.growth += count * <int64_t>self.degree(a)

    cdef int32_t alternative(self, int32_t row) noexcept nogil:
        """If a row is met by one column alone or else only by all the rest, that column. Or -1."""
        cdef int32_t e, heavy = -1
        cdef int64_t weight, total = 0, lightest = self.lack[row]
        for e in range(self.instance.c.indptr[row], self.instance.c.indptr[row + 1]):
            weight = self.taken(row, e)
            if weight == self.lack[row]:
                if heavy >= 0:
                    return -1
                heavy = self.instance.c.indices[e]
            elif weight:
                total, lightest = total + weight, min(lightest, weight)
        return heavy if total - lightest < self.lack[row] <= total else -1
