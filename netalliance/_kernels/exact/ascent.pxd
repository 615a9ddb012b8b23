from libc.stdint cimport int32_t, int64_t

from netalliance._kernels.core.budget cimport Budget


cdef extern from "exact/ascent_simd.h" nogil:
    ctypedef struct Column:
        float pull, step

    ctypedef struct ArcVector:
        int32_t column[4]
        float weight[4]
        float passed[4]

    ctypedef struct Draft:
        float pull[4]

    ctypedef struct Totals:
        float moved, supply, curvature

    float clip(float x, float most)
    Totals survey(const ArcVector*, Draft*, int32_t, const Column*, float x, float pace,
                  float price)
    void commit(ArcVector*, const Draft*, int32_t, Column*, float old, float price)


cdef struct Row:
    int32_t vertex, start  # its first vector
    float x, price, cost
    float lack  # 1 or 0, less the weight that the arcs do not pass on
    int32_t breadth  # the more, the shorter the steps of its value
    int32_t rebates  # how many it had before this ascent


cdef struct AscentParams:
    float step, gain, min_pace, max_pace, balance, small_cost, arc_pace


cdef class Ascent:
    cdef AscentParams params
    cdef Column* columns
    cdef Row* rows
    cdef ArcVector* vectors
    cdef Draft* drafts
    cdef int64_t column_room, row_room, vector_room, draft_room
    cdef int32_t count, members
    cdef float primal, dual, owed, unrest, pace

    cdef int make_room(self, int64_t rows, int64_t vectors, int64_t longest) except -1 nogil
    cdef void begin(self) noexcept nogil
    cdef int sweep(self, Budget watch) except -1 nogil
    cdef void adapt(self) noexcept nogil
