"""Row weighting for set cover, in which an addition and a removal are scored together."""
from libc.math cimport INFINITY
from libc.stdint cimport int32_t, int64_t, uint8_t, uint64_t

from netalliance._kernels.core.budget cimport Budget, spend
from netalliance._kernels.core.indexed cimport IndexedSet, discard, empty_set, insert
from netalliance._kernels.core.instance cimport Instance
from netalliance._kernels.core.rng cimport below

import numpy as np

cimport cython


cdef struct SwapParams:  # search/engines/swaps.py says what each does
    int32_t first_weight, sample, tenure, raised
    double memory, recency

cdef struct Row:
    int32_t count, owner  # of its members: how many, and the exclusive or of their numbers
    int64_t weight

cdef struct Column:
    int64_t loss  # of a member: the weight of the rows that it alone meets
    int64_t shared  # the part of that loss which the column being tried would take over
    int64_t moved  # the step at which it last came or went
    double cost


@cython.final
cdef class Swaps:
    """The search, on a covering program whose rows each need any one of their columns.

    It stays just below the best cost, and lowers the weight of the unmet rows. Where costs differ,
    a unit of cost is worth ``price`` of weight: about what removals have lately paid for it.
    """

    cdef Instance program
    cdef SwapParams params
    cdef list storage
    cdef const int32_t* indptr
    cdef const int32_t* indices
    cdef Row* rows
    cdef Column* columns
    cdef IndexedSet members, unmet, changed  # ``changed``: columns moved since the best answer
    cdef int32_t[::1] rivals
    cdef uint8_t[::1] best
    cdef uint64_t rng
    cdef int64_t steps, work, rises
    cdef double spent, cap, least_gain, lost, saved, price
    cdef bint priced

    def __init__(self, Instance program, const int32_t[::1] start, uint64_t seed,
                 SwapParams params):
        """``start`` is an answer, without its witnesses."""
        cdef int32_t i, n = program.n, real = program.real
        cdef int64_t[::1] rows = np.zeros(n * sizeof(Row) // 8, np.int64)
        cdef int64_t[::1] columns = np.zeros(real * sizeof(Column) // 8, np.int64)
        sets = [np.zeros((2, size), np.int32) for size in (real, n, real)]
        self.program, self.params, self.rng, self.storage = program, params, seed, [rows, columns]
        self.storage += sets
        self.members, self.unmet = empty_set(sets[0]), empty_set(sets[1])
        self.changed = empty_set(sets[2])
        self.rows, self.columns = <Row*>&rows[0], <Column*>&columns[0]
        self.indptr, self.indices = program.c.indptr, program.c.indices
        self.rivals, self.best = np.empty(real + 1, np.int32), np.zeros(real, np.uint8)
        costs = program.cost[:real]
        self.priced, self.saved = costs.min() < costs.max(), costs.mean() or 1
        self.lost = params.first_weight
        with nogil:
            for i in range(real):
                self.columns[i].cost = program.c.cost[i]
            for i in range(real, n):
                self.rows[i].weight = params.first_weight
            for i in range(start.shape[0]):
                self.add(start[i])
        self.steps, self.cap = params.tenure + 2, self.spent
        self.least_gain = self.spent - program.below(self.spent)

    def run(self, Budget budget):
        """Search until the budget ends. It returns the best answer so far, with its witnesses."""
        with nogil:
            while not spend(budget, self.work):
                self.work = 30
                self.steps += 1
                if self.unmet.size:
                    self.swap(self.unmet.items[below(&self.rng, self.unmet.size)])
                    self.raise_weights()
                    continue
                self.record()
                if self.cap < 0:
                    break
                self.shed(8 * self.params.sample)
        return np.append(np.flatnonzero(self.best).astype(np.int32), self.program.seeds)

    cdef void record(self) noexcept nogil:
        cdef int32_t v
        self.cap = self.spent - self.least_gain
        while self.changed.size:
            v = self.changed.items[self.changed.size - 1]
            self.best[v] = self.members.place[v] != 0
            discard(&self.changed, v)

    cdef void add(self, int32_t v) noexcept nogil:
        cdef int32_t e
        cdef Row* row
        insert(&self.members, v)
        self.note(v, 1)
        for e in range(self.indptr[v], self.indptr[v + 1]):
            row = self.rows + self.indices[e]
            if row.count == 0:
                self.columns[v].loss += row.weight
                discard(&self.unmet, self.indices[e])
            elif row.count == 1:
                self.columns[row.owner].loss -= row.weight
            row.count, row.owner = row.count + 1, row.owner ^ v

    cdef void remove(self, int32_t v) noexcept nogil:
        cdef int32_t e
        cdef Row* row
        discard(&self.members, v)
        self.note(v, -1)
        self.columns[v].loss = 0
        for e in range(self.indptr[v], self.indptr[v + 1]):
            row = self.rows + self.indices[e]
            row.count, row.owner = row.count - 1, row.owner ^ v
            if row.count == 0:
                insert(&self.unmet, self.indices[e])
            elif row.count == 1:
                self.columns[row.owner].loss += row.weight

    cdef inline void note(self, int32_t v, int sign) noexcept nogil:
        insert(&self.changed, v)
        self.columns[v].moved = self.steps
        self.spent += sign * self.columns[v].cost
        self.work += 10 + 2 * (self.indptr[v + 1] - self.indptr[v])

    cdef inline double harm(self, int32_t member) noexcept nogil:
        cdef Column* column = self.columns + member
        return column.loss - column.shared - self.price * column.cost

    cdef int32_t least_missed(self, int32_t sample, int64_t fresh) noexcept nogil:
        """The best to remove in a sample, if possible a member that came before step ``fresh``."""
        cdef int32_t v, at = below(&self.rng, self.members.size), best = self.members.items[at]
        cdef double harm, least = INFINITY
        sample = min(sample, self.members.size)
        self.work += sample
        for _ in range(sample):
            at = at + 1 if at + 1 < self.members.size else 0
            v = self.members.items[at]
            harm = self.harm(v)
            if harm <= least and self.columns[v].moved < fresh and (
                    harm < least or self.columns[v].moved < self.columns[best].moved):
                best, least = v, harm
        return best

    cdef void drop(self, int32_t v) noexcept nogil:
        if self.priced:
            self.lost += self.params.recency * (
                max(self.params.first_weight, self.columns[v].loss) - self.lost)
            self.saved += self.params.recency * (self.columns[v].cost - self.saved)
            self.price = self.lost / max(self.saved, 1e-30)
        self.remove(v)

    cdef void shed(self, int32_t sample) noexcept nogil:
        while self.spent > self.cap and self.members.size:
            self.drop(self.least_missed(sample, self.steps))

    cdef void swap(self, int32_t unmet) noexcept nogil:
        """Make the best pair of a column that meets this row, and a member to make room for it."""
        cdef const int32_t* indices = self.indices
        cdef Column* columns = self.columns
        cdef int32_t* rivals = &self.rivals[0]
        cdef int64_t gain, age, oldest = 0
        cdef int64_t fresh = self.steps - 1 - below(&self.rng, self.params.tenure)
        cdef int32_t i, e, f, v, u, count, first = self.indptr[unmet], end = self.indptr[unmet + 1]
        cdef int32_t coming = indices[first + below(&self.rng, end - first)], going = -1
        cdef int32_t afar = self.least_missed(self.params.sample, fresh) if (
            self.members.size) else -1
        cdef double harm, least = INFINITY
        cdef Row* row
        for e in range(first, end):
            v, gain, count = indices[e], 0, 0
            if columns[v].moved >= fresh:
                continue
            self.work += 8 + 2 * (self.indptr[v + 1] - self.indptr[v])
            for f in range(self.indptr[v], self.indptr[v + 1]):
                row = self.rows + indices[f]
                if row.count == 0:
                    gain += row.weight
                elif row.count == 1:
                    rivals[count] = row.owner
                    count += columns[row.owner].shared == 0
                    columns[row.owner].shared += row.weight
            rivals[count] = afar
            for i in range(count + (afar >= 0)):
                u = rivals[i]
                harm = self.harm(u) + self.price * columns[v].cost - gain
                columns[u].shared = 0
                age = columns[u].moved + columns[v].moved
                if columns[u].moved < fresh and (harm < least or (harm == least and age < oldest)):
                    coming, going, least, oldest = v, u, harm, age
        self.add(coming)
        if going >= 0 and self.spent > self.cap:
            self.drop(going)
        self.shed(self.params.sample)

    cdef void raise_weights(self) noexcept nogil:
        """Raise the weights of unmet rows. Now and then, halve all the rises so far."""
        cdef int32_t i, at, count = min(self.params.raised, self.unmet.size)
        cdef int64_t fall
        for i in range(count):
            at = i if count == self.unmet.size else below(&self.rng, self.unmet.size)
            self.rows[self.unmet.items[at]].weight += 1
        self.work += count
        self.rises += count
        if self.rises > self.params.memory * (self.program.n - self.program.real):
            self.rises = 0
            self.work += self.program.n
            for i in range(self.program.real, self.program.n):
                fall = (self.rows[i].weight - self.params.first_weight + 1) // 2
                self.rows[i].weight -= fall
                if self.rows[i].count == 1:
                    self.columns[self.rows[i].owner].loss -= fall
