{{ seqab.literal_rows({'experiment_id': 'text', 'metric_id': 'text', 'arm': 'text', 'look_at': 'text', 'units': 'bigint', 'mean': 'double', 'variance': 'double'}, [
    {'experiment_id': 'summed', 'metric_id': 'orders', 'arm': 'control', 'look_at': '2026-03-09', 'units': 5000, 'mean': 2.5, 'variance': 4},
    {'experiment_id': 'summed', 'metric_id': 'orders', 'arm': 'new', 'look_at': '2026-03-09', 'units': 5100, 'mean': 2.25, 'variance': 3},
]) }}
