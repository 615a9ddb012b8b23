from libc.stdint cimport int32_t, uint8_t, uint64_t

from netalliance._kernels.budget cimport Budget
from netalliance._kernels.instance cimport Instance


cdef extern from "lanes.h" nogil:
    enum:
        BLOCK
        LANE_DEGREE
        BINS
        COUNTED
        COUNTING_HUB
        WEIGHING_HUB
        TABULATED
    float WEIGHT_CAP

    ctypedef struct Group:
        int32_t first_slot, degree, need, kind
        float edge, tilt

    ctypedef struct Lanes:
        Group* groups
        int32_t blocks
        const int32_t* source
        const float* share
        const float* cost
        const float* field
        float* favour
        float* merit
        float* weight
        float* outgoing
        float* incoming
        float fugacity, damping

    ctypedef struct Path:
        const char* name
        void (*update)(const Lanes*, int32_t, int32_t) noexcept nogil
        void (*deliver)(const Lanes*, int32_t, int32_t) noexcept nogil
        void (*occupancy)(const Lanes*, int32_t, double*, double*) noexcept nogil

    int usable_paths(Path* paths)


cdef class Messages:
    cdef Instance instance
    cdef Path path
    cdef Lanes lanes
    cdef uint64_t rng
    cdef int32_t active, slots
    cdef int32_t group_count, lane_count
    cdef int32_t[::1] reverse, slot, source, lane, vertex
    cdef int32_t[:, ::1] groups
    cdef float[::1] field, weight, incoming, outgoing, share, cost, favour, merit
    cdef double unit

    cdef int lay_out(self, const uint8_t[::1] wanted, Budget budget) except -1
    cdef void assign_lanes(self, const int32_t[::1] order, const int32_t[::1] degree,
                           const uint8_t[::1] kind, int32_t[::1] first_slot) noexcept nogil
    cdef void set_shares(self, int32_t v, Group* group) noexcept nogil
    cdef void set_field(self, int32_t v, float field) noexcept nogil
    cdef int relax(self, int sweeps, double target, Budget budget) except -1 nogil
    cdef int sweep(self, double target, Budget budget) except -1 nogil
    cdef void clamp(self, double target) noexcept nogil
