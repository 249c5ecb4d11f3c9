{# Each arm's overall moments at its latest look, as a subquery. A ratio on too few units has no variance to go by. #}
{% macro latest_moments(moments) -%}
    (
        with ranked as (
            select
                *,
                row_number() over (partition by experiment_id, metric_id, arm order by look_at desc) as age,
                coalesce(denominator_units < {{ seqab.needed_denominator_units() }}, false) as is_thin
            from {{ moments }}
            where segment = 'all' and segment_value = 'all'
        )

        select
            experiment_id,
            metric_id,
            arm,
            look_at,
            units,
            mean,
            denominator_mean,
            case when not is_thin then variance end as variance,
            -- What CUPED leaves.
            case
                when is_thin then null
                when covariate_denominator_units < {{ seqab.needed_denominator_units() }} then variance
                else variance - {{ seqab.cuped_slope('', 'abs(covariate_mean)') }} * coalesce(covariance, 0)
            end as adjusted_variance
        from ranked
        where age = 1
    )
{%- endmacro %}
