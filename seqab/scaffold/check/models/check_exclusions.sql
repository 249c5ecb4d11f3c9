{{ seqab.literal_rows(dict.fromkeys(['experiment_id', 'unit_id', 'starts_at', 'ends_at'], 'text'), [
    {'unit_id': 11},
    {'experiment_id': 'plain', 'starts_at': '2026-03-06 03:00', 'ends_at': '2026-03-06 09:00'},
]) }}
