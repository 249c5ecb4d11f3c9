{{ config(materialized='ephemeral') }}

-- Activation and links guess about days before the rows are counted, and so from all of an event's history. One old row
-- with a time of day would have them lose the events of each unit's first day, which the metrics count.
{% set events = ref('seqab_stg_events') %}
{% set sides = ref('seqab_stg_sides') %}
{% set requested = ref('seqab_int_requested_analyses') %}
{% set row_counts = ref('seqab_int_row_counts') %}
{% set features = seqab.features(ref('seqab_int_features')) %}
{% set activation_steps = ref('seqab_int_activation_steps') if features.has_activation %}

{% if features.has_activation or features.has_links %}
    {% set guessed %}
        select distinct sides.unfiltered_name
        from {{ sides }} as sides
        left join {{ requested }} as activated on sides.metric_id = activated.activation_metric
        where
            sides.event_precision is null
            and (sides.is_linked_by_time or activated.metric_id is not null)
            and sides.unfiltered_name in ({{ seqab.names_guessed_as_days(row_counts) }})
        order by 1
    {% endset %}
    {% set once_timed = [] %}
    {% for name in seqab.query(row_counts, guessed) | map('first') %}
        {% if not seqab.are_all_on_midnight(events, seqab.times_of(events, name), 'event_us') %}
            {% do once_timed.append(name) %}
        {% endif %}
    {% endfor %}

    select distinct {{ seqab.problem('unclear_days',
        'Experiment "{experiment_id}", metric "{metric_id}" needs the {unfiltered_label}, for its activation or through
        links. Their times are now all at midnight UTC, but an older one has a time of day. Set event_precision for
        metric "{level_metric_id}" in seqab_metrics: day if they only carry a day, or else exact.',
        'experiment_id', 'metric_id', scope='analysis') }}
    from {{ seqab.needed_sides(requested, sides, activation_steps) }} as sides
    where
        sides.event_precision is null
        and (sides.is_linked_by_time or sides.reader_id <> sides.metric_id)
        and sides.unfiltered_name in {{ seqab.text_list([''] + once_timed) }}
{% else %}
    {{ seqab.unused() }}
{% endif %}
