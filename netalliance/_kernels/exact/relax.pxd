from libc.stdint cimport int32_t, int64_t

from netalliance._kernels.core.budget cimport Budget
from netalliance._kernels.core.instance cimport Instance
from netalliance._kernels.core.knapsack cimport Offer, Quote
from netalliance._kernels.exact.ascent cimport Ascent

cdef enum:
    FREE, IN, OUT


cdef struct Node:  # of the branch and bound
    const int32_t* state
    const int64_t* have
    const int32_t* members
    const int64_t* need
    const double* cost
    const double* least_cost  # NULL when all weights and costs are 1
    int32_t size
    double cap, room


cdef struct Entry:
    int32_t vertex, rebates  # how many of the rebates, which are in the entries' order, are its own
    double price  # of a unit of weight
    float x


cdef struct Rebate:
    int32_t slot
    float share


cdef struct Mark:
    int32_t depth, entries, rebates


cdef struct RelaxationParams:
    int32_t sweeps
    double promising


cdef class Relaxation:
    cdef RelaxationParams params
    cdef Instance instance
    cdef Ascent ascent
    cdef Budget watch
    cdef object scratch
    cdef double* load
    cdef int32_t* place
    cdef int32_t* loaded
    cdef Entry* entries
    cdef Rebate* rebates
    cdef Offer* offers
    cdef int32_t* slots  # of the ascent's arcs
    cdef float* shares  # of one row's rebates, by slot
    cdef char* stack
    cdef int64_t entry_room, rebate_room, offer_room, slot_room, share_room, stack_room
    cdef int64_t stacked, reported
    cdef int32_t count, rebate_count, loaded_count, sweeps
    cdef double typical_cost, room, primal

    cdef close(self)
    cdef int64_t take_work(self) noexcept nogil
    cdef void unload(self) noexcept nogil
    cdef int enter(self, const Node* node) except -1 nogil
    cdef int bound(self, const Node* node, Quote* result) except -1 nogil
    cdef int32_t list_offers(self, const Node* node, double rate) noexcept nogil
    cdef int prepare(self, const Node* node) except -1 nogil
    cdef void recall(self, const Node* node) noexcept nogil
    cdef int link(self, const Node* node) except -1 nogil
    cdef int improve(self, const Node* node) except -1 nogil
    cdef int collect(self, const Node* node) except -1 nogil
    cdef int save(self, int32_t depth) except -1 nogil
    cdef int inherit(self, Relaxation other, int32_t depth) except -1 nogil
    cdef void restore(self, int32_t depth) noexcept nogil


cdef inline bint affordable(const Node* node, int32_t v) noexcept nogil:
    """False if a glance shows that the room cannot pay for v and what v lacks."""
    if node.least_cost == NULL:
        return node.need[v] - node.have[v] + 1 <= node.room
    if node.least_cost[v] > node.cap:
        return False
    if node.cost == NULL:
        return 1 + (node.need[v] > node.have[v]) <= node.room
    return node.cost[v] <= node.room
