"""Whole-table comparison to 1e-9."""

import math

from tests.support.project import KEY, PUBLIC_TABLES

LOOK_KEY = (*KEY, "look_at")


def is_close(actual, expected):
    if isinstance(expected, float) and actual is not None:
        # The absolute term is for results that are 0 up to the rounding of their inputs.
        return math.isclose(actual, expected, rel_tol=1e-9, abs_tol=1e-12)
    return actual == expected


def assert_same_rows(actual, expected, key=LOOK_KEY):
    """The same keys, and the same value in every column that `expected` has."""
    found = {tuple(row[name] for name in key): row for row in actual}
    wanted = {tuple(row[name] for name in key): row for row in expected}
    assert wanted, "nothing to compare"
    assert len(found) == len(actual), "a key is repeated"
    assert not found.keys() ^ wanted.keys(), sorted(found.keys() ^ wanted.keys(), key=str)[:5]
    differences = [
        (row_key, column, found[row_key][column], value)
        for row_key, row in wanted.items()
        for column, value in row.items()
        if not is_close(found[row_key][column], value)
    ]
    assert not differences, (len(differences), differences[:5])


def assert_same_tables(actual, expected, without=()):
    """Every public table of two projects."""
    for table in sorted(set(PUBLIC_TABLES) - set(without)):
        found, wanted = actual.rows(table), expected.rows(table)
        if table == "seqab_diagnostics" or not wanted:
            assert sorted(found, key=repr) == sorted(wanted, key=repr)
        else:
            key = [name for name in (*LOOK_KEY, "other_arm", "stratum") if name in wanted[0]]
            assert_same_rows(found, wanted, key)
