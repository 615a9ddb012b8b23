# The least cost of enough support, if supporters could be divided: every bound ends in this sum.
from libc.stdint cimport int32_t


cdef struct Offer:
    double rate, gain, cost  # the gain is above 0, and the rate is cost / gain


cdef struct Quote:
    # No choice that gains enough costs less than ``least``. One that takes an offer, or leaves it,
    # costs more than that by at least ``cost - rate * gain``, or its negative.
    double least, rate


cdef inline Offer offer(double gain, double cost) noexcept nogil:
    return Offer(cost / gain, gain, cost)


cdef inline Quote quote(Offer* offers, int32_t count, double target, double room,
                        double noise) noexcept nogil:
    """Bound the cost of gaining ``target``, for comparison with ``room``. It reorders the offers.

    The bound is Lagrangian, so it holds at any rate. It is lowered by all that rounding can have
    added, where ``noise`` bounds the summed errors of the target and the gains.
    """
    cdef double rate = critical_rate(offers, count, target, room), saved = 0, gained = target
    cdef int32_t i
    for i in range(count):
        if offers[i].rate <= rate:
            saved += rate * offers[i].gain - offers[i].cost
            gained += offers[i].gain
    return Quote(rate * (target - noise) - saved - 1e-15 * (count + 8) * (rate * gained + room),
                 rate)


cdef inline double critical_rate(Offer* offers, int32_t count, double target,
                                 double room) noexcept nogil:
    """The rate at which the cheapest offers reach the target, by selection in linear time."""
    cdef int32_t first = 0, last = count, low, high, i
    cdef double pivot = 0, cheaper, equal
    if target <= 0:
        return 0
    while first < last:
        pivot = offers[first + (last - first) // 2].rate
        low = i = first
        high, cheaper, equal = last, 0, 0
        while i < high:
            if offers[i].rate > pivot:
                high -= 1
                offers[i], offers[high] = offers[high], offers[i]
                continue
            if offers[i].rate < pivot:
                cheaper += offers[i].gain
                offers[i], offers[low] = offers[low], offers[i]
                low += 1
            else:
                equal += offers[i].gain
            i += 1
        if cheaper >= target:
            last = low
        elif cheaper + equal * (1 + 1e-9) >= target:
            return pivot
        else:
            target -= cheaper + equal
            first = high
    # All of them fall short, so a high enough rate overruns any room.
    return pivot if last < count else max(pivot, 2 * (room + 1) / target)
