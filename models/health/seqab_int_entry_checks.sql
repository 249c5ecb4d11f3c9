{{ config(materialized=seqab.cte_or_table()) }}

-- Whether a treatment changes which units activate, or which have a link. Each is a rate among the exposed units, and
-- is tested at the latest look like any other: by the default method, within the experiment's strata, and with no plan.
{% set experiments = ref('seqab_stg_experiments') %}
{% set moments = ref('seqab_moments') %}
{% set features = seqab.features(ref('seqab_int_features')) %}
{% set phase_arms = ref('seqab_int_phase_arms') if features.has_strata %}
{% set stratum_units = ref('seqab_stratum_units') if features.has_strata %}

{% set counts = 'experiment_id, arm, look_at, exposed_units, activated_units, linked_units' %}
{% set key = 'experiment_id, arm, split_check' %}
{% set min_units = seqab.config_columns('method_settings').min_units.default %}

{% if seqab.checks_entries(features) %}
    with strata as (
        select distinct {{ counts }}, 1 as stratum
        from {{ moments }}
        where
            segment = 'all'
            {% if stratum_units %}
                and experiment_id not in (select stratum_units.experiment_id from {{ stratum_units }} as stratum_units)
            {% endif %}
        {% if stratum_units %}
            union all
            select counts.{{ counts | replace(', ', ', counts.') }}, counts.stratum
            from {{ stratum_units }} as counts
            inner join {{ phase_arms }} as phase_arms
                on {{ seqab.same('counts', 'phase_arms', 'experiment_id, phase, arm') }}
            where counts.segment = 'all' and phase_arms.is_compared
        {% endif %}
    ),

    rates as (
        select
            strata.experiment_id,
            strata.arm,
            strata.stratum,
            checks.split_check,
            {{ seqab.as_double('strata.exposed_units') }} as units,
            case checks.split_check when 'activation' then strata.activated_units else strata.linked_units end
            / {{ seqab.as_double('nullif(strata.exposed_units, 0)') }} as rate,
            strata.look_at = max(strata.look_at) over (partition by strata.experiment_id) as is_latest
        from strata
        cross join (
            select 'activation' as split_check
            union all
            select 'links' as split_check
        ) as checks
    ),

    -- A pair has a row for each of its two arms, under the treatment's name.
    paired as (
        select
            own.experiment_id,
            own.split_check,
            case when own.arm = experiments.control_arm then other.arm else own.arm end as arm,
            own.arm = experiments.control_arm as is_control,
            own.units,
            own.rate as mean_value,
            own.units * own.rate * (1 - own.rate) as scatter_value__value,
            {{ seqab.stratum_weight('own.units', 'other.units') }} as weight
        from rates as own
        inner join rates as other
            on {{ seqab.same('own', 'other', 'experiment_id, split_check, stratum') }} and own.arm <> other.arm
        inner join {{ experiments }} as experiments on own.experiment_id = experiments.experiment_id
        where
            own.is_latest and other.is_latest and own.rate + other.rate is not null
            and experiments.control_arm in (own.arm, other.arm)
    ),

    comparisons as (
        select
            *,
            plain_units + plain_control_units as exposed_units,
            {{ seqab.as_double("'0.01'") }} as alpha,
            {{ seqab.tuned_rho_squared(seqab.as_double('null'), 0.01) }} as rho_squared,
            true as variance_guard,
            true as is_binary,
            true as is_non_negative,
            {{ seqab.least('units', 'control_units') }} >= {{ min_units }} as is_ready
        from ({{ seqab.compared('paired', key) }}) as compared
    ),

    -- These go from `comparisons` to `tested`, which has the p-value.
    {{ seqab.asympcs_ctes() }}

    select {{ key }}, exposed_units, mean, control_mean, p_value, p_value <= alpha as differs
    from tested
{% else %}
    {{ seqab.unused() }}
{% endif %}
