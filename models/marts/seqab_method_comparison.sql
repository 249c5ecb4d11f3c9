{{ config(enabled=seqab.setting('compare_methods') and not seqab.infers_in_sql()) }}

{% set method_directions = ref('seqab_int_method_directions') %}

{% set stopped = 'direction <> 0' %}
{% set is_good = '(direction > 0) = higher_is_better' %}

select
    {{ seqab.key_columns() }},
    method,
    min(case when {{ stopped }} then look_at end) as first_significant_at,
    {{ seqab.earliest('control_units + units', 'look_at', where=stopped) }} as units_at_stop,
    case {{ seqab.earliest(is_good, 'look_at', where=stopped) }}
        when true then 'better'
        when false then 'worse'
        else case when count(case when is_ready then 1 end) > 0 then 'inconclusive' else 'too_early' end
    end as verdict
from {{ method_directions }}
group by {{ seqab.key_columns() }}, method
