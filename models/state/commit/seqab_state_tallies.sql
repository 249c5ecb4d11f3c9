{{ config(enabled=seqab.keeps_state(), materialized='seqab_state') }}

-- Each day's tally, and the `most_rows` by which a loss is judged. Each run writes them all.
-- depends_on: {{ ref('seqab_int_settling') }}
{% set baselines = ref('seqab_int_baselines') %}

select
    input,
    name,
    raw_name,
    day,
    {% for column in seqab.tally_columns() %}
        {{ seqab.as_type(
            'case when is_reset then scanned_%s else %s end' % (column, column), seqab.state_type(column)
        ) }} as {{ column }},
    {% endfor %}
    cast(case
        when is_reset then scanned_row_count
        when is_lost or not is_scanned then most_rows
        -- Rows that were taken out while their day was open were never stored.
        when not is_settled and day < {{ seqab.day_number(seqab.settling().settled_us) }} then scanned_row_count
        else {{ seqab.greatest('most_rows', 'scanned_row_count') }}
    end as bigint) as most_rows,
    {{ seqab.as_text('case when not is_reset then loss end') }} as loss,
    is_trimmed and not is_reset as is_trimmed,
    cast(late_days as integer) as late_days
from {{ baselines }}
where {{ 'day < %d' % seqab.day_number(seqab.as_of_us()) if seqab.batch().is_earlier else 'true' }}
