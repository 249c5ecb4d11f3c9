{# The kinds of event that each of the `analyses` rests on: its own sides, and those of its experiment's activation. #}
{% macro needed_sides(analyses, sides, activation_steps) -%}
    {%- set columns = [
        'event_name', 'unfiltered_name', 'misfit_name', 'overlap_name', 'source', 'label', 'unfiltered_label', 'reads_values',
        'is_linked', 'is_denominator', 'funnel_level', 'level_metric_id', 'event_precision', 'delay_us', 'window_us',
        'ordered_digits', 'backslash_pattern', 'is_linked_by_time',
    ] -%}
    (
        select analyses.experiment_id, analyses.metric_id, sides.metric_id as reader_id, sides.{{ columns | join(', sides.') }}
        from {{ analyses }} as analyses
        inner join {{ sides }} as sides on {{ seqab.same('analyses', 'sides', 'metric_id, unit_type') }}
        where analyses.route = 'events'
        {%- if activation_steps %}
        union all
        select analyses.experiment_id, analyses.metric_id, steps.metric_id as reader_id, steps.{{ columns | join(', steps.') }}
        from {{ analyses }} as analyses
        inner join {{ activation_steps }} as steps on analyses.experiment_id = steps.experiment_id
        where analyses.route = 'events'
        {%- endif %}
    )
{%- endmacro %}
