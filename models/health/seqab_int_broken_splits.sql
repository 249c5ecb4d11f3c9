-- A row for each treatment and check that it fails, with what was seen and the fix in words.
{% set experiments = ref('seqab_stg_experiments') %}
{% set features = seqab.features(ref('seqab_int_features')) %}
{% set requested = ref('seqab_int_requested_analyses') %}
{% set arms = ref('seqab_int_arms') %}
{% set health = ref('seqab_health') %}
{% set split_checks = ref('seqab_int_split_checks') %}
{% set has_failures = seqab.has_row(split_checks, 'p_value < ' ~ seqab.split_alarm_level()) %}
{% set arrivals = ref('seqab_int_arrivals') if has_failures %}
{% set lost_units = ref('seqab_int_lost_units') if has_failures %}
{% set segment_splits = ref('seqab_int_segment_splits') if has_failures %}
{% set entry_checks = ref('seqab_int_entry_checks') if seqab.checks_entries(features) %}

with
{% if has_failures %}
    failures as (
        select *
        from (
            select
                *,
                row_number() over (
                    partition by experiment_id, arm, split_check order by log_evidence desc, look_at asc, phase asc
                ) as prominence
            from {{ split_checks }}
            where p_value < {{ seqab.split_alarm_level() }}
        ) as ranked
        where prominence = 1
    ),

    arrivals as (
        select * from {{ arrivals }}
    ),

    segments as (
        select
            splits.*,
            row_number() over (
                partition by splits.experiment_id, splits.arm
                -- Two values of one segment are the same test, and must not be told apart by rounding.
                order by
                    round(1000 * splits.log_evidence) desc nulls last,
                    {{ seqab.sortable('splits.segment') }} asc,
                    {{ seqab.sortable('splits.segment_value') }} asc
            ) as prominence,
            count(*) over (partition by splits.experiment_id, splits.arm, splits.segment) as value_count,
            max({{ seqab.sortable('splits.segment_value') }})
                over (partition by splits.experiment_id, splits.arm, splits.segment) as last_value
        from {{ segment_splits }} as splits
        inner join failures on {{ seqab.same('splits', 'failures', 'experiment_id, arm, phase, look_at') }}
        where failures.split_check = 'segment'
    ),

    summarised as (
        select distinct experiment_id from {{ requested }}
        where route = 'summaries'
    ),

    -- At the look with the most evidence, every earlier look is tried as the time of the change.
    changes as (
        select
            earlier.*,
            later.units - earlier.units as other_units,
            later.control_units - earlier.control_units as other_control_units,
            summarised.experiment_id is not null as has_summaries,
            row_number() over (
                partition by earlier.experiment_id, earlier.arm
                order by {{ seqab.change_log_evidence('earlier', 'later') }} desc, earlier.arrival asc
            ) as prominence
        from failures
        inner join arrivals as later on {{ seqab.same('failures', 'later', 'experiment_id, arm, phase, look_at') }}
        inner join arrivals as earlier
            on {{ seqab.same('later', 'earlier', 'experiment_id, arm, phase') }} and later.arrival > earlier.arrival
        left join summarised on failures.experiment_id = summarised.experiment_id
        where failures.split_check = 'time'
    ),

    {% set split = seqab.split_text('units', 'control_units') %}
    {% set other_split = seqab.split_text('other_units', 'other_control_units') %}
    {% set day = seqab.day_text('look_at') %}
    {% set others = "case when value_count = 2 and last_value <> segment_value"
        ~ " then 'where it is \"' || last_value || '\"' else 'elsewhere' end" %}

    findings as (
        select
            experiment_id,
            arm,
            phase,
            phase_count,
            'segment' as split_check,
            units + control_units as units,
            {{ seqab.sentence(
                'its split against the control is {' ~ split ~ '} where {segment} is "{segment_value}", but
                {' ~ other_split ~ '} {' ~ others ~ '}') }} as finding,
            {{ seqab.sentence('Analyse each value of {segment} as an experiment of its own.') }} as fix
        from segments
        where prominence = 1

        union all

        select
            experiment_id,
            arm,
            phase,
            phase_count,
            'time' as split_check,
            units + control_units as units,
            {{ seqab.sentence(
                'its split against the control was {' ~ split ~ '} before {' ~ day ~ '}, but
                {' ~ other_split ~ '} from then on') }} as finding,
            case
                when has_summaries
                    then 'Give the exposures and events in place of summaries, and declare each split in seqab_arms.'
                else {{ seqab.sentence(
                    'If that was planned, declare the new weights in seqab_arms, with a starts_at of when they began. If
                    nobody wrote the changes down, set strata to day or hour.') }}
            end as fix
        from changes
        where prominence = 1

        union all

        select
            lost.experiment_id,
            lost.arm,
            lost.phase,
            lost.phase_count,
            lost.split_check,
            lost.lost_units as units,
            {{ seqab.sentence(
                '{' ~ seqab.rounded('100 * lost.lost_share') ~ "}% of the units that saw it first {case lost.split_check
                when 'crossover' then 'also saw another arm and are left out' else 'are in seqab_exclusions'
                end}, against
                {" ~ seqab.rounded('100 * lost.control_lost_share') ~ '}% in the control') }} as finding,
            case lost.split_check
                when 'crossover'
                    then 'Make assignment sticky, or set multi_arm to first to keep each unit in its first arm.'
                else 'That list may depend on the treatment: make it only from what came before exposure.'
            end as fix
        from {{ lost_units }} as lost
        inner join failures on {{ seqab.same('lost', 'failures', 'experiment_id, arm, phase, split_check') }}
    ),
{% endif %}

pairs as (
    select
        arms.experiment_id,
        arms.arm,
        arms.has_weights,
        {{ seqab.as_double('arms.units') }} as units,
        {{ seqab.as_double('controls.units') }} as control_units
    from {{ arms }} as arms
    inner join {{ experiments }} as experiments on arms.experiment_id = experiments.experiment_id
    inner join {{ arms }} as controls
        on experiments.experiment_id = controls.experiment_id and experiments.control_arm = controls.arm
    where
        arms.arm <> controls.arm
        and arms.experiment_id in (
            select health.experiment_id from {{ health }} as health
            where health.has_srm
        )
)

{% if has_failures %}
    select
        findings.experiment_id,
        findings.arm,
        findings.split_check,
        findings.units,
        case when findings.phase_count > 1 then 'in phase ' || {{ seqab.as_text('findings.phase') }} || ', ' else '' end
        || findings.finding || '. ' || findings.fix as words,
        -- Where the split may drift, so may its mix of segment values.
        experiments.split_checks = 'invalidate' and findings.split_check <> 'exclusion'
        and (findings.split_check <> 'segment' or experiments.strata = 'phase') as invalidates
    from findings
    inner join {{ experiments }} as experiments on findings.experiment_id = experiments.experiment_id

    union all
{% endif %}

{% if entry_checks %}
    {% set shares = '{%s}%% of its units {what}, against {%s}%% in the control'
        % (seqab.rounded('100 * mean', more=1), seqab.rounded('100 * control_mean', more=1)) %}
    select
        checks.experiment_id,
        checks.arm,
        checks.split_check,
        checks.exposed_units as units,
        {{ seqab.sentence(shares ~ '. {fix}') }} as words,
        experiments.split_checks = 'invalidate' and checks.split_check = 'activation' as invalidates
    from (
        select
            *,
            case split_check when 'activation' then 'have activated' else 'have a link in seqab_identities' end as what,
            case split_check
                when 'activation' then 'Use an activation_metric that happens before the arms differ, or none.'
                else 'One arm then has more of its events seen: rely on metrics whose rows need no link.'
            end as fix
        from {{ entry_checks }}
        where differs
    ) as checks
    inner join {{ experiments }} as experiments on checks.experiment_id = experiments.experiment_id

    union all
{% endif %}

-- With no weights an uneven split may be the plan. An even pair beside a third arm of another size is not in doubt.
select
    experiment_id,
    arm,
    case when has_weights then 'weights' else 'evenness' end as split_check,
    units + control_units as units,
    case
        when has_weights
            then 'traffic is not split as planned (sample ratio p under 0.001), so fix assignment and start again.'
        else {{ seqab.sentence(
            'This holds only if a split of {' ~ seqab.round_split_text('control_units', 'units') ~ '} between the control
            and {arm} was planned: if it was, give the weights.') }}
    end as words,
    has_weights as invalidates
from pairs
where has_weights or abs(units - control_units) > 3.3 * sqrt(units + control_units)
