"""Cells from values that are in memory already: the columns of a DataFrame, or a sheet's rows.

Equal values get equal bytes, so that ``codes`` can number them. A string is its UTF-8 and a whole
number its digits, as in a file. ``words.pxd`` describes the cells of other values.
"""
from cpython.object cimport PyObject
from cpython.pycapsule cimport PyCapsule_GetPointer
from cpython.unicode cimport PyUnicode_AsUTF8AndSize
from libc.math cimport fabs, floor
from libc.stdint cimport INT64_MAX, INT64_MIN, int32_t, int64_t, uint8_t, uint64_t
from libc.string cimport memcpy, strcmp

from netalliance._kernels.text.words cimport FLOAT, SUFFIX, TIME, TYPED_BYTES, fetch_early

import numpy as np

cdef enum:
    AHEAD = 16  # objects whose cache misses overlap
    LONGEST_INTEGER = 20
    INLINE_BYTES = 12  # Arrow keeps a string up to this long in its view

TIME_UNITS = ("D", "s", "ms", "us", "ns")

# The structures of Arrow's C stream interface.
cdef struct ArrowSchema:
    const char *format
    const char *name
    const char *metadata
    int64_t flags, n_children
    void *children
    void *dictionary
    void (*release)(ArrowSchema *) noexcept
    void *private_data

cdef struct ArrowArray:
    int64_t length, null_count, offset, n_buffers, n_children
    const uint8_t **buffers
    void *children
    void *dictionary
    void (*release)(ArrowArray *) noexcept
    void *private_data

cdef struct ArrowArrayStream:
    int (*get_schema)(ArrowArrayStream *, ArrowSchema *) noexcept
    int (*get_next)(ArrowArrayStream *, ArrowArray *) noexcept
    void *get_last_error
    void *release
    void *private_data


cdef class Packer:
    """Appends cells after the empty cell 0. Raises OverflowError past ``limit`` bytes.

    ``plain`` turns any other object into a string, an int, a float, None or a cell's bytes.
    With ``typed``, the string '7' is not the integer 7.
    """

    cdef readonly object chars, offsets
    cdef readonly Py_ssize_t cells, others  # how many of the cells hold neither a str nor an int
    cdef Py_ssize_t size, room, limit
    cdef uint8_t *out
    cdef int32_t[::1] offset
    cdef object plain
    cdef bint typed

    def __init__(self, Py_ssize_t count, Py_ssize_t limit, plain, bint typed):
        self.offset = self.offsets = np.zeros(count + 2, np.int32)
        self.cells, self.limit, self.plain, self.typed = 1, limit, plain, typed
        self.grow(min(16 * count, limit))

    cdef int grow(self, Py_ssize_t room) except -1:
        chars = np.zeros(room + LONGEST_INTEGER + 8, np.uint8)  # which are read 8 at a time
        cdef uint8_t[::1] view = chars
        if self.size:
            memcpy(&view[0], self.out, self.size)
        self.chars, self.out, self.room = chars, &view[0], room
        return 0

    cdef inline int reserve(self, Py_ssize_t size) except -1:
        """Make room for one more cell of this size, and for the short ones that need no count."""
        if self.cells + 1 >= self.offset.shape[0]:
            raise IndexError("there are more values than were promised")
        if self.size + size > self.room:
            if self.size + size > self.limit:
                raise OverflowError
            self.grow(min(2 * (self.size + size), self.limit))
        return 0

    cdef inline void close(self) noexcept:
        self.cells += 1
        self.offset[self.cells] = <int32_t>self.size

    cdef inline int put_bytes(self, const uint8_t *text, Py_ssize_t size) except -1:
        self.reserve(size)
        memcpy(self.out + self.size, text, size)
        self.size += size
        self.close()
        return 0

    cdef inline int put_text(self, const uint8_t *text, Py_ssize_t size) except -1:
        cdef Py_ssize_t i
        cdef uint8_t least = 255, byte
        self.reserve(size)
        cdef uint8_t *out = self.out + self.size
        for i in range(size):
            out[i] = byte = text[i]
            least = min(least, byte)
        if least < 9:  # it could pass for the cell of another type
            return self.put_other((<const char *>text)[:size].decode())
        self.size += size
        if self.typed and size and (text[0] == c"-" or c"0" <= text[0] <= c"9"):
            i = 1
            while i < size and c"0" <= text[i] <= c"9":
                i += 1
            if i == size:
                out[size] = SUFFIX
                self.size += 1
        self.close()
        return 0

    cdef inline int put_integer(self, int64_t value) except -1:
        cdef uint64_t rest = 0 - <uint64_t>value if value < 0 else <uint64_t>value, power = 10
        cdef Py_ssize_t i, digits = 1
        self.reserve(0)
        while digits < 19 and rest >= power:
            digits, power = digits + 1, power * 10
        self.out[self.size] = c"-"
        self.size += digits + (value < 0)
        cdef uint8_t *end = self.out + self.size
        for i in range(digits):
            end[-1 - i] = c"0" + rest % 10
            rest //= 10
        self.close()
        return 0

    cdef inline int put_typed(self, uint8_t tag, uint64_t bits) except -1:
        cdef int i
        self.reserve(0)
        cdef uint8_t *out = self.out + self.size
        out[0] = tag
        for i in range(1, TYPED_BYTES):
            out[i] = 0x80 | (bits & 0x7f)
            bits >>= 7
        self.size += TYPED_BYTES
        self.others += 1
        self.close()
        return 0

    cdef inline int put_float(self, double value) except -1:
        cdef uint64_t bits
        if value != value:
            return self.put_bytes(self.out, 0)
        if fabs(value) < 2.0**53 and value == floor(value):
            self.others += 1
            return self.put_integer(<int64_t>value)
        memcpy(&bits, &value, 8)
        return self.put_typed(FLOAT, bits)

    cdef int put_object(self, value) except -1:
        cdef Py_ssize_t size
        cdef const char *text
        if type(value) is str:
            try:
                text = PyUnicode_AsUTF8AndSize(value, &size)
            except UnicodeEncodeError:
                return self.put_other(value)
            return self.put_text(<const uint8_t *>text, size)
        if type(value) is int and INT64_MIN <= value <= INT64_MAX:
            return self.put_integer(value)
        if type(value) is float:
            return self.put_float(value)
        return self.put_bytes(self.out, 0) if value is None else self.put_other(value)

    cdef int put_other(self, value) except -1:
        self.others += 1
        value = self.plain(value)
        if type(value) is bytes:
            return self.put_bytes(<bytes>value, len(value))
        return self.put_object(value)

    def add(self, values):
        """Append a list's values, or an array's."""
        kind = "O" if isinstance(values, list) else values.dtype.kind
        if kind == "i" or (kind == "u" and values.max(initial=0) <= INT64_MAX):
            self.add_integers(np.ascontiguousarray(values, np.int64))
        elif kind == "f":
            self.add_floats(np.ascontiguousarray(values, np.float64))
        elif kind == "M":
            unit = TIME_UNITS.index(np.datetime_data(values.dtype)[0])
            self.add_times(np.ascontiguousarray(values).view(np.int64), TIME + unit)
        elif isinstance(values, list):
            self.add_objects(np.fromiter(values, object, len(values)))
        else:
            self.add_objects(np.ascontiguousarray(values, object))

    cdef add_integers(self, const int64_t[::1] values):
        for i in range(values.shape[0]):
            self.put_integer(values[i])

    cdef add_floats(self, const double[::1] values):
        for i in range(values.shape[0]):
            self.put_float(values[i])

    cdef add_times(self, const int64_t[::1] values, uint8_t tag):
        for i in range(values.shape[0]):
            if values[i] == INT64_MIN:  # not a time
                self.put_bytes(self.out, 0)
            else:
                self.put_typed(tag, <uint64_t>values[i])

    cdef add_objects(self, values):
        # By address, since Cython takes no view of a read-only array of objects.
        cdef PyObject **objects = <PyObject **><size_t>values.__array_interface__["data"][0]
        cdef Py_ssize_t i, count = len(values)
        for i in range(count):
            if i + AHEAD < count:
                fetch_early(objects[i + AHEAD])
                fetch_early(<char *>objects[i + AHEAD] + 56)
            self.put_object(<object>objects[i])

    def add_arrow(self, capsule):
        """Append the strings of an Arrow stream. False, with nothing added, if it holds none."""
        cdef ArrowArrayStream *stream = <ArrowArrayStream *>PyCapsule_GetPointer(
            capsule, "arrow_array_stream"
        )
        cdef ArrowSchema schema
        cdef ArrowArray chunk
        if stream.get_schema(stream, &schema):
            return False
        cdef bint are_views = not strcmp(schema.format, "vu")
        cdef bint are_large = not strcmp(schema.format, "U")
        cdef bint are_strings = are_views or are_large or not strcmp(schema.format, "u")
        schema.release(&schema)
        while are_strings:
            if stream.get_next(stream, &chunk):
                raise OSError("the Arrow stream broke off")
            if chunk.release == NULL:
                break
            try:
                self.add_chunk(&chunk, are_views, are_large)
            finally:
                chunk.release(&chunk)
        return are_strings

    cdef add_chunk(self, ArrowArray *chunk, bint are_views, bint are_large):
        cdef const uint8_t *valid = chunk.buffers[0]
        cdef const int32_t *small = <const int32_t *>chunk.buffers[1]
        cdef const int64_t *large = <const int64_t *>chunk.buffers[1]
        cdef const int32_t *view  # a length, then the text or else its start, buffer and place
        cdef int64_t i
        for i in range(chunk.offset, chunk.offset + chunk.length):
            if valid != NULL and not valid[i >> 3] >> (i & 7) & 1:
                self.put_bytes(self.out, 0)
            elif are_views:
                view = small + 4 * i
                if view[0] <= INLINE_BYTES:
                    self.put_text(<const uint8_t *>(view + 1), view[0])
                else:
                    self.put_text(chunk.buffers[2 + view[2]] + view[3], view[0])
            elif are_large:
                self.put_text(chunk.buffers[2] + large[i], large[i + 1] - large[i])
            else:
                self.put_text(chunk.buffers[2] + small[i], small[i + 1] - small[i])
