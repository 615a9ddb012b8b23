from libc.stdint cimport int32_t, int64_t

from netalliance._kernels.instance cimport Instance

cdef enum:
    FREE, IN, OUT


cdef struct Node:  # of the branch and bound
    const int32_t* state
    const int32_t* have
    const int32_t* members
    int32_t size, room


cdef struct Entry:
    int32_t vertex, row  # row is 1-based, and 0 outside the program in hand
    float x, price
    double cost


cdef struct Row:
    int32_t entry, start
    float x, price, lack, step


cdef class Relaxation:
    cdef Instance instance
    cdef object scratch
    cdef int32_t[::1] place
    cdef Entry* entries
    cdef Row* rows
    cdef float* shared
    cdef int32_t* adjacent
    cdef int64_t entry_room, arc_room, work
    cdef int32_t warm, count

    cdef close(self)
    cdef int reserve(self, int64_t entries, int64_t arcs) except -1 nogil
    cdef int bound(self, const Node* node, double* value) except -1 nogil
    cdef int improve(self, const Node* node) except -1 nogil
    cdef void iterate(self, int32_t columns, int32_t count, int32_t room) noexcept nogil
