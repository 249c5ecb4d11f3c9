{# A warning for each experiment_id in `counts` that has usable_rows, but is not configured. #}
{% macro unconfigured_rows(counts, input, experiments) -%}
    select {{ seqab.problem('unconfigured_experiment',
        '{cast(unconfigured.usable_rows as bigint)} rows of ' ~ input ~ ' are left out: experiment
        "{unconfigured.experiment_id}" is not in seqab_experiments. Add it there, or filter the rows.{case when
        lookalikes.bare_id is not null then ' ~ seqab.literal(' A configured id is almost the same.') ~ ' || '
        ~ seqab.lost_zeros_hint() ~ ' end}',
        'unconfigured.experiment_id', rows='unconfigured.usable_rows') }}
    from {{ counts }} as unconfigured
    left join (select distinct {{ seqab.without_zeros('experiment_id') }} as bare_id from {{ experiments }} as experiments) as lookalikes
        on {{ seqab.without_zeros('unconfigured.experiment_id') }} = lookalikes.bare_id
    where
        unconfigured.usable_rows > 0
        and not exists (
            select 1 from {{ experiments }} as experiments
            where experiments.experiment_id = unconfigured.experiment_id
        )
{%- endmacro %}
