"""Make the rows of an instance: from arcs to CSR, and from raw weights to the simplest ones."""
from libc.stdint cimport int32_t, int64_t
from libc.stdlib cimport qsort

import numpy as np


cdef extern from "core/vectors.h" nogil:
    void PREFETCH(const void* address)

# Scattered writes wait on memory, so their places are fetched this many steps ahead.
cdef Py_ssize_t AHEAD = 16
# A least cost is lowered by this share, which is more than its sum of doubles can be off.
cdef double ROUNDING = 1e-10


def assemble(int32_t n, const int32_t[::1] tails, const int32_t[::1] heads,
             const int64_t[::1] to_head=None, const int64_t[::1] to_tail=None):
    """The symmetric, ascending CSR arrays of these arcs, without loops or repeats.

    Given the weight that each arc gives to either end, it also returns each slot's summed take.
    """
    cdef bint weighted = to_head is not None
    cdef Py_ssize_t i
    cdef int32_t u, v, e, at, first, last = 0, filled = 0
    indptr = np.zeros(n + 1, np.int32)
    cdef int32_t[::1] start = indptr
    with nogil:
        for i in range(tails.shape[0]):
            if tails[i] != heads[i]:
                start[tails[i] + 1] += 1
                start[heads[i] + 1] += 1
        for v in range(n):
            start[v + 1] += start[v]
    indices, takes = np.empty(start[n], np.int32), np.empty(start[n] if weighted else 0, np.int64)
    cdef int32_t[::1] adjacent = indices, loose = np.empty_like(indices), free = indptr.copy()
    cdef int64_t[::1] take = takes, give = np.empty_like(takes)
    with nogil:
        for i in range(tails.shape[0]):
            if i + 2 * AHEAD < tails.shape[0] and start[n]:
                PREFETCH(&free[tails[i + 2 * AHEAD]])
                PREFETCH(&free[heads[i + 2 * AHEAD]])
                PREFETCH(&loose[0] + free[tails[i + AHEAD]])
                PREFETCH(&loose[0] + free[heads[i + AHEAD]])
            u, v = tails[i], heads[i]
            if u != v:
                loose[free[u]], loose[free[v]] = v, u
                if weighted:
                    give[free[u]], give[free[v]] = to_head[i], to_tail[i]
                free[u] += 1
                free[v] += 1
        # Transposing sorts the rows, and turns what is given into what is taken.
        for v in range(n):
            free[v] = start[v]
        for v in range(n):
            for e in range(start[v], start[v + 1]):
                if e + 2 * AHEAD < start[n]:
                    PREFETCH(&free[loose[e + 2 * AHEAD]])
                    PREFETCH(&adjacent[0] + free[loose[e + AHEAD]])
                at = free[loose[e]]
                free[loose[e]] += 1
                adjacent[at] = v
                if weighted:
                    take[at] = give[e]
        for v in range(n):
            first, last = last, start[v + 1]
            for e in range(first, last):
                if filled == start[v] or adjacent[filled - 1] != adjacent[e]:
                    adjacent[filled] = adjacent[e]
                    if weighted:
                        take[filled] = take[e]
                    filled += 1
                elif weighted:
                    take[filled - 1] += take[e]
            start[v + 1] = filled
    if filled < len(indices):
        indices, takes = indices[:filled].copy(), takes[:filled].copy()
    return indptr, indices, takes if weighted else None


def find_slots(const int32_t[::1] start, const int32_t[::1] adjacent, const int32_t[::1] owners,
               const int32_t[::1] neighbours):
    """For each owner, the slot of its row that holds this neighbour, by bisection."""
    slots = np.empty(owners.shape[0], np.int32)
    cdef int32_t[::1] slot = slots
    cdef Py_ssize_t i
    cdef int32_t low, high, middle
    with nogil:
        for i in range(owners.shape[0]):
            low, high = start[owners[i]], start[owners[i] + 1] - 1
            while low < high:
                middle = low + (high - low) // 2
                if adjacent[middle] < neighbours[i]:
                    low = middle + 1
                else:
                    high = middle
            slot[i] = low
    return slots


def reversal(const int32_t[::1] start, const int32_t[::1] adjacent):
    """For each slot, the slot at the other end of its edge."""
    slots = np.empty(adjacent.shape[0], np.int32)
    cdef int32_t[::1] reverse = slots, seen = np.array(start)
    cdef int32_t e
    with nogil:
        for e in range(adjacent.shape[0]):
            reverse[e] = seen[adjacent[e]]
            seen[adjacent[e]] += 1
    return slots


def without_idle_edges(const int32_t[::1] start, int32_t[::1] adjacent, int64_t[::1] take,
                       const int32_t[::1] reverse):
    """Close up the rows in place over the edges that carry nothing. It returns the new starts."""
    starts = np.zeros(start.shape[0], np.int32)
    cdef int32_t[::1] new_start = starts
    cdef const unsigned char[::1] carries = np.not_equal(take, 0).view(np.uint8)
    cdef int32_t v, e, filled = 0
    with nogil:
        for v in range(start.shape[0] - 1):
            for e in range(start[v], start[v + 1]):
                adjacent[filled], take[filled] = adjacent[e], take[e]
                filled += carries[e] or carries[reverse[e]]
            new_start[v + 1] = filled
    return starts


cdef int heaviest_first(const void* a, const void* b) noexcept nogil:
    cdef int64_t x = (<const int64_t*>a)[0], y = (<const int64_t*>b)[0]
    return (x < y) - (x > y)


def simplify(const int32_t[::1] start, int64_t[::1] take, int64_t[::1] need):
    """Rewrite each row and its need in place, so that the same sets of supporters satisfy it.

    Weights are clipped to the need. A row that says no more than "so many of these" becomes ones
    and zeros, for which the kernels have exact and faster paths. Weights that are nearly equal lose
    their common part, so that rounding keeps their differences. Returns for each row the fewest
    supporters that can satisfy it.
    """
    counts = np.zeros(need.shape[0])
    cdef double[::1] count = counts
    cdef int64_t[::1] heavy = np.empty(np.diff(start).max() + 1, np.int64)
    cdef int32_t v, e, degree, fewest, useful
    cdef int64_t total, rest, lightest, weight
    with nogil:
        for v in range(need.shape[0]):
            degree, lightest, total = 0, need[v], 0
            for e in range(start[v], start[v + 1]):
                weight = heavy[degree] = take[e] = min(take[e], need[v])
                if weight:
                    degree += 1
                    lightest, total = min(lightest, weight), total + weight
            if not need[v]:
                continue
            if total < need[v]:
                fewest = degree + 1
            else:
                if total // degree > lightest or total % degree:
                    qsort(&heavy[0], degree, sizeof(int64_t), heaviest_first)
                fewest, rest = 1, 0
                while rest + heavy[fewest - 1] < need[v]:
                    rest += heavy[fewest - 1]
                    fewest += 1
                # The lightest are useless while all of them cannot stand in for one of the rest.
                useful = degree
                while useful > fewest and rest + heavy[useful - 1] < need[v]:
                    useful -= 1
                    rest += heavy[useful]
                total, lightest = 0, heavy[useful - 1]
                for e in range(useful - fewest, useful):
                    total += heavy[e]
                if total < need[v] or (useful < degree and heavy[useful] == lightest):
                    count[v] = fewest
                    weight = _common_part(&heavy[0], degree, fewest, need[v])
                    need[v] -= fewest * weight
                    for e in range(start[v], start[v + 1]):
                        take[e] -= weight if take[e] else 0
                    continue
            count[v] = need[v] = fewest
            for e in range(start[v], start[v + 1]):
                take[e] = take[e] >= lightest
    return counts


def typical_weights(const int32_t[::1] start, const int64_t[::1] take):
    """For each row, the size-biased mean of its weights, Σw² / Σw. It is at least 1."""
    typicals = np.ones(start.shape[0] - 1)
    cdef double[::1] typical = typicals
    cdef int32_t v, e
    cdef double total, squares
    with nogil:
        for v in range(typical.shape[0]):
            total = squares = 0
            for e in range(start[v], start[v + 1]):
                total += take[e]
                squares += <double>take[e] * take[e]
            if total:
                typical[v] = squares / total
    return typicals


cdef int64_t _common_part(const int64_t* heavy, int32_t degree, int32_t fewest,
                          int64_t need) noexcept nogil:
    """How much can come off each weight, and ``fewest`` times off the need, without a change.

    It is not zero only if one more than the fewest is always enough. The weights are descending.
    """
    cdef int64_t surplus = -need, missing = need
    cdef int32_t i
    if degree == fewest:
        return 0
    for i in range(fewest + 1):
        surplus += heavy[degree - 1 - i]
    for i in range(fewest - 1):
        missing -= heavy[i]
    return max(0, min(surplus, missing - 1, heavy[degree - 1]))


cdef struct Offer:
    double price, share, cost


cdef int cheapest_first(const void* a, const void* b) noexcept nogil:
    cdef double x = (<const Offer*>a).price, y = (<const Offer*>b).price
    return (x > y) - (x < y)


def cheapest_support(const int32_t[::1] start, const int32_t[::1] adjacent,
                     const int64_t[::1] take, const int64_t[::1] need, const double[::1] cost):
    """Each vertex's cost with that of its cheapest support, if supporters could be divided."""
    least_costs = np.array(cost)
    cdef double[::1] least_cost = least_costs
    cdef double[:, ::1] table = np.empty((np.diff(start).max() + 1, 3))
    cdef Offer* offers = <Offer*>&table[0, 0]
    cdef int32_t v, e, i, count
    cdef double share, left
    with nogil:
        for v in range(need.shape[0]):
            count, left = 0, 1 - ROUNDING
            for e in range(start[v], start[v + 1] if need[v] else 0):
                share = (1 if take is None else take[e]) / <double>need[v]
                if share:
                    offers[count] = Offer(cost[adjacent[e]] / share, share, cost[adjacent[e]])
                    count += 1
            qsort(offers, count, sizeof(Offer), cheapest_first)
            for i in range(count):
                if left > 0:
                    least_cost[v] += min(1.0, left / offers[i].share) * offers[i].cost
                    left -= offers[i].share
            least_cost[v] *= 1 - ROUNDING
    return least_costs
