"""Generated data, for trying seqab with no download."""

from typing import Any

import numpy as np
import pyarrow as pa

from seqab import keywords
from seqab.inputs import frames
from seqab_files.options import listed

_START, _DAYS = np.datetime64("2026-03-02", "s"), 14
_RATES = {"control": 0.10, "new_page": 0.125}
_COUNTRIES = ("DE", "FR", "UK", "US")


@keywords.checked
def example(units: int = 20_000, *, seed: int = 0, kind: str = "arrow") -> Any:
    """Two weeks of a test, with a row for each user.

    10% of the users convert in `control`, and 12.5% in `new_page`. An order is worth the same in
    both, so the true lift is 25% for `converted` and for `revenue`.

    Args:
        units: The number of users.
        seed: The same seed gives the same rows.
        kind: "arrow", "pandas" or "polars".
    """
    for keyword, value, least in [("units", units, 1), ("seed", seed, 0)]:
        if not isinstance(value, int | np.integer) or value < least:
            raise keywords.wrong(keyword, value, f"a whole number from {least} up")
    if kind not in frames.KINDS:
        raise keywords.wrong("kind", kind, f"one of {listed(frames.KINDS)}")

    rng = np.random.default_rng(seed)
    arms = rng.integers(len(_RATES), size=units)
    converted = rng.random(units) < np.array(list(_RATES.values()))[arms]
    columns = {
        "user_id": np.arange(1, units + 1),
        "variant": pa.array(list(_RATES)).take(arms),
        "exposed_at": _START + np.sort(rng.integers(_DAYS * 86_400, size=units)),
        "country": pa.array(_COUNTRIES).take(rng.integers(len(_COUNTRIES), size=units)),
        "converted": converted,
        "revenue": np.round(converted * rng.lognormal(3.5, 0.6, units), 2),
    }
    return frames.from_arrow(pa.table(columns), kind)
