"""The conversions that read Arrow's buffers, against Arrow's own."""

from datetime import datetime
from decimal import Decimal

import numpy as np
import pyarrow as pa
import pytest

from seqab_udfs.columns import from_flags, from_floats, to_flags, to_floats, to_ranks, to_texts

NUMBERS = [3, None, 0, -7, 2, None, 0, 9, 1, None, 4]


def layouts(values, kind=None):
    """Whole, with no NULL, cut in the middle of a byte of flags, in chunks, and empty."""
    whole = pa.array(values, kind)
    chunks = [whole[1:4], whole[:0], whole[3:]]
    empties = [whole[5:5], pa.chunked_array([], whole.type)]
    return [whole, whole.drop_null(), whole[3:10], pa.chunked_array(chunks), *empties]


@pytest.mark.parametrize(
    "column",
    [
        *layouts(NUMBERS, pa.int32()),
        *layouts(NUMBERS, pa.float64()),
        *layouts([None if n is None else Decimal(n) / 4 for n in NUMBERS]),
        *layouts([None if n is None else n > 0 for n in NUMBERS]),
        pa.nulls(3),
    ],
)
def test_numbers_and_flags_from_arrow(column):
    values = column.to_pylist()
    expected = [np.nan if value is None else float(value) for value in values]
    np.testing.assert_array_equal(to_floats(column), expected)
    if not pa.types.is_decimal(column.type):
        assert to_flags(column).tolist() == [bool(value) for value in values]


@pytest.mark.parametrize("column", layouts([None if n is None else "é" * n for n in NUMBERS]))
def test_texts_from_arrow(column):
    assert to_texts(column).tolist() == column.to_pylist()


def test_times_are_ranked_across_chunks():
    days = [[datetime(2026, 3, day) for day in chunk] for chunk in ([9, 2], [2, 30, 9])]
    assert to_ranks(pa.chunked_array(days)).tolist() == [1, 0, 0, 2, 1]


def test_to_arrow_from_a_column_of_a_matrix():
    values = np.array([[1.5, np.nan, np.inf, 0, -2, 3, 4, 5, -np.inf, 6]] * 2).T.copy()[:, 0]
    assert from_floats(values).to_pylist() == [1.5, None, None, 0, -2, 3, 4, 5, None, 6]
    assert from_flags(values > 3).to_pylist() == (values > 3).tolist()
    assert from_floats(values[:0]).to_pylist() == []
