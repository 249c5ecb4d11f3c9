-- The times whose rows this run reads, for each analysis of events. A plain run reads them all.
{% set requested = ref('seqab_int_requested_analyses') %}
{% set resumed = ref('seqab_int_resumed') if seqab.keeps_state() %}

select
    requested.experiment_id,
    requested.metric_id,
    requested.cuped_us,
    {{ seqab.least('requested.ended_us', seqab.as_of_us()) }} as exposures_until_us,
    {% if resumed %}
        coalesce({{ seqab.greatest('requested.started_us', 'resumed.exposures_from_us') }}, -{{ seqab.forever_us() }})
            as exposures_from_us,
        resumed.events_from_us,
        resumed.counts_from_us,
        resumed.may_shrink_denominator,
        -- Stored metrics share no totals, so that an edit to one rebuilds no other.
        false as may_share_totals,
        -- Rows that the user corrects are on days that a later run would not read again.
        ' Then run with --full-refresh.' as after_a_fix
    {% else %}
        coalesce(requested.started_us, -{{ seqab.forever_us() }}) as exposures_from_us,
        cast(null as bigint) as events_from_us,
        cast(null as bigint) as counts_from_us,
        true as may_shrink_denominator,
        true as may_share_totals,
        {{ seqab.as_text("''") }} as after_a_fix
    {% endif %}
from {{ requested }} as requested
{% if resumed %}
    -- A frozen experiment has no row there, so none of its rows is read.
    inner join {{ resumed }} as resumed on {{ seqab.same('requested', 'resumed', 'experiment_id, metric_id') }}
{% endif %}
where requested.route = 'events'
