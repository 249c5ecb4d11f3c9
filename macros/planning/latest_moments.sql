{# Each arm's overall moments at its latest look, as a subquery. #}
{% macro latest_moments(moments) -%}
    (
        with ranked as (
            select *, row_number() over (partition by experiment_id, metric_id, arm order by look_at desc) as age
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
            variance,
            denominator_mean,
            -- What CUPED leaves.
            variance - {{ seqab.cuped_slope('', 'abs(covariate_mean)') }} * coalesce(covariance, 0) as adjusted_variance
        from ranked
        where age = 1
    )
{%- endmacro %}
