"""Speed and memory, as ratios between contenders in one run. See docs/benchmarks.md."""
