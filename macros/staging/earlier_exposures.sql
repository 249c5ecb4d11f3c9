{#
  Each experiment's units that were exposed before its started_at, as a subquery, or none if there is no such exposure.
  Most projects have none, and then join nothing to their units.
#}
{% macro earlier_exposures(exposures, ranges) %}
    {% set is_read = 'earlier_from_us < started_us' %}
    {% set from_us = seqab.value_of(ranges, 'min(case when %s then earlier_from_us end)' % is_read) %}
    {% if from_us is none %}{{ return(none) }}{% endif %}
    {% set rows %}
        {{ exposures }} as exposures
        inner join (select distinct experiment_id, earlier_from_us, started_us from {{ ranges }} where {{ is_read }}) as starts
            on exposures.experiment_id = starts.experiment_id
        where
            {{ seqab.on_days_between(from_us, seqab.value_of(ranges, 'max(started_us)'), exposures) }}
            and exposures.unit_id is not null and exposures.arm is not null
            and exposures.exposed_us >= starts.earlier_from_us and exposures.exposed_us < starts.started_us
    {% endset %}
    {% set query %}
        (
            select exposures.experiment_id, exposures.unit_id, min(exposures.exposed_us) as exposed_us
            from {{ rows }}
            group by exposures.experiment_id, exposures.unit_id
        )
    {% endset %}
    {{ return(query if seqab.query(ranges, 'select 1 from %s limit 1' % rows) else none) }}
{% endmacro %}
