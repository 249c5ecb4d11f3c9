{% set odd_name = 'it\'s "new" \\n 100% ${x} é' %}

{{ seqab.literal_rows(dict.fromkeys(['experiment_id', 'arm', 'weight', 'starts_at'], 'text'), [
    {'experiment_id': 'ramp', 'arm': 'control', 'weight': 3},
    {'experiment_id': 'ramp', 'arm': odd_name, 'weight': 1},
    {'experiment_id': 'ramp', 'arm': 'control', 'weight': 1, 'starts_at': '2026-03-05'},
    {'experiment_id': 'ramp', 'arm': odd_name, 'weight': 1, 'starts_at': '2026-03-05'},
]) }}
