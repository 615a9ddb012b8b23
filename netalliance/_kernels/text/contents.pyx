"""The cells that ``tokens`` or ``packing`` made, as strings, numbers and keys to sort by."""
from cpython.unicode cimport PyUnicode_DecodeUTF8
from libc.math cimport NAN
from libc.stdint cimport INT64_MIN, int32_t, int64_t, uint8_t, uint64_t
from libc.string cimport memchr, memcpy

from netalliance._kernels.text.words cimport FLOAT, SUFFIX, TIME, TYPED_BYTES, fetch_early

import numpy as np

from netalliance._kernels.text.packing import TIME_UNITS

cdef extern from "Python.h":
    double PyOS_string_to_double(const char *text, char **end, void *overflow) except? -1

cdef enum:
    AHEAD = 64  # cells whose cache misses overlap
    LONGEST_NUMBER = 400
    EXACT_DIGITS = 15  # a double holds these, and so a quotient by a power of ten rounds rightly
    INTEGER_DIGITS = 18

NOT_INTEGER = INT64_MIN


def sort_keys(const uint8_t[::1] chars, const int32_t[::1] offsets, const int32_t[::1] cells):
    """Numbers that order the cells as far as the 8 bytes after their common beginning do."""
    keys = np.zeros(cells.shape[0], np.uint64)
    cdef uint64_t[::1] key = keys
    cdef Py_ssize_t i, j, start, size, shared = chars.shape[0]
    with nogil:
        for i in range(cells.shape[0]):
            start, j = offsets[cells[i]], 0
            shared = min(shared, offsets[cells[i] + 1] - start)
            while j < shared and chars[start + j] == chars[offsets[cells[0]] + j]:
                j += 1
            shared = j
        for i in range(cells.shape[0]):
            start = offsets[cells[i]] + shared
            size = offsets[cells[i] + 1] - start
            for j in range(min(size, 8)):
                key[i] |= <uint64_t>chars[start + j] << (56 - 8 * j)
    return keys


cdef inline uint64_t typed_bits(const uint8_t *cell) noexcept nogil:
    cdef uint64_t bits = 0
    cdef int i
    for i in range(TYPED_BYTES - 1, 0, -1):
        bits = bits << 7 | (cell[i] & 0x7f)
    return bits


cdef inline double typed_float(const uint8_t *cell) noexcept nogil:
    cdef uint64_t bits = typed_bits(cell)
    cdef double value
    memcpy(&value, &bits, 8)
    return value


cdef inline str shown(const uint8_t *cell, Py_ssize_t size):
    if size and cell[0] == FLOAT:
        return repr(typed_float(cell))
    if size and TIME <= cell[0] < 9:
        return str(np.datetime64(<int64_t>typed_bits(cell), TIME_UNITS[cell[0] - TIME]))
    cdef const uint8_t *end = <const uint8_t *>memchr(cell, SUFFIX, size)
    return PyUnicode_DecodeUTF8(<const char *>cell, size if end == NULL else end - cell, NULL)


def strings(const uint8_t[::1] chars, const int32_t[::1] offsets, const int32_t[::1] cells):
    cdef Py_ssize_t i, start, count = cells.shape[0]
    cdef list texts = [None] * count
    for i in range(count):
        if i + AHEAD < count:
            fetch_early(&offsets[cells[i + AHEAD]])
            fetch_early(&chars[offsets[cells[i + AHEAD // 2]]])
        start = offsets[cells[i]]
        texts[i] = shown(&chars[start], offsets[cells[i] + 1] - start)
    return texts


cdef inline int64_t plain_integer(const uint8_t *p, const uint8_t *end) noexcept nogil:
    cdef bint negative = p[0] == c"-"
    cdef uint64_t value = 0
    p += negative
    if not 0 < end - p <= INTEGER_DIGITS + 1 or (p[0] == c"0" and (negative or end - p > 1)):
        return INT64_MIN
    while p < end:
        if not c"0" <= p[0] <= c"9":
            return INT64_MIN
        value = 10 * value + (p[0] - c"0")
        p += 1
    if value >> 63:
        return INT64_MIN
    return -<int64_t>value if negative else <int64_t>value


def integers(const uint8_t[::1] chars, const int32_t[::1] offsets, const int32_t[::1] cells):
    """Each cell's value if it has 64 bits and prints back as written, or else ``NOT_INTEGER``."""
    values = np.empty(cells.shape[0], np.int64)
    cdef int64_t[::1] value = values
    cdef Py_ssize_t i
    with nogil:
        for i in range(cells.shape[0]):
            value[i] = plain_integer(&chars[offsets[cells[i]]], &chars[offsets[cells[i] + 1]])
    return values


cdef double number(const uint8_t *text, Py_ssize_t size) except? -1:
    cdef char[LONGEST_NUMBER + 1] copy
    cdef Py_ssize_t i = text[0] == c"-" or text[0] == c"+", digits = 0, point = -1
    cdef double value = 0, scale = 1
    if size == 0 or size > LONGEST_NUMBER:
        return NAN
    if text[0] == FLOAT:
        return typed_float(text)
    size -= text[size - 1] == SUFFIX
    while i < size:
        if c"0" <= text[i] <= c"9":
            digits += 1
            if digits <= EXACT_DIGITS:
                value = 10 * value + (text[i] - c"0")
                scale *= 10 if point >= 0 else 1
        elif point < 0 and (text[i] == c"." or text[i] == c","):
            point = i
        else:
            break
        i += 1
    if digits == 0:
        return NAN
    if i == size and digits <= EXACT_DIGITS:
        return (-value if text[0] == c"-" else value) / scale
    if i < size:
        if text[i] != c"e" and text[i] != c"E":
            return NAN
        i += 1 + (i + 1 < size and (text[i + 1] == c"-" or text[i + 1] == c"+"))
        if i == size:
            return NAN
        while i < size:
            if not c"0" <= text[i] <= c"9":
                return NAN
            i += 1
    memcpy(copy, text, size)
    copy[size] = 0
    if point >= 0:
        copy[point] = c"."
    return PyOS_string_to_double(copy, NULL, NULL)


def numbers(const uint8_t[::1] chars, const int32_t[::1] offsets, const int32_t[::1] cells):
    """Each cell's value if it is in digits, with a decimal point or comma, or else NaN."""
    values = np.empty(cells.shape[0])
    cdef double[::1] value = values
    cdef Py_ssize_t i
    for i in range(cells.shape[0]):
        value[i] = number(&chars[offsets[cells[i]]], offsets[cells[i] + 1] - offsets[cells[i]])
    return values


def unusual(const uint8_t[::1] chars, const int32_t[::1] offsets, const int32_t[::1] cells):
    """The places of the cells that may be no names, so that Python need not look at the others.

    These are marks of up to four bytes that begin with N or have no letter or digit, and cells that
    begin with # or <, have a + or a line end in them, or hold a float.
    """
    places = np.empty(cells.shape[0], np.int64)
    cdef int64_t[::1] place = places
    cdef Py_ssize_t i, j, size, count = 0
    cdef const uint8_t *cell
    cdef bint is_odd, is_word
    with nogil:
        for i in range(cells.shape[0]):
            cell, size = &chars[offsets[cells[i]]], offsets[cells[i] + 1] - offsets[cells[i]]
            is_odd, is_word = cell[0] in b"#<\\" or cell[0] == FLOAT, size > 4
            for j in range(size):
                is_odd |= cell[j] == c"+" or cell[j] == 10
                is_word |= c"0" <= cell[j] <= c"9" or c"a" <= cell[j] | 32 <= c"z"
            if is_odd or not is_word or (size <= 4 and cell[0] | 32 == c"n"):
                place[count] = i
                count += 1
    return places[:count]
