{# The event names that activate units, and the unfiltered names among them that are guessed to carry only days. #}
{% macro activation_names(requested, sides, events) %}
    {% set query %}
        select distinct event_name, case when event_precision is null and time_kind <> 'date' then unfiltered_name end
        from {{ sides }}
        where metric_id in (select requested.activation_metric from {{ requested }} as requested)
        order by 1, 2
    {% endset %}
    {% set rows, guessed = seqab.query(requested, query), [] %}
    {% for name in rows | map('list') | map('last') | select | unique(case_sensitive=true) %}
        {% set own = '(select event_us from %s where event_name = %s)' % (events, seqab.literal(name)) %}
        {% if seqab.are_all_on_midnight(events, own, 'event_us') %}{% do guessed.append(name) %}{% endif %}
    {% endfor %}
    {{ return((rows | map('first') | list, guessed)) }}
{% endmacro %}
