from libc.stdint cimport int32_t, int64_t, uint8_t

from netalliance._kernels.core.indexed cimport IndexedSet
from netalliance._kernels.core.instance cimport Instance


cdef enum:
    # Larger trees are refused in both directions, so that a trial's cost does not grow with N.
    # The paper saw bridges longer than 20 only very rarely.
    LARGEST_TREE = 64

cdef enum:  # a vertex's state; a seed never flips
    EMPTY, MEMBER, SEED

cdef enum:  # the move set that holds a vertex: the paper's V(0→1), V(1→0), B(0→1) and B(1→0)
    IDLE, ADD_ONE, DROP_ONE, ADD_TREE, DROP_TREE, SETS


cdef struct Site:
    int32_t slack  # with weights, in units of the heaviest: rounded down, and held within -2..1
    int32_t tight  # members, hubs aside, who lean on it or would if it were one
    int32_t touch  # neighbours in the tree being traced, plus 2 if it is in it; otherwise 0
    int32_t stamp  # its component's count of records when it last flipped
    uint8_t state, critical, hub
    uint8_t saved  # its state when that record was set
    uint8_t filed, due, listed  # the move set it is in, the one it belongs in, and if it is queued


cdef struct Load:
    # What a vertex needs beside its site if there are weights.
    int64_t slack, heaviest
    int64_t spare  # the most that it can lose, up to ``heaviest``
    int64_t settled  # that, as its neighbours' ``tight`` have it


cdef class Flips:
    cdef Instance instance
    cdef list owned
    cdef const int32_t* indptr
    cdef const int32_t* indices
    cdef Site* sites
    cdef Load* loads  # NULL without weights
    cdef IndexedSet sets[SETS]  # disjoint, so they share ``place``; a subclass gives the ``items``
    cdef int32_t* turned
    cdef int32_t* queue
    cdef int32_t tree[LARGEST_TREE]  # the vertices that flip together
    cdef int32_t length  # of the tree
    cdef int32_t hub_degree  # a vertex with more neighbours is a hub
    cdef int64_t work

    cdef allocate(self)
    cdef void* zeros(self, Py_ssize_t count, Py_ssize_t width) except NULL
    cdef void seat(self, int32_t v) noexcept nogil
    cdef void enrol(self, int32_t v) noexcept nogil
    cdef bint toggle(self) noexcept nogil
    cdef void settle(self) noexcept nogil
