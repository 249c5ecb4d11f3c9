{#
  Each arm's overall moments at its latest look, as a subquery, from seqab_moments or else, for each `other_arm`, from
  seqab_int_compared_moments. A ratio on too few units has no variance to go by.
#}
{% macro latest_moments(moments, analyses, other_arm="''") -%}
    (
        with ranked as (
            select
                moments.*,
                rank() over (partition by moments.experiment_id, moments.metric_id, moments.arm order by moments.look_at desc) as age,
                {{ seqab.is_thin_ratio('moments', 'settings') }} as is_thin
            from {{ moments }} as moments
            inner join {{ analyses }} as settings on {{ seqab.same('moments', 'settings', 'experiment_id, metric_id') }}
            where moments.segment = 'all' and moments.segment_value = 'all'
        )

        select
            experiment_id,
            metric_id,
            arm,
            {{ other_arm }} as other_arm,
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
