"""The Bayes factor for two rates against one, uniform priors: Maharaj et al. (2023), eq. 29."""

import numpy as np
import scipy

from seqab_udfs.arrays import Floats, floats
from seqab_udfs.comparison import Comparison, Inference, Settings
from seqab_udfs.sequence import p_value_from
from seqab_udfs.stopping import is_complete, outcomes


def log_bayes_factor(comparison: Comparison) -> Floats:
    (s0, f0), (s1, f1) = outcomes(comparison.control), outcomes(comparison.treatment)
    two_rates = scipy.special.betaln(1 + s0, 1 + f0) + scipy.special.betaln(1 + s1, 1 + f1)
    return floats(two_rates - scipy.special.betaln(1 + s0 + s1, 1 + f0 + f1))


def analyse(comparison: Comparison, settings: Settings) -> Inference:
    """`statistic` is ln BF, and the p-value min(1, 1/BF)."""
    statistic = log_bayes_factor(comparison)
    side = np.sign(comparison.treatment.mean - floats(comparison.control.mean))
    return Inference(statistic, p_value_from(statistic), side=side * is_complete(settings))
