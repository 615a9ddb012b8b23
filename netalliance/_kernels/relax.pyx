"""The linear relaxation at a node of the branch and bound, solved just well enough to prune.

It asks for the fewest recruits x in [0, 1] such that the free neighbours of each vertex v sum to at
least lack(v) * x[v], where a member has x = 1. Any prices on those rows give a Lagrangian bound, so
rough prices can weaken the bound but never falsify it. They come from a few steps of the
primal-dual hybrid gradient method (Pock and Chambolle, 2011) over only the rows that bind, and
carry over from node to node.
"""
from libc.stdint cimport int32_t, int64_t
from libc.stdlib cimport free, realloc

from netalliance._kernels.instance cimport Instance

# Few steps at each of many nodes beat many at few.
cdef int32_t STEPS = 8
# The primal step is this much longer, and the dual one this much shorter, than the textbook's.
cdef float BALANCE = 4
# A vertex joins the program in hand once its reduced cost is below this.
cdef double PROMISING = 0.3
# Steps end early once they show this much more than the room: enough to survive float32's rounding.
cdef float CLEARLY = 0.05


cdef class Relaxation:
    """``entries[1:warm]`` hold the vertices with a value or a price, and ``entries[warm:count]``
    the others whose cost is not simply 1. ``place`` finds a vertex's entry, or entry 0.
    """

    def __init__(self, Instance instance):
        self.instance = instance
        self.place = self.scratch = instance.borrow()
        self.warm = self.count = 1
        self.reserve(1, 1)
        self.entries[0].row = 0

    def __dealloc__(self):
        free(self.entries)
        free(self.rows)
        free(self.shared)
        free(self.adjacent)

    cdef close(self):
        cdef int32_t i
        for i in range(1, self.count):
            self.place[self.entries[i].vertex] = 0
        self.instance.give_back(self.scratch)

    cdef int reserve(self, int64_t entries, int64_t arcs) except -1 nogil:
        if entries > self.entry_room:
            _resize(<void**>&self.entries, 2 * entries * sizeof(Entry))
            _resize(<void**>&self.rows, 2 * entries * sizeof(Row))
            _resize(<void**>&self.shared, 4 * entries * sizeof(float))
            self.entry_room = 2 * entries
        if arcs > self.arc_room:
            _resize(<void**>&self.adjacent, 2 * arcs * sizeof(int32_t))
            self.arc_room = 2 * arcs
        return 0

    cdef int bound(self, const Node* node, double* value) except -1 nogil:
        """The fewest recruits that the present prices prove, and each entry's reduced cost."""
        cdef int32_t i, j, v, u, e, lack
        cdef double total = 0, price
        for i in range(self.warm, self.count):
            self.place[self.entries[i].vertex] = 0
        self.count = self.warm
        for i in range(1, self.warm):
            self.entries[i].cost = 1
        for i in range(1, self.warm):
            v, price = self.entries[i].vertex, self.entries[i].price
            lack = self.instance.needs[v] - node.have[v]
            if price == 0 or lack <= 0 or node.state[v] == OUT:
                continue
            if node.state[v] == IN:
                total += price * lack
            else:
                self.entries[i].cost += price * lack
            self.work += self.instance.start[v + 1] - self.instance.start[v]
            if self.count + self.instance.start[v + 1] - self.instance.start[v] > self.entry_room:
                self.reserve(self.count + self.instance.start[v + 1] - self.instance.start[v], 0)
            for e in range(self.instance.start[v], self.instance.start[v + 1]):
                u = self.instance.adjacent[e]
                if node.state[u] == FREE:
                    j = _enter(self, u)
                    self.entries[j].cost -= price
        for i in range(1, self.count):
            if self.entries[i].cost < 0 and _available(self, node, self.entries[i].vertex):
                total += self.entries[i].cost
        self.work += 3 * self.count
        value[0] = total
        return 0

    cdef int improve(self, const Node* node) except -1 nogil:
        """Move the values and prices towards the optimum. It follows a call of ``bound``."""
        cdef int32_t i, v, e, row, columns, count = 0, filled = 0
        cdef int64_t arcs = 1
        cdef Entry* entry
        self.reserve(self.count + node.size + 1, 0)
        for i in range(1, self.count):
            entry = self.entries + i
            if (i < self.warm or entry.cost < PROMISING) and _available(self, node, entry.vertex):
                self.rows[count].entry = i
                count += 1
        columns = count
        for i in range(node.size):
            v = node.members[i]
            if node.have[v] < self.instance.needs[v]:
                self.rows[count].entry = _enter(self, v)
                count += 1
        for i in range(count):
            entry = self.entries + self.rows[i].entry
            entry.row = i + 1
            arcs += self.instance.start[entry.vertex + 1] - self.instance.start[entry.vertex]
        self.reserve(0, arcs)
        for i in range(count):
            entry = self.entries + self.rows[i].entry
            v, self.rows[i].start = entry.vertex, filled
            for e in range(self.instance.start[v], self.instance.start[v + 1]):
                row = self.entries[self.place[self.instance.adjacent[e]]].row
                self.adjacent[filled] = row - 1
                filled += (row > 0) & ((i < columns) | (row <= columns))
            self.rows[i].lack = max(0, self.instance.needs[v] - node.have[v])
            self.rows[i].step = 1 / (filled - self.rows[i].start + self.rows[i].lack + <float>0.5)
            self.rows[i].price = entry.price if self.rows[i].lack else 0
            self.rows[i].x = entry.x if i < columns else 1
        self.rows[count].start = filled
        self.iterate(columns, count, node.room)
        for i in range(count):
            entry = self.entries + self.rows[i].entry
            entry.row, entry.x, entry.price = 0, self.rows[i].x, self.rows[i].price
        self.work += arcs + 10 * count + 2 * self.count
        self.warm = 1
        for i in range(1, self.count):
            v = self.entries[i].vertex
            self.place[v] = 0
            if self.entries[i].x > 0 or self.entries[i].price > 0:
                self.entries[self.warm] = self.entries[i]
                self.place[v] = self.warm
                self.warm += 1
        self.count = self.warm
        return 0

    cdef void iterate(self, int32_t columns, int32_t count, int32_t room) noexcept nogil:
        """The gradient steps on ``rows[:count]``, of which those before ``columns`` are free."""
        cdef Row* rows = self.rows
        cdef const int32_t* adjacent = self.adjacent
        cdef float* price = self.shared
        cdef float* ahead = self.shared + count  # x, extrapolated
        cdef float total, cost, moved, value
        cdef int32_t i, e
        for i in range(count):
            price[i], ahead[i] = rows[i].price, 0
        for _ in range(STEPS):
            self.work += rows[count].start + 6 * count
            value = 0
            for i in range(columns):
                total = 0
                for e in range(rows[i].start, rows[i + 1].start):
                    total += price[adjacent[e]]
                cost = 1 + price[i] * rows[i].lack - total
                value += min(cost, <float>0)
                moved = min(<float>1, max(<float>0, rows[i].x - BALANCE * rows[i].step * cost))
                ahead[i] = 2 * moved - rows[i].x
                rows[i].x = moved
            for i in range(columns, count):
                value += price[i] * rows[i].lack
            if value > room + CLEARLY:
                break
            for i in range(count):
                if rows[i].lack:
                    total = rows[i].lack * ahead[i] if i < columns else rows[i].lack
                    for e in range(rows[i].start, rows[i + 1].start):
                        total -= ahead[adjacent[e]]
                    price[i] = max(<float>0, price[i] + rows[i].step / BALANCE * total)
        for i in range(count):
            rows[i].price = price[i]


cdef inline int32_t _enter(Relaxation self, int32_t v) noexcept nogil:
    if not self.place[v]:
        self.entries[self.count] = Entry(v, 0, 0, 0, 1)
        self.place[v] = self.count
        self.count += 1
    return self.place[v]


cdef inline bint _available(Relaxation self, const Node* node, int32_t v) noexcept nogil:
    return node.state[v] == FREE and self.instance.needs[v] - node.have[v] < node.room


cdef int _resize(void** block, size_t size) except -1 nogil:
    cdef void* moved = realloc(block[0], size)
    if moved == NULL:
        with gil:
            raise MemoryError
    block[0] = moved
    return 0
