from libc.stdint cimport int32_t, int64_t

from netalliance._kernels.core.budget cimport Budget
from netalliance._kernels.core.heap cimport Heap, Keyed
from netalliance._kernels.core.instance cimport Instance
from netalliance._kernels.core.knapsack cimport Offer
from netalliance._kernels.exact.relax cimport Node


cdef struct Way:  # to a vertex, from the source of a search
    double entry  # its length without the vertex's own
    int32_t search  # the last search that has found one
    int32_t first  # the first recruit on it, or -1


cdef struct Site:
    double length  # what taking the vertex adds to the bound, less what earlier moats have used
    double support  # the share of its support that a way through it must pay, or -1 if not known
    int32_t call  # the last that has set those two
    int32_t role  # of a member, in ``label``
    Way ways[2]


cdef class Bridge:
    cdef Instance instance
    cdef Budget watch  # for the clock, cancellation and Ctrl-C; the caller counts the work
    cdef object memory
    cdef Site* sites
    cdef int32_t* order
    cdef int32_t* roots
    cdef unsigned char[::1] known_shares, marked
    cdef Heap heap
    cdef Offer* offers
    cdef const Node* node
    cdef const double* load
    cdef double rate
    cdef int64_t work, offer_room
    cdef int32_t components, choice, call, search, settled

    cdef int32_t label(self, const Node* node) noexcept nogil
    cdef double bound(self, const double* load, double rate, double room) except -1 nogil
    cdef double meet(self, double room) except -1 nogil
    cdef double grow(self, int32_t source, double room, bint supported) except -1 nogil
    cdef int start(self, int32_t source, int side) except -1 nogil
    cdef bint delayed(self, Keyed next) except -1 nogil
    cdef int32_t expand(self, int32_t v, int side, double key) except -1 nogil
    cdef double length(self, int32_t v) noexcept nogil
    cdef double support_length(self, int32_t v) except -1 nogil
    cdef int32_t sharers(self, int32_t v, int32_t e) noexcept nogil
