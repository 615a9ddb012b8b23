from libc.stdint cimport int32_t, int64_t


cdef struct Column:
    float pull  # the value, before it is clipped to [0, 1]
    float step  # how far a unit of load pulls it; 0 for a member


cdef struct Row:
    int32_t vertex, start
    float x, price, cost
    float lack  # 1 or 0, less the weight that the arcs do not pass on


cdef struct Arc:
    int32_t column, slot
    float weight, passed


cdef class Ascent:
    cdef Column* columns
    cdef Row* rows
    cdef Arc* arcs
    cdef float* passing
    cdef int64_t column_room, row_room, arc_room, passing_room
    cdef int32_t count, members
    cdef float primal, dual

    cdef int make_room(self, int64_t rows, int64_t arcs, int64_t longest) except -1 nogil
    cdef void begin(self) noexcept nogil
    cdef int64_t sweep(self) noexcept nogil
    cdef int64_t update(self, int32_t i) noexcept nogil
