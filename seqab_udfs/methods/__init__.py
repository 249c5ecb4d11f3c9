"""The methods, by the name that the `method` column gives them.

A method is a function from a `Comparison` and its `Settings` to an `Inference`. Looks run along
the last axis, and the result at a look must not depend on later ones, which may be padding.
"""

from collections.abc import Callable
from typing import TypeAlias

from seqab_udfs.comparison import Comparison, Inference, Settings
from seqab_udfs.methods import (
    asympcs,
    asympcs_ipw,
    bayes_factor,
    bayes_loss,
    fixed_horizon,
    girshick,
    group_sequential,
    msprt,
)

Method: TypeAlias = Callable[[Comparison, Settings], Inference]

METHODS: dict[str, Method] = {
    "asympcs": asympcs.analyse,
    "asympcs_ipw": asympcs_ipw.analyse,
    "msprt": msprt.analyse,
    "girshick": girshick.analyse,
    "group_sequential": group_sequential.analyse,
    "bayes_factor": bayes_factor.analyse,
    "bayes_loss": bayes_loss.analyse,
    "fixed_horizon": fixed_horizon.analyse,
}
