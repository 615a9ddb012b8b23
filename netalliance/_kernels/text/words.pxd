# What cells hold, and text read eight bytes at a time.
from libc.stdint cimport uint8_t, uint64_t

# A file's text has no control bytes, so they can mark the cells of a DataFrame's other values.
cdef enum:
    SUFFIX = 1  # what follows is not shown, and keeps apart values that print alike
    FLOAT = 2  # as the first byte: a double follows, seven bits to a byte
    TIME = 3  # likewise for a datetime64, with the place of its unit in TIME_UNITS added
    TYPED_BYTES = 11

cdef extern from *:
    """
    #if defined(__GNUC__)
    #define fetch_early(address) __builtin_prefetch(address)
    #define lowest_byte(marks) (__builtin_ctzll(marks) >> 3)
    #else
    #define fetch_early(address) ((void)0)
    #define lowest_byte(marks) \\
        (int)(((((marks) - 1) & ~(marks)) >> 7 & 0x0101010101010101) * 0x0101010101010101 >> 56)
    #endif
    """
    void fetch_early(const void *address) noexcept nogil
    # The place of the lowest byte whose top bit is set, in a word that has only such bits.
    int lowest_byte(uint64_t marks) noexcept nogil


cdef inline uint64_t packed(const uint8_t *p, Py_ssize_t size) noexcept nogil:
    """Up to 8 bytes, the first lowest. Compilers make one load of this."""
    cdef uint64_t word = (
        <uint64_t>p[0] | <uint64_t>p[1] << 8 | <uint64_t>p[2] << 16 | <uint64_t>p[3] << 24
        | <uint64_t>p[4] << 32 | <uint64_t>p[5] << 40 | <uint64_t>p[6] << 48 | <uint64_t>p[7] << 56
    )
    return word if size >= 8 else word & ((1ULL << (8 * size)) - 1)
