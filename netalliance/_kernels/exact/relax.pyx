"""The linear relaxation at a node of the branch and bound, solved just well enough to prune.

It asks for the cheapest recruits x in [0, 1] such that each vertex v has

    sum(weight(u, v) * min(x[u], x[v]) for free u) >= lack(v) * x[v],

where a member has x = 1 and no weight exceeds the lack. Each row has a price, which v passes on to
its supporters as a *load*. A *rebate* keeps a share of it back from one of them, and so puts x[v]
in place of x[u]. Any prices and rebates give a Lagrangian bound, so rough ones can weaken it but
never falsify it. They come from ``ascent`` on the vertices whose load is near their cost.
"""
from libc.math cimport INFINITY
from libc.stdint cimport int32_t, int64_t
from libc.stdlib cimport abs, free
from libc.string cimport memcpy

from netalliance._kernels.core.budget cimport spend
from netalliance._kernels.core.growth cimport reserve
from netalliance._kernels.core.instance cimport Instance, cost_at, weight_at
from netalliance._kernels.core.knapsack cimport Offer, Quote, offer, quote
from netalliance._kernels.exact.ascent cimport Ascent, ArcVector, Row

from dataclasses import dataclass


@dataclass(frozen=True)
class _Params:
    sweeps: int = 7  # of the ascent between two bounds; fewer once it seems to exceed the room
    promising: float = 0.7  # a vertex joins the ascent once load > promising * cost


PARAMS = _Params()

# The rate of a quote is seldom above this.
cdef double LIKELY_RATE = 1.2
# The ascent's numbers are clipped to these, so that their products are ordinary floats.
cdef double LIGHTEST = 1e-12, LARGEST = 1e9
# The load of a vertex that is listed but has none, and the least price.
cdef double TRACE = 1e-200
# Cache misses multiply the work by 1 + min(MOST_MISSES, loaded vertices / CACHED).
cdef double CACHED = 1e5, MOST_MISSES = 1.5
# The solutions of the nodes above are kept while they take fewer bytes than this.
cdef int64_t STACK_BYTES = 1 << 26


cdef class Relaxation:
    """``entries[:count]`` hold the vertices with a value or a price, and carry over between nodes.

    ``loaded[:loaded_count]`` lists those and their supporters, as of the last ``bound``.
    ``place`` is zero between calls. While ``sweeps`` is not, the node must stay as it is.

    A pass cannot be paused, so its work is counted on ``watch``, which has no limit. If that is
    cancelled or its time ends, the pass returns true and is simply lost.
    """

    def __init__(self, Instance instance):
        self.instance, self.ascent = instance, Ascent(instance.real < instance.n)
        self.params = vars(PARAMS)
        self.scratch = instance.borrow(5)
        cdef int32_t[::1] block = self.scratch
        self.load = <double*>&block[0]
        self.place = <int32_t*>(self.load + instance.n)
        self.loaded = self.place + instance.n  # two rows, as it is written one past its end
        reserve(&self.entries, &self.entry_room, 1, sizeof(Entry))
        reserve(&self.rebates, &self.rebate_room, 1, sizeof(Rebate))

    def __dealloc__(self):
        free(self.entries)
        free(self.rebates)
        free(self.offers)
        free(self.slots)
        free(self.shares)
        free(self.stack)

    cdef close(self):
        self.unload()
        self.instance.give_back(self.scratch)

    cdef int64_t take_work(self) noexcept nogil:
        cdef int64_t work = self.watch.used - self.reported
        self.reported = self.watch.used
        return <int64_t>(work * (1 + min(MOST_MISSES, self.loaded_count / CACHED)))

    cdef void unload(self) noexcept nogil:
        cdef int32_t i
        for i in range(self.loaded_count):
            self.load[self.loaded[i]] = 0
            self.loaded[i] = 0
        self.loaded[self.loaded_count] = 0
        self.loaded_count = 0

    cdef int enter(self, const Node* node) except -1 nogil:
        """List the entries, with a new one at its supporters' mean rate for any member without."""
        cdef int32_t i, v, e
        cdef int64_t lack
        cdef double weight, cost
        self.unload()
        reserve(&self.entries, &self.entry_room, self.count + node.size, sizeof(Entry))
        for i in range(self.count):
            self.load[self.entries[i].vertex] = TRACE
        for i in range(node.size):
            v = node.members[i]
            lack, weight, cost = self.instance.c.need[v] - node.have[v], 1e-9, 0
            if lack <= 0 or self.load[v]:
                continue
            for e in range(self.instance.c.indptr[v], self.instance.c.indptr[v + 1]):
                if node.state[self.instance.c.indices[e]] == FREE and weight_at(
                        self.instance.c.take, e):
                    weight += min(lack, weight_at(self.instance.c.take, e))
                    cost += min(node.room,
                                cost_at(self.instance.c.cost, self.instance.c.indices[e]))
            self.entries[self.count] = Entry(v, 0, max(TRACE, cost / weight), 1)
            self.load[v] = TRACE
            self.count += 1
        for i in range(self.count):
            self.loaded[i] = self.entries[i].vertex
        self.loaded_count = self.count
        return 0

    cdef int bound(self, const Node* node, Quote* result) except -1 nogil:
        """Find every load, and the least cost of recruits whose loads pay the members' prices."""
        cdef const int32_t* indices = self.instance.c.indices
        cdef const int64_t* take = self.instance.c.take
        cdef double* load = self.load
        cdef int32_t* loaded = self.loaded
        cdef const Rebate* rebate = self.rebates
        cdef int32_t i, j, v, u, e, first, last, count
        cdef int64_t lack, terms = 8
        cdef double price, kept, amount, noise, owed = 0, turnover = 0
        self.enter(node)
        count = self.loaded_count
        for i in range(self.count):
            v, price = self.entries[i].vertex, self.entries[i].price
            lack = self.instance.c.need[v] - node.have[v]
            if lack <= 0 or node.state[v] == OUT:
                price = self.entries[i].price = 0
            if price == 0:
                continue
            first, last = self.instance.c.indptr[v], self.instance.c.indptr[v + 1]
            if spend(self.watch, 8 + last - first):
                self.loaded_count = count
                return 1
            terms += 2 + last - first
            turnover += price * lack * (1 + last - first)
            for e in range(first, last):
                if weight_at(take, e):
                    u = loaded[count] = indices[e]
                    count += not load[u] > 0
                    load[u] += price if take == NULL else price * min(lack, take[e])
        self.loaded_count = count
        for i in range(self.count):
            v, price, kept = self.entries[i].vertex, self.entries[i].price, 0
            lack = self.instance.c.need[v] - node.have[v]
            for j in range(self.entries[i].rebates if price else 0):
                u = indices[rebate[j].slot]
                amount = price * min(lack, weight_at(take, rebate[j].slot)) * rebate[j].share
                amount *= node.state[u] == FREE
                load[u] -= amount
                kept += amount
            if spend(self.watch, 1 + self.entries[i].rebates):
                return 1
            rebate += self.entries[i].rebates
            if node.state[v] == IN:
                owed += price * lack - kept
            else:
                load[v] -= price * lack - kept
        self.watch.used += count
        noise = 1e-15 * terms * turnover  # of the loads, each a sum of fewer terms than these
        reserve(&self.offers, &self.offer_room, count, sizeof(Offer))
        # Offers above the rate add nothing to a quote, and the rate is nearly always about 1.
        count = self.list_offers(node, LIKELY_RATE)
        result[0] = quote(self.offers, count, owed, node.room, noise)
        if result.rate > LIKELY_RATE:
            count = self.list_offers(node, INFINITY)
            result[0] = quote(self.offers, count, owed, node.room, noise)
        return 0

    cdef int32_t list_offers(self, const Node* node, double rate) noexcept nogil:
        """List at least the candidates whose cost is at most this rate times their load."""
        cdef int32_t i, v, count = 0
        cdef double cost
        for i in range(self.loaded_count):
            v = self.loaded[i]
            cost = cost_at(self.instance.c.cost, v)
            if (cost <= 1.001 * rate * self.load[v] and self.load[v] > 0
                    and node.state[v] == FREE and affordable(node, v)):
                self.offers[count] = offer(self.load[v], cost)
                count += 1
        self.watch.used += self.loaded_count + 8 * count
        return count

    cdef int prepare(self, const Node* node) except -1 nogil:
        """Start an ascent on the entries and on those whose load promises. It follows ``bound``."""
        cdef int32_t i, v, degree, breadth, count = 0, longest = 0
        cdef int64_t arcs = 0
        cdef double cost, load, total = 0
        self.ascent.make_room(self.loaded_count, 0, 0)
        for i in range(self.count):
            v = self.entries[i].vertex
            if node.state[v] == IN and node.have[v] < self.instance.c.need[v]:
                self.ascent.rows[count].vertex = v
                count += 1
        self.ascent.members = count
        for i in range(self.loaded_count):
            v = self.loaded[i]
            cost = cost_at(self.instance.c.cost, v)
            if node.state[v] == FREE and (i < self.count
                                          or self.load[v] > self.params.promising * cost):
                self.ascent.rows[count].vertex = v
                total += cost
                count += 1
        self.typical_cost = total / (count - self.ascent.members) if total > 0 else max(node.room,
                                                                                        1e-100)
        for i in range(count):
            v = self.ascent.rows[i].vertex
            cost = min(LARGEST, cost_at(self.instance.c.cost, v) / self.typical_cost)
            degree = self.instance.c.indptr[v + 1] - self.instance.c.indptr[v]
            # A vertex that only supports has no row to tell how many lean on it.
            breadth = 2 if self.instance.c.need[v] else 2 + 2 * degree
            self.ascent.rows[i] = Row(v, 0, i < self.ascent.members, 0, <float>cost, 0, breadth, 0)
            load = self.load[v] / self.typical_cost
            self.ascent.columns[i].pull = <float>max(-LARGEST, min(LARGEST, load))
            self.place[v] = i + 1 if i >= self.ascent.members else -i - 1
            arcs, longest = arcs + degree, max(longest, degree)
        self.ascent.count = count
        self.recall(node)
        reserve(&self.shares, &self.share_room, longest + 1, sizeof(float))
        self.ascent.make_room(count, arcs // 4 + count, longest // 4 + 1)
        reserve(&self.slots, &self.slot_room, arcs + 4 * <int64_t>count + 1, sizeof(int32_t))
        self.sweeps, self.room = 0 if self.link(node) else self.params.sweeps, node.room
        for i in range(count):
            self.place[self.ascent.rows[i].vertex] = 0
        if self.sweeps:
            self.ascent.begin()
        self.watch.used += 20 * count + 2 * self.loaded_count
        return 0

    cdef void recall(self, const Node* node) noexcept nogil:
        """Give the rows their old values and prices. ``start`` says where their rebates begin."""
        cdef int32_t i, v, first = 0
        cdef int64_t lack
        cdef Row* row
        for i in range(self.count):
            v = self.entries[i].vertex
            if self.place[v]:
                row = self.ascent.rows + abs(self.place[v]) - 1
                lack = max(0, self.instance.c.need[v] - node.have[v])
                row.price = <float>min(LARGEST, self.entries[i].price * lack / self.typical_cost)
                row.x = max(row.x, self.entries[i].x)
                row.start, row.rebates = first, self.entries[i].rebates
            first += self.entries[i].rebates

    cdef int link(self, const Node* node) except -1 nogil:
        """Give the rows of the ascent their arcs, scaled to a lack of 1, less their old rebates."""
        cdef const int32_t* indptr = self.instance.c.indptr
        cdef const int32_t* indices = self.instance.c.indices
        cdef const int64_t* take = self.instance.c.take
        cdef const int32_t* place = self.place
        cdef const Rebate* rebate
        cdef int32_t* slots = self.slots
        cdef float* shares = self.shares
        cdef ArcVector* vectors = self.ascent.vectors
        cdef ArcVector* vector
        cdef Row* row
        cdef int32_t i, j, v, e, first
        cdef int64_t lack, q, filled = 0
        cdef float weight, kept
        cdef double scale
        for i in range(self.ascent.count):
            row = self.ascent.rows + i
            v, rebate, row.start = row.vertex, self.rebates + row.start, <int32_t>(filled >> 2)
            lack, first = self.instance.c.need[v] - node.have[v], indptr[v]
            if lack <= 0:
                continue
            if spend(self.watch, indptr[v + 1] - first):
                return 1
            for e in range(first, indptr[v + 1]):
                slots[filled], shares[e - first] = e, 0
                filled += (place[indices[e]] > 0) & (weight_at(take, e) > 0)
            for j in range(row.rebates):
                shares[rebate[j].slot - first] = rebate[j].share
            scale, kept = 1.0 / lack, 0
            for q in range(4 * <int64_t>row.start, filled):
                e, vector, j = slots[q], vectors + (q >> 2), q & 3
                weight = <float>(scale if take == NULL
                                 else max(LIGHTEST, scale * min(lack, take[e])))
                vector.column[j], vector.weight[j] = place[indices[e]] - 1, weight
                vector.passed[j] = weight * (1 - shares[e - first])
                kept += weight * shares[e - first]
            row.lack = 1 - kept
            while filled & 3:
                vector, j = vectors + (filled >> 2), filled & 3
                vector.column[j], vector.weight[j], vector.passed[j] = self.ascent.count, 0, 0
                filled += 1
        self.ascent.rows[self.ascent.count].start = <int32_t>(filled >> 2)
        self.watch.used += filled
        return 0

    cdef int improve(self, const Node* node) except -1 nogil:
        """Make one of the planned ``sweeps``, and after the last keep the result."""
        if self.ascent.sweep(self.watch):
            return 1
        self.sweeps -= 1
        if not self.sweeps:
            self.ascent.adapt()
        if not self.sweeps or self.ascent.dual * self.typical_cost > self.room:
            self.collect(node)
        return 0

    cdef int collect(self, const Node* node) except -1 nogil:
        cdef const Row* row
        cdef const ArcVector* vector
        cdef int32_t i, j, first, count = 0
        cdef int64_t q, arcs = 4 * <int64_t>self.ascent.rows[self.ascent.count].start
        cdef double price
        self.count = self.sweeps = 0
        self.primal = self.ascent.primal * self.typical_cost
        reserve(&self.entries, &self.entry_room, self.ascent.count, sizeof(Entry))
        reserve(&self.rebates, &self.rebate_room, arcs + 1, sizeof(Rebate))
        for i in range(self.ascent.count):
            row, first, price = self.ascent.rows + i, count, 0
            if row.price > 0:
                price = max(TRACE, row.price * self.typical_cost
                            / max(1, self.instance.c.need[row.vertex] - node.have[row.vertex]))
                for q in range(row.start, row[1].start):
                    vector = self.ascent.vectors + q
                    for j in range(4):
                        self.rebates[count] = Rebate(
                            self.slots[4 * q + j], 1 - vector.passed[j] / vector.weight[j])
                        count += vector.passed[j] < vector.weight[j]
            if price or row.x > 0:
                self.entries[self.count] = Entry(row.vertex, count - first, price, row.x)
                self.count += 1
        self.rebate_count = count
        self.watch.used += arcs // 2 + 5 * self.ascent.count
        return 0

    cdef int save(self, int32_t depth) except -1 nogil:
        """Keep this solution for the second branch of the node, which differs little from it."""
        cdef Mark mark = Mark(depth, self.count, self.rebate_count)
        cdef int64_t entries = self.count * sizeof(Entry), rebates = mark.rebates * sizeof(Rebate)
        cdef int64_t end = self.stacked + entries + rebates + sizeof(Mark)
        if end < STACK_BYTES:
            reserve(&self.stack, &self.stack_room, end, 1)
            memcpy(self.stack + self.stacked, self.entries, entries)
            memcpy(self.stack + self.stacked + entries, self.rebates, rebates)
            memcpy(self.stack + end - sizeof(Mark), &mark, sizeof(Mark))
            self.watch.used += (end - self.stacked) // 16
            self.stacked = end
        return 0

    cdef void restore(self, int32_t depth) noexcept nogil:
        """Take back the solution saved at this depth, if there was room for it."""
        cdef Mark mark
        if not self.stacked:
            return
        memcpy(&mark, self.stack + self.stacked - sizeof(Mark), sizeof(Mark))
        if mark.depth == depth:
            self.stacked -= _bytes(mark)
            _read(self, self.stack + self.stacked, mark)

    cdef int inherit(self, Relaxation other, int32_t depth) except -1 nogil:
        """Start from the solution that another has saved at this depth, or from none."""
        cdef int64_t end = other.stacked
        cdef Mark mark
        self.count = self.rebate_count = 0
        self.ascent.pace = other.ascent.pace
        while end:
            memcpy(&mark, other.stack + end - sizeof(Mark), sizeof(Mark))
            end -= _bytes(mark)
            if mark.depth == depth:
                reserve(&self.entries, &self.entry_room, mark.entries, sizeof(Entry))
                reserve(&self.rebates, &self.rebate_room, mark.rebates, sizeof(Rebate))
                _read(self, other.stack + end, mark)
                break
        return 0


cdef inline int64_t _bytes(Mark mark) noexcept nogil:
    """Of a saved solution: its entries, its rebates and then its mark."""
    return mark.entries * sizeof(Entry) + mark.rebates * sizeof(Rebate) + sizeof(Mark)


cdef inline void _read(Relaxation self, const char* saved, Mark mark) noexcept nogil:
    self.count, self.rebate_count = mark.entries, mark.rebates
    memcpy(self.entries, saved, mark.entries * sizeof(Entry))
    memcpy(self.rebates, saved + mark.entries * sizeof(Entry), mark.rebates * sizeof(Rebate))
