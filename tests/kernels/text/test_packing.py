import numpy as np
import pytest

from netalliance._kernels.text import contents
from netalliance._kernels.text.packing import Packer

TEXTS = ["", "a", "Zoë", "twelve bytes", "thirteen bytes", "x" * 500, None, "-7", "007"]


def packed(values, typed=True, limit=2**20):
    packer = Packer(len(values), limit, repr, typed)
    packer.add(values)
    return packer.chars, packer.offsets, np.arange(1, packer.cells, dtype=np.int32)


def raw(chars, offsets, cells):
    return [chars[offsets[cell] : offsets[cell + 1]].tobytes() for cell in cells]


@pytest.mark.parametrize("kind", [np.array, list])
def test_integers_are_their_digits(kind):
    values = [
        0,
        -(2**63),
        2**63 - 1,
        *(s * 10**p - d for p in range(19) for s in (1, -1) for d in (0, 1)),
    ]
    assert raw(*packed(kind(values))) == [b"%d" % value for value in values]


def test_floats_come_back_with_every_bit():
    values = np.random.default_rng(0).integers(2**64, size=2000, dtype=np.uint64).view(float)
    values = np.append(values[values == values], [np.inf, 2.0**53, 7.0, 5e-324])
    assert contents.numbers(*packed(values)).tolist() == values.tolist()


def test_equal_values_get_equal_bytes_and_others_do_not():
    seven, whole, text, nan, none, empty = raw(*packed([7, 7.0, "7", np.nan, None, ""]))
    assert seven == whole != text and nan == none == empty == b""
    assert raw(*packed([7, "7"], typed=False)) == [b"7", b"7"]


def test_strings_and_times_are_shown_as_they_print():
    assert contents.strings(*packed(TEXTS)) == [text or "" for text in TEXTS]
    times = np.array(["1969-12-31T23:59", "NaT"], "datetime64[s]")
    assert contents.strings(*packed(times)) == ["1969-12-31T23:59:00", ""]


@pytest.mark.parametrize("kind", ["polars", "string", "large_string"])
def test_arrows_strings_are_those_of_a_list_in_any_slice_and_chunk(kind):
    if kind == "polars":
        series = pytest.importorskip("polars").Series(TEXTS)
        series = series.clone().append(series)
    else:
        series = pytest.importorskip("pyarrow").chunked_array([TEXTS, TEXTS], kind)
    if not hasattr(series, "__arrow_c_stream__"):
        pytest.skip("this version has no Arrow stream")
    values, packer = (TEXTS * 2)[3:], Packer(2 * len(TEXTS) - 3, 2**20, repr, True)
    assert packer.add_arrow(series[3:].__arrow_c_stream__())
    assert raw(packer.chars, packer.offsets, range(1, packer.cells)) == raw(*packed(values))


def test_more_bytes_or_values_than_were_allowed_are_refused():
    for values in (["x" * 100], np.arange(100)):
        with pytest.raises(OverflowError):
            packed(values, limit=99)
    with pytest.raises(IndexError):
        Packer(1, 99, repr, True).add([1, 2])
