-- The strongest evidence at each look that a treatment's split differs between segment values, over time, or
-- between the units that count and those that are left out. Each phase is checked by itself.
{% set arrivals = ref('seqab_int_arrivals') %}
{% set lost_units = ref('seqab_int_lost_units') %}
{% set segment_splits = ref('seqab_int_segment_splits') if seqab.segments() or seqab.has_summaries() %}

with arrivals as (
    select * from {{ arrivals }}
),

-- A change 1, 2, 4, ... looks ago is tried, so the cost is not that of all pairs of looks.
recent as (
    select arrivals.*, arrivals.arrival - cast(power(2, doublings.times) as bigint) as earlier_arrival
    from arrivals
    cross join ({{ seqab.with_elements('(select 1 as one)', seqab.integer_array(0, 20), 'times') }}) as doublings
    where power(2, doublings.times) < arrivals.arrival
),

evidence as (
    {% if segment_splits %}
        select experiment_id, arm, phase, look_at, 'segment' as split_check, log_evidence
        from {{ segment_splits }}

        union all
    {% endif %}

    select experiment_id, arm, phase, look_at, split_check, log_evidence
    from {{ lost_units }}
    where abs(lost_share - control_lost_share) > 0.01 + 1e-12

    union all

    select
        recent.experiment_id,
        recent.arm,
        recent.phase,
        recent.look_at,
        'time' as split_check,
        -- A change after the jth look gets 1 / (j (j + 1)) of a treatment's share of the level.
        {{ seqab.change_log_evidence('earlier', 'recent') }}
        - ln(recent.phase_count * earlier.arrival * (earlier.arrival + 1) * recent.treatment_count) as log_evidence
    from recent
    inner join arrivals as earlier
        on
            {{ seqab.same('recent', 'earlier', 'experiment_id, arm, phase') }}
            and recent.earlier_arrival = earlier.arrival
)

select
    experiment_id,
    arm,
    phase,
    look_at,
    split_check,
    max(log_evidence) as log_evidence,
    {{ seqab.as_double(seqab.p_value_from('max(log_evidence)')) }} as p_value
from evidence
where log_evidence is not null
group by experiment_id, arm, phase, look_at, split_check
