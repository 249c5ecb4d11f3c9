{{ config(materialized='ephemeral') }}

-- Where several arms can ship: the best against the runner-up, by the default method.
{% set compared_moments = ref('seqab_int_compared_moments') %}
{% set comparisons = ref('seqab_int_comparisons') %}
{% set decided = ref('seqab_int_decided') %}

{% set moments = ['units', 'mean', 'variance', 'covariate_mean', 'covariate_variance', 'covariance'] %}

{% if seqab.has_row(decided, 'ship_rank = 2') %}
    with races as (
        select
            experiment_id,
            min(ranking_metric_id) as metric_id,
            min(case when ship_rank = 1 then arm end) as best_arm,
            min(case when ship_rank = 2 then arm end) as runner_up,
            max(ship_rank) as shipping_arms,
            max(treatment_count * (treatment_count - 1)) / 2 as possible_pairs
        from {{ decided }}
        group by experiment_id
        having max(ship_rank) > 1
    ),

    latest as (
        select *, row_number() over (partition by experiment_id, metric_id, arm order by look_at desc) as age
        from {{ comparisons }}
        where segment = 'all' and experiment_id in (select races.experiment_id from races)
    ),

    comparisons as (
        select
            {% for moment in moments %}
                -- A covariate that is too thin against the control is left out here too.
                case when best.{{ moment }} is not null then own.{{ moment }} end as {{ moment }},
                case when runner_up.{{ moment }} is not null then other.{{ moment }} end as control_{{ moment }},
            {% endfor %}
            {% for setting in ['rho_squared', 'plan_share', 'variance_guard', 'is_binary', 'is_non_negative'] %}
                best.{{ setting }},
            {% endfor %}
            races.experiment_id,
            best.higher_is_better,
            best.is_ready and runner_up.is_ready and {{ seqab.least('own.units', 'other.units') }} >= best.needed_units
                as is_ready,
            -- Any two of the treatments could have come out on top.
            best.alpha / races.possible_pairs as alpha
        from races
        inner join latest as best
            on {{ seqab.same('races', 'best', 'experiment_id, metric_id') }} and races.best_arm = best.arm
        inner join latest as runner_up
            on {{ seqab.same('races', 'runner_up', 'experiment_id, metric_id') }} and races.runner_up = runner_up.arm
        -- With strata, the two are weighted for each other.
        {% for alias, (row, facing) in {'own': ('best', 'runner_up'), 'other': ('runner_up', 'best')}.items() %}
            inner join {{ compared_moments }} as {{ alias }}
                on
                    {{ seqab.same(row, alias, seqab.key_columns() ~ ', look_at') }}
                    and {{ alias }}.other_arm in ('', {{ facing }}.arm)
        {% endfor %}
        where best.age = 1 and runner_up.age = 1
    ),

    -- These go from `comparisons` to `tested`, which has the effect and the p-value.
    {{ seqab.asympcs_ctes() }},

    -- Spark would push a filter on the p-value below those CTEs, and write out megabytes of formulas for it.
    leads as (
        select experiment_id, p_value <= alpha and (effect > 0) = higher_is_better as is_clear from tested
    )

    select races.*, coalesce(leads.is_clear, false) as is_clear
    from races
    left join leads on races.experiment_id = leads.experiment_id
{% else %}
    {{ seqab.unused() }}
{% endif %}
