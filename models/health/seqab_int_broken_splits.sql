{{ config(materialized='ephemeral') }}

-- A row for each treatment and check that it fails, with what was seen and the fix in words.
{% set experiments = ref('seqab_stg_experiments') %}
{% set split_checks = ref('seqab_int_split_checks') %}
{% set has_failures = seqab.has_broken_splits(split_checks) %}
{% set arrivals = ref('seqab_int_arrivals') if has_failures %}
{% set segment_splits = ref('seqab_int_segment_splits') if has_failures %}

{% if has_failures %}
    with failures as (
        select experiment_id, arm, split_check, {{ seqab.earliest('look_at', '-log_evidence') }} as look_at
        from {{ split_checks }}
        where p_value < {{ seqab.split_alarm_level() }}
        group by experiment_id, arm, split_check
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
                    splits.segment asc,
                    splits.segment_value asc
            ) as prominence,
            count(*) over (partition by splits.experiment_id, splits.arm, splits.segment) as value_count,
            max(splits.segment_value) over (partition by splits.experiment_id, splits.arm, splits.segment)
                as last_value
        from {{ segment_splits }} as splits
        inner join failures on {{ seqab.same('splits', 'failures', 'experiment_id, arm, look_at') }}
        where failures.split_check = 'segment'
    ),

    -- At the look with the most evidence, every earlier look is tried as the time of the change.
    changes as (
        select
            earlier.*,
            later.units - earlier.units as other_units,
            later.control_units - earlier.control_units as other_control_units,
            row_number() over (
                partition by earlier.experiment_id, earlier.arm
                order by {{ seqab.change_log_evidence('earlier', 'later') }} desc, earlier.arrival asc
            ) as prominence
        from failures
        inner join arrivals as later on {{ seqab.same('failures', 'later', 'experiment_id, arm, look_at') }}
        inner join arrivals as earlier
            on {{ seqab.same('later', 'earlier', 'experiment_id, arm') }} and later.arrival > earlier.arrival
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
            'time' as split_check,
            units + control_units as units,
            {{ seqab.sentence(
                'its split against the control was {' ~ split ~ '} before {' ~ day ~ '}, but
                {' ~ other_split ~ '} from then on') }} as finding,
            {{ seqab.sentence(
                'Keep only the units first exposed from {' ~ day ~ '} on: moving started_at is not enough, since earlier
                units come back in their old arms.') }} as fix
        from changes
        where prominence = 1
    )

    select findings.*, experiments.split_checks = 'invalidate' as invalidates
    from findings
    inner join {{ experiments }} as experiments on findings.experiment_id = experiments.experiment_id
{% else %}
    {{ seqab.literal_rows({
        'experiment_id': 'text', 'arm': 'text', 'split_check': 'text', 'units': 'double', 'finding': 'text', 'fix': 'text',
        'invalidates': 'boolean',
    }, []) }}
{% endif %}
