"""tea-tasting on a pandas frame, warm. Argument: a Parquet file of the rows of `seqab.example`."""

import json
import sys
import time

import pandas as pd
import tea_tasting

frame = pd.read_parquet(sys.argv[1])
metrics = {name: tea_tasting.Mean(name) for name in ("converted", "revenue")}
experiment = tea_tasting.Experiment(metrics, "variant")
experiment.analyze(frame[:1000].astype({"converted": int}), control="control")

start = time.perf_counter()
analysis = experiment.analyze(frame.astype({"converted": int}), control="control")
effects = {name: found.effect_size for name, found in analysis.items()}
print(json.dumps({"seconds": time.perf_counter() - start, "result": effects}))
