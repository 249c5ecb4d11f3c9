"""A warm `seqab.analyze` of a pandas frame. Arguments: a CSV or Parquet file, and the control."""

import json
import sys
import time

import pandas as pd

import seqab

path, control = sys.argv[1:]
frame = pd.read_csv(path) if path.endswith(".csv") else pd.read_parquet(path)
seqab.analyze(seqab.example(1000, kind="pandas"))

start = time.perf_counter()
results = seqab.analyze(frame, control=control).results
effects = dict(zip(results.metric_id, results.effect, strict=True))
print(json.dumps({"seconds": time.perf_counter() - start, "result": effects}))
