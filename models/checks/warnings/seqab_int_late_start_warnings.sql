{{ config(materialized=seqab.units_reader()) }}

-- Experiments whose started_at leaves out over a tenth of the units: those exposed before it, and never while it ran.
{% set experiments = ref('seqab_stg_experiments') %}
{% set exposures = ref('seqab_stg_exposures') %}
{% set ranges = ref('seqab_int_ranges') %}
{% set units = ref('seqab_int_units') %}
{% set enrollment = ref('seqab_int_enrollment') %}
{% set row_counts = ref('seqab_int_row_counts') %}

{% if seqab.has_row(experiments, 'started_us is not null') %}
    {% set enrolled = '(select experiment_id, sum(all_units) as units from %s group by experiment_id)'
        % enrollment %}
    {% set day_us, until_us = seqab.day_start_us('counts.latest_us'), seqab.least('started_us', 'as_of_us') %}
    {# The exposures are read again only for the days before a start on which the counts show enough of them. #}
    {% set early_days %}
        (
            select experiments.experiment_id, min({{ day_us }}) as from_us, min({{ until_us }}) as until_us
            from {{ experiments }} as experiments
            inner join {{ row_counts }} as counts on experiments.experiment_id = counts.name
            left join {{ enrolled }} as enrolled on experiments.experiment_id = enrolled.experiment_id
            where
                counts.input = 'exposures' and counts.status = 'usable' and {{ day_us }} < started_us
                and experiments.experiment_id in (select ranges.experiment_id from {{ ranges }} as ranges)
            group by experiments.experiment_id
            having 9 * sum(counts.row_count) > coalesce(max(enrolled.units), 0)
        )
    {% endset %}
    {% set bounds = seqab.query(row_counts, 'select min(from_us), max(until_us) from %s as days' % early_days) %}

    with early as (
        select exposures.experiment_id, exposures.unit_id, min(exposures.exposed_us) as exposed_us
        from {{ exposures }} as exposures
        inner join {{ early_days }} as early_days on exposures.experiment_id = early_days.experiment_id
        where
            {{ seqab.on_days_between(bounds[0][0], bounds[0][1], exposures) if bounds else 'false' }}
            and exposures.unit_id is not null
            and exposures.arm is not null
            and exposures.exposed_us >= early_days.from_us
            and exposures.exposed_us < early_days.until_us
        group by exposures.experiment_id, exposures.unit_id
    ),

    left_out as (
        select early.experiment_id, count(*) as units, min(early.exposed_us) as first_exposed_us
        from early
        left join {{ units }} as counted on {{ seqab.same('early', 'counted', 'experiment_id, unit_id') }}
        where counted.unit_id is null
        group by early.experiment_id
    )

    select {{ seqab.problem('late_start',
        'The started_at of experiment "{early.experiment_id}" leaves out {early.units} of its
        {cast(early.units + coalesce(enrolled.units, 0) as bigint)} units, which were exposed only before it. The first
        came at {' ~ seqab.time_text('early.first_exposed_us') ~ '}. If they belong in the experiment, set started_at to
        that day. If not, filter them out of seqab_exposures.', 'early.experiment_id', rows='early.units') }}
    from left_out as early
    left join {{ enrolled }} as enrolled on early.experiment_id = enrolled.experiment_id
    where 9 * early.units > coalesce(enrolled.units, 0)
{% else %}
    {{ seqab.unused() }}
{% endif %}
