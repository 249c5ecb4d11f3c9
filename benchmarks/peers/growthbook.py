"""GrowthBook's sequential test. Argument: a JSON list of (units, mean, variance) for two arms."""

import json
import sys
import time
from pathlib import Path

from gbstats.frequentist.tests import SequentialConfig, SequentialTwoSidedTTest
from gbstats.models.statistics import SampleMeanStatistic


def statistic(units: int, mean: float, variance: float) -> SampleMeanStatistic:
    squares = variance * (units - 1) + units * mean**2
    return SampleMeanStatistic(n=units, sum=units * mean, sum_squares=squares)


pairs = [(statistic(*r[:3]), statistic(*r[3:])) for r in json.loads(Path(sys.argv[1]).read_text())]
config = SequentialConfig(difference_type="absolute", sequential_tuning_parameter=5000)

start = time.perf_counter()
tests = [SequentialTwoSidedTTest(*pair, config).compute_result() for pair in pairs]
seconds = time.perf_counter() - start
print(json.dumps({"seconds": seconds, "result": [[*test.ci, test.p_value] for test in tests]}))
