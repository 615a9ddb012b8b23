"""Coordinate ascent on the prices of a compact relaxation. It is rough, and proves nothing itself.

The method is the augmented Lagrangian one with a single pass over the rows between two moves of the
centre. A vertex's value is its centre ``x``, pulled up by the load that exceeds its cost.
"""
from libc.stdint cimport int32_t, int64_t
from libc.stdlib cimport free

from netalliance._kernels.growth cimport reserve

# An excess of load as large as its cost moves a value by this much, times its own size plus...
cdef float STEP = 0.5
# ...this, so that values many times apart each move at their own pace.
cdef float SMALL_VALUE = 0.3
# Added to a cost, which is about 1 on average, so that a free vertex has a finite step.
cdef float SMALL_COST = 0.1
# The arcs of a row all move at once, so each goes only this share of its own best way.
cdef float ARC_PACE = 0.2
cdef float TINY = 1e-12, HUGE = 1e9


cdef inline float clip(float value, float most) noexcept nogil:
    value = value if value > 0 else 0
    return value if value < most else most


cdef class Ascent:
    """Row i and column i belong to one vertex. The first ``members`` of them have the value 1."""

    def __dealloc__(self):
        free(self.columns)
        free(self.rows)
        free(self.arcs)
        free(self.passing)

    cdef int make_room(self, int64_t rows, int64_t arcs, int64_t longest) except -1 nogil:
        reserve(&self.columns, &self.column_room, rows + 1, sizeof(Column))
        reserve(&self.rows, &self.row_room, rows + 1, sizeof(Row))
        reserve(&self.arcs, &self.arc_room, arcs + 1, sizeof(Arc))
        return reserve(&self.passing, &self.passing_room, longest + 1, sizeof(float))

    cdef void begin(self) noexcept nogil:
        """Turn each column's ``pull`` from its load into what it says."""
        cdef int32_t i
        cdef Row* row
        cdef float step
        for i in range(self.count):
            row = self.rows + i
            step = 0 if i < self.members else STEP * (SMALL_VALUE + row.x) / (row.cost + SMALL_COST)
            self.columns[i] = Column(row.x + step * (self.columns[i].pull - row.cost), step)

    cdef int64_t sweep(self) noexcept nogil:
        """Update every row, move the centre, and estimate both objectives. Returns the work."""
        cdef int32_t i
        cdef int64_t work = 3 * self.count
        cdef float x, excess
        for i in range(self.count):
            if self.rows[i].price > 0 or self.columns[i].pull > 0:
                work += self.update(i)
        self.primal = self.dual = 0
        for i in range(self.members):
            self.dual += self.rows[i].price * self.rows[i].lack
        for i in range(self.members, self.count):
            x, excess = clip(self.columns[i].pull, 1), self.columns[i].pull - self.rows[i].x
            self.rows[i].x, self.columns[i].pull = x, x + excess
            self.primal += x * self.rows[i].cost
            self.dual -= clip(excess, HUGE) / self.columns[i].step
        return work

    cdef inline int64_t update(self, int32_t i) noexcept nogil:
        """Pass more of a row's price to those below its vertex, then price what the row lacks."""
        cdef Row* row = self.rows + i
        cdef Column* columns = self.columns
        cdef Arc* arcs = self.arcs + row.start
        cdef float* passing = self.passing
        cdef int32_t e, count = row[1].start - row.start
        cdef float x = clip(columns[i].pull, 1), step = columns[i].step, old = row.price
        cdef float pace = ARC_PACE / ((step if step else 1) * old + TINY)
        cdef float moved = 0, supply = 0, curvature = 0, other, passed, change, lack, price
        for e in range(count):
            other = clip(columns[arcs[e].column].pull, 1)
            passed = passing[e] = clip(arcs[e].passed + pace * (x - other), arcs[e].weight)
            change = passed - arcs[e].passed
            moved += change
            supply += passed * (other + columns[arcs[e].column].step * old * change)
            curvature += passed * passed * columns[arcs[e].column].step
        lack = row.lack + moved
        price = old + (lack * (x - step * old * moved) - supply) / (
            step * lack * lack + curvature + <float>1e-3)
        price = min(price, HUGE) if price > TINY else 0
        if price == 0 and old == 0:
            return 6 + count
        for e in range(count):
            columns[arcs[e].column].pull += columns[arcs[e].column].step * (
                price * passing[e] - old * arcs[e].passed)
            arcs[e].passed = passing[e]
        columns[i].pull -= step * (price * lack - old * row.lack)
        row.price, row.lack = price, lack
        return 8 + 2 * count
