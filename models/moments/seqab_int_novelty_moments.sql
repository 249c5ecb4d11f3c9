{{ config(enabled=seqab.has_input('experiment_metrics'), materialized=seqab.units_reader()) }}

-- The units that have finished twice their metric's novelty_days, by arm and by day of first exposure within a phase.
-- `mean` is of their first days and `covariate_mean` of the next, and the variances are divided by all of the units.
{% set features = seqab.features(ref('seqab_int_features')) %}
{% set units = ref('seqab_int_units') %}
{% set timelines = ref('seqab_int_timelines') %}
{% set streams = ref('seqab_int_streams') %}
{% set steps = ref('seqab_int_steps') %}
{% set moments = ref('seqab_moments') %}
{% set phase_arms = ref('seqab_int_phase_arms') if features.has_novelty and features.has_strata %}
{% set supplied_moments = ref('seqab_int_supplied_moments') if features.has_novelty and seqab.has_supplied_moments() %}

{% set parts = seqab.novelty_parts() %}
{% set totals = features.totals | selectattr('part', 'in', parts.values() | list) | list %}
{% set key = 'experiment_id, metric_id, arm, stratum, look_us' %}

{% if features.has_novelty %}
    with analyses as (
        select
            streams.*,
            caps.cap as latest_cap,
            {{ seqab.period_end_us('timelines.last_look', 'streams.look_every_us') }} as look_us,
            {{ seqab.least(seqab.least('streams.ended_us', 'streams.cutoff_us'), seqab.as_of_us()) }} as stop_us
        from {{ streams }} as streams
        inner join {{ timelines }} as timelines on streams.experiment_id = timelines.experiment_id
        inner join (select distinct experiment_id, metric_id, cap from {{ moments }}) as caps
            on {{ seqab.same('streams', 'caps', 'experiment_id, metric_id') }}
        where streams.novelty_us is not null
    ),

    last_steps as (
        select
            unit_key,
            {% for total in totals %}
                {{ seqab.value_at_max(total.column, total.part ~ '_count') }} as {{ total.column }},
            {% endfor %}
            {% for part in parts.values() %}
                max({{ part }}_count) as {{ part }}_count,
            {% endfor %}
            stream_key
        from {{ steps }}
        where not only_counts and stream_key in (select analyses.stream_key from analyses)
        group by unit_key, stream_key
    ),

    finished as (
        select
            analyses.*,
            units.arm,
            {{ 'coalesce(phase_arms.phase, 1)' if phase_arms else 1 }} + {{ seqab.day_of('units.exposed_us') }}
                as stratum,
            {% for total in totals %}
                coalesce(last_steps.{{ total.column }}, 0) as {{ total.column }},
            {% endfor %}
            coalesce(last_steps.{{ parts.early }}_count, 0) as {{ parts.early }}_count,
            coalesce(last_steps.{{ parts.late }}_count, 0) as {{ parts.late }}_count
        from {{ units }} as units
        inner join analyses on units.experiment_id = analyses.experiment_id
        left join last_steps
            on {{ seqab.unit_key(units) }} = last_steps.unit_key and analyses.stream_key = last_steps.stream_key
        {% if phase_arms %}
            left join {{ phase_arms }} as phase_arms
                on
                    {{ seqab.same('units', 'phase_arms', 'experiment_id, arm') }}
                    and units.exposed_us >= phase_arms.from_us and units.exposed_us < phase_arms.until_us
        {% endif %}
        where
            units.left_out is null {{ 'and coalesce(phase_arms.is_compared, true)' if phase_arms }}
            and units.clock_us + 2 * analyses.novelty_us <= {{ seqab.least('analyses.stop_us', 'analyses.look_us') }}
    ),

    unit_values as (
        select
            {% for name, part in parts.items() %}
                {% set amount = seqab.aggregate_part(part, part ~ '_count', totals) %}
                {{ seqab.clip_part('value', features, 'latest_cap', amount) }} as {{ name }},
            {% endfor %}
            {{ key }}
        from finished
    ),

    doubles as (
        select {{ key }}, {{ seqab.as_double('early') }} as early, {{ seqab.as_double('late') }} as late
        from unit_values
    )

    select
        {{ key }},
        count(*) as units,
        {{ seqab.mean_of('early') }} as mean,
        {{ seqab.covariance_of('early', 'early') }} as variance,
        {{ seqab.mean_of('late') }} as covariate_mean,
        {{ seqab.covariance_of('late', 'late') }} as covariate_variance,
        {{ seqab.covariance_of('early', 'late') }} as covariance
    from doubles
    group by {{ key }}
    {% if supplied_moments %}
        union all
        select {{ key }}, {{ seqab.novelty_columns() | join(', ') }} from {{ supplied_moments }}
        where grain = 'novelty'
    {% endif %}
{% else %}
    {{ seqab.unused() }}
{% endif %}
