"""The methods, by the name that the `method` column gives them.

A method is a function from a `Comparison` and its `Settings` to an `Inference`. Looks run along
the last axis, and the result at a look must not depend on later ones, which may be padding.
"""

from collections.abc import Callable

from seqab_udfs.comparison import Comparison, Inference, Settings
from seqab_udfs.methods import asympcs, asympcs_ipw, msprt

METHODS: dict[str, Callable[[Comparison, Settings], Inference]] = {
    "asympcs": asympcs.analyse,
    "asympcs_ipw": asympcs_ipw.analyse,
    "msprt": msprt.analyse,
}
