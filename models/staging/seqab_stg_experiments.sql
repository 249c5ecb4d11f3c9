-- depends_on: {{ ref('seqab_int_run') }}
{% set input = seqab.config_input('experiments') %}

with experiments as (
    {{ seqab.read_config(input) }}
)

select
    {% for column in seqab.config_names(input) if column != 'ended_us' %}
        {{ column }},
    {% endfor %}
    problem,
    -- A cutoff ends the experiment too.
    {{ seqab.least('ended_us', 'cutoff_us') }} as ended_us,
    -- The type by which its events are read, or '' if no source or link knows it.
    case when lower(unit_type) in {{ seqab.text_list([''] + seqab.unit_types()) }} then lower(unit_type) else '' end
        as source_type,
    cast(case look_every when 'hour' then 1 when 'week' then 168 else 24 end as bigint)
    * {{ seqab.hour_us() }} as look_every_us,
    count(*) over (partition by experiment_id) as copies,
    cast({{ seqab.as_of_us() }} as bigint) as as_of_us
from experiments
