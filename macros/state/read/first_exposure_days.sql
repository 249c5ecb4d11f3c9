{#
  For users' own models: each `experiment_id` of `exposures`, with the day of its first exposure as `started_at`.
  It reads ids and times as the package does, so that this start leaves no row out. It knows the days that the state
  has counted too, or every purge would move the start, and drop those days from the results.
#}
{% macro first_exposure_days(exposures) -%}
    {%- set columns = seqab.columns_of(exposures) if execute and load_relation(exposures) else {} -%}
    {%- set exposed_us = seqab.read_time_us(columns.exposed_at) -%}
    select experiment_id, {{ seqab.to_timestamp(seqab.day_start_us('min(exposed_us)')) }} as started_at
    from (
        select {{ seqab.read_name(columns.experiment_id) }} as experiment_id, {{ exposed_us }} as exposed_us
        from {{ exposures }}
        {%- if seqab.state_table('row_counts') %}
        union all
        select name as experiment_id, latest_us as exposed_us
        from {{ seqab.state_table('row_counts') }}
        where input = 'exposures' and name is not null
        {%- endif %}
    ) as times
    where not {{ seqab.is_stray('exposed_us') }}
    group by experiment_id
{%- endmacro %}
