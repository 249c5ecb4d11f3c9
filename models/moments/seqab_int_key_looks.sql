{{ config(materialized=seqab.cte_or_table()) }}

-- Each result key at every look of its experiment.
{% set timelines = ref('seqab_int_timelines') %}
{% set result_keys = ref('seqab_int_result_keys') %}

{% set look_us = seqab.period_end_us('looks.look_number', 'looks.look_every_us') %}

with timelines as (
    select * from {{ timelines }}
    where experiment_id in (select result_keys.experiment_id from {{ result_keys }} as result_keys)
),

looks as (
    {{ seqab.with_elements('timelines', seqab.integer_array('first_look', 'last_look'), 'look_number') }}
)

select
    result_keys.*,
    looks.look_number,
    {{ look_us }} as look_us,
    {{ look_us }} > {{ seqab.as_of_us() }} as is_partial
from {{ result_keys }} as result_keys
inner join looks on result_keys.experiment_id = looks.experiment_id
