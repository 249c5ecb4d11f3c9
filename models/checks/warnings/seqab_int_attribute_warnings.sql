{{ config(enabled=seqab.has_input('attributes'), materialized='ephemeral') }}

-- Attributes that do not give a unit one value.
{% set experiments = ref('seqab_stg_experiments') %}
{% set attributes = ref('seqab_stg_attributes') %}
{% set enrollment = ref('seqab_int_enrollment') %}

select {{ seqab.problem('ambiguous_attributes',
    '{cast(sum(two_valued_units) as bigint)} units of experiment "{experiment_id}" have several rows in seqab_attributes
    at their first exposure, with different values. The least is taken. Keep one row for each unit and time, or set
    valid_from and valid_to.', 'experiment_id', rows='sum(two_valued_units)') }}
from {{ enrollment }}
where two_valued_units > 0
group by experiment_id

union all

select {{ seqab.problem('unusable_attributes',
    'Rows of the table "{table_name}" in seqab_attributes are left out: a time cannot be read, such as
    "{substr(min(' ~ seqab.sortable('unreadable_time') ~ '), 1, 60)}". ' ~ seqab.time_hint(),
    rows='count(*) / count(distinct unit_type)') }}
from {{ attributes }}
where unreadable_time is not null
group by table_name

{% for table in seqab.attribute_inputs() %}
    union all

    select {{ seqab.problem('no_attributes',
        'Experiment "{experiment_id}" has "(none)" in every segment from the table "{table_name}" in seqab_attributes,
        which has no ids for its unit_type. Add that type to the table\'s unit_id.', 'experiment_id') }}
    from (select *, {{ seqab.literal(table.label) }} as table_name from {{ experiments }}) as experiments
    where
        not ({{ seqab.has_ids_for(table, 'unit_type') }})
        and experiment_id in (select enrollment.experiment_id from {{ enrollment }} as enrollment)
{% endfor %}
