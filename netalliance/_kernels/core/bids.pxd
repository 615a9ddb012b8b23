# The fractional knapsack of the heuristics. It is in floats and proves nothing, unlike the one in
# knapsack.pxd, and is several times faster.
from libc.math cimport INFINITY
from libc.stdint cimport int32_t


cdef enum:
    PIVOTS = 8


cdef struct Bid:
    float rate, weight  # the rate is the offer for each unit of weight, and is above 0


cdef struct Deal:
    float total
    float cut  # the dearest rate taken
    float next  # the cheapest rate left, or the cut if none is


cdef inline Deal buy(const Bid* bids, int32_t count, float lack, Bid* spare) noexcept nogil:
    """Take the cheapest bids that make up a lack, by a quickselect with many pivots.

    There must be at least one bid, and ``spare`` has room for ``count`` of them.
    """
    cdef float[PIVOTS] pivot, below
    cdef int32_t i, j, kept
    cdef float low, taken, total = 0, cut = 0, left = INFINITY
    cdef Bid bid
    # A comparison as a factor. Compilers would turn a cast into a branch, which is mispredicted.
    cdef float[2] factor
    factor[0], factor[1] = 0, 1
    if count == 1:
        return Deal(lack * bids[0].rate, bids[0].rate, bids[0].rate)
    while count and lack > 0:
        for j in range(PIVOTS):
            pivot[j], below[j] = bids[j * count // PIVOTS].rate, 0
        for i in range(count):
            bid = bids[i]
            for j in range(PIVOTS):
                below[j] += bid.weight if bid.rate < pivot[j] else <float>0
        low = 0
        for j in range(PIVOTS):
            low = max(low, pivot[j] if below[j] < lack else <float>0)
            left = min(left, left if below[j] < lack else pivot[j])
        kept = 0
        for i in range(count):
            bid = spare[kept] = bids[i]
            kept += (low < bid.rate) & (bid.rate < left)
            taken = bid.weight * factor[bid.rate <= low]
            total, lack = total + taken * bid.rate, lack - taken
        bids, count, cut = spare, kept, low if low else cut
    for i in range(count):
        left = min(left, bids[i].rate)
    # Rounding could leave the total below 0.
    return Deal(max(<float>0, total + lack * cut), cut,
                cut if lack < 0 or left == INFINITY else left)
