-- For each analysis of events: its experiment's times, and those whose rows this run reads. A plain run reads them all.
{% set experiments = ref('seqab_stg_experiments') %}
{% set requested = ref('seqab_int_requested_analyses') %}
{% set resumed = ref('seqab_int_resumed') if seqab.keeps_state() %}

select
    requested.experiment_id,
    requested.metric_id,
    requested.cuped_us,
    requested.wait_us,
    requested.multi_arm,
    requested.earlier_units,
    requested.uses_earlier,
    requested.strata,
    requested.activation_metric is not null as has_activation,
    requested.activation_us,
    times.started_us,
    times.ended_us,
    times.cutoff_us,
    times.look_every_us,
    {{ seqab.least('times.ended_us', seqab.as_of_us()) }} as exposures_until_us,
    {{ seqab.least('times.cutoff_us', seqab.as_of_us()) }} as stop_us,
    {% if resumed %}
        coalesce({{ seqab.greatest('times.started_us', 'times.exposures_from_us') }}, -{{ seqab.forever_us() }})
            as exposures_from_us,
        coalesce(times.earlier_from_us, {{ seqab.plausible_range_us()[0] }}) as earlier_from_us,
        times.events_from_us,
        times.counts_from_us,
        times.may_shrink_denominator,
        -- Stored metrics share no totals, so that an edit to one rebuilds no other.
        false as may_share_totals,
        -- Rows that the user takes out stay in the stored counts until then.
        ' Then run with --full-refresh.' as after_a_fix
    {% else %}
        coalesce(times.started_us, -{{ seqab.forever_us() }}) as exposures_from_us,
        {{ seqab.plausible_range_us()[0] }} as earlier_from_us,
        cast(null as bigint) as events_from_us,
        cast(null as bigint) as counts_from_us,
        true as may_shrink_denominator,
        true as may_share_totals,
        {{ seqab.as_text("''") }} as after_a_fix
    {% endif %}
from {{ requested }} as requested
{% if resumed %}
    -- A frozen experiment has no row there, so none of its rows is read.
    inner join {{ resumed }} as times on {{ seqab.same('requested', 'times', 'experiment_id, metric_id') }}
{% else %}
    inner join {{ experiments }} as times on requested.experiment_id = times.experiment_id
{% endif %}
where requested.route = 'events'
