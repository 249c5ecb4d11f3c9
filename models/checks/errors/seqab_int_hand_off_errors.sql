{{ config(enabled=seqab.infers_in_sql(), materialized='ephemeral') }}

-- What needs Python. The moments are built all the same, for a DuckDB run to finish.
{% set analyses = ref('seqab_int_analyses') %}

{% set fix = 'To get it, point the var seqab_imported_moments of a DuckDB project at this seqab_moments:
    see "The hand-off" in docs/warehouses.md.' %}

select {{ seqab.problem('needs_hand_off',
    'Experiment "{experiment_id}", metric "{metric_id}": method "{method}" does not run in this warehouse, where
    only ' ~ seqab.method_names('in_sql') | join(' or ') ~ ' does. ' ~ fix, 'experiment_id', 'metric_id') }}
from {{ analyses }}
where method not in {{ seqab.methods_that_are('in_sql') }}

{% if seqab.setting('compare_methods') %}
    union all

    select {{ seqab.problem('needs_hand_off', 'seqab_method_comparison is not built in this warehouse. ' ~ fix) }}
{% endif %}
