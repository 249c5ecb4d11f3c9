"""The mSPRT of one stream against a known value (Johari et al. 2017, §4), as ln Λ at one look."""

import numpy as np
import scipy

from seqab_udfs.arrays import Floats, Numbers, floats, only, quietly
from seqab_udfs.sequence import log_evidence


@quietly
def normal_log_likelihood_ratio(
    units: Numbers, mean: Numbers, variance: Numbers, null_mean: Numbers, tau_squared: Numbers
) -> Floats:
    """Normal values of known variance, mixed over means ~ N(`null_mean`, τ²)."""
    mean_variance = floats(variance) / units
    z_score = (mean - null_mean) / np.sqrt(mean_variance)
    is_defined = (floats(units) > 0) & (mean_variance > 0)
    return only(is_defined, log_evidence(z_score, tau_squared / mean_variance))


@quietly
def bernoulli_log_likelihood_ratio(
    successes: Numbers,
    failures: Numbers,
    null_rate: Numbers,
    prior_successes: Numbers = 1,
    prior_failures: Numbers = 1,
) -> Floats:
    """0/1 values, mixed over rates ~ Beta(prior). Exact at any size."""
    posterior = scipy.special.betaln(prior_successes + successes, prior_failures + failures)
    null = scipy.special.xlogy(successes, null_rate)
    null = null + scipy.special.xlog1py(failures, np.negative(null_rate))
    return floats(posterior - scipy.special.betaln(prior_successes, prior_failures) - null)
