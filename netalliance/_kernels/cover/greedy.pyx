"""The greedy cover, with gains that are brought up to date only when they come to the top."""
from libc.stdint cimport int32_t, int64_t, uint8_t
from libc.stdlib cimport free

from netalliance._kernels.core.budget cimport Budget, demand
from netalliance._kernels.core.heap cimport Heap, Keyed, pop, push
from netalliance._kernels.core.instance cimport Instance, cost_at, weight_at

import numpy as np


def greedy_cover(Instance program, Budget budget):
    """An answer to a covering program that has one, whose seeds are just its rows.

    It takes the column that costs least for each share of a row that it meets, until all are met.
    """
    inside = np.arange(program.n) >= program.real
    cdef uint8_t[::1] is_inside = inside.view(np.uint8)
    cdef int64_t[::1] lack = np.array(program.need)
    cdef Heap heap = Heap(NULL, 0, 0)
    cdef Keyed next
    cdef int32_t e, v, row, unseen = program.real
    cdef double gain, price
    try:
        with nogil:
            while unseen or heap.size:
                next = Keyed(-1, unseen - 1) if unseen else pop(&heap)
                v, gain, unseen = next.vertex, 0, max(0, unseen - 1)
                demand(budget, 20 + program.c.indptr[v + 1] - program.c.indptr[v])
                for e in range(program.c.indptr[v], program.c.indptr[v + 1]):
                    row = program.c.indices[e]
                    if lack[row] > 0:
                        gain += min(lack[row], weight_at(program.c.give, e)) / (
                            1 if program.c.take == NULL else program.c.typical[row])
                if not gain:
                    continue
                price = cost_at(program.c.cost, v) / gain
                if price > next.key:
                    push(&heap, price, v)
                    continue
                is_inside[v] = 1
                for e in range(program.c.indptr[v], program.c.indptr[v + 1]):
                    lack[program.c.indices[e]] -= weight_at(program.c.give, e)
    finally:
        free(heap.items)
    return np.flatnonzero(inside).astype(np.int32)
